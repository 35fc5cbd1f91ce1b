// Package buildjob holds the two steps of a build Job, which run in a container each.
package buildjob

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/cmd/davit/internal/buildjob/workspace"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/asc"
	"davit.dev/davit/internal/sandbox/guest"
)

// Compile is the step of a build Job that runs the AssemblyScript compiler, and
// so holds no credential. It leaves the outcome for Publish in workspaceDir.
// A fault of the source is such an outcome: an error means that the step itself failed.
func Compile(ctx context.Context, sourcePath, workspaceDir string) error {
	return workspace.Produce(workspaceDir, func() ([]byte, error) {
		source, err := os.ReadFile(sourcePath)
		if err != nil {
			return nil, fmt.Errorf("reading the source: %w", err)
		}
		return asc.Compile(ctx, filepath.Base(sourcePath), source)
	})
}

// Publication says what Publish takes, and where it puts it.
type Publication struct {
	// Record is the metadata of the ConfigMap that records the outcome.
	Record metav1.ObjectMeta
	// Workspace is where Compile leaves its outcome.
	Workspace string
	// Pull, if set, is the reference of a built module to take instead.
	Pull string
	// Store, if set, is the repository that keeps the module.
	Store string
	// PullSecret and StoreSecret are folders that may hold a file for each of artifact.SecretKeys.
	PullSecret, StoreSecret string
}

// Publish is the step of a build Job that holds credentials. It starts beside
// Compile and waits for its outcome, or pulls a module. It then creates one
// ConfigMap, which records the checked artifact or what is wrong with the
// source. An error means that the build is worth trying again.
func Publish(ctx context.Context, config *rest.Config, publication Publication) error {
	meta := publication.Record
	if meta.Name == "" || meta.Namespace == "" {
		return errors.New("the metadata of the artifact's ConfigMap needs a name and a namespace")
	}
	client, err := corev1client.NewForConfig(config)
	if err != nil {
		return fmt.Errorf("connecting to the API server: %w", err)
	}
	from, fromErr := mounted(publication.Pull, publication.PullSecret)
	to, toErr := mounted(publication.Store, publication.StoreSecret)
	if err := errors.Join(fromErr, toErr); err != nil {
		return err
	}
	record, err := artifact.Route{From: from, To: to}.Record(ctx, meta, func(module []byte) (_ guest.ABI, _ []byte, err error) {
		if from == nil {
			if module, err = workspace.Await(ctx, publication.Workspace); err != nil {
				return "", nil, err
			}
		}
		built, err := builder.Build(ctx, builder.Source{Language: v1alpha1.LanguageWASM, Code: module})
		return guest.ABI(built.ABI), built.Bytes, err
	})
	if err != nil {
		return err
	}
	if err := create(ctx, client.ConfigMaps(meta.Namespace), record); err != nil {
		return fmt.Errorf("creating ConfigMap %s: %w", meta.Name, err)
	}
	return nil
}

// mounted returns a reference with the Secret in a folder, or nil for no reference.
func mounted(reference, folder string) (*artifact.Remote, error) {
	if reference == "" {
		return nil, nil
	}
	remote := &artifact.Remote{Reference: reference, Secret: map[string][]byte{}}
	if folder == "" {
		return remote, nil
	}
	for _, key := range artifact.SecretKeys() {
		if value, err := os.ReadFile(filepath.Join(folder, key)); err == nil {
			remote.Secret[key] = value
		} else if !errors.Is(err, os.ErrNotExist) {
			return nil, fmt.Errorf("reading the Secret of %s: %w", reference, err)
		}
	}
	return remote, nil
}

// create tries for a few seconds, which is cheaper than compiling again. Even
// a refusal may pass: a namespace's first build races its RoleBinding.
func create(ctx context.Context, client corev1client.ConfigMapInterface, configMap *corev1.ConfigMap) error {
	backoff := wait.Backoff{Duration: 50 * time.Millisecond, Factor: 2, Steps: 7}
	var last error
	err := wait.ExponentialBackoffWithContext(ctx, backoff, func(ctx context.Context) (bool, error) {
		_, last = client.Create(ctx, configMap, metav1.CreateOptions{})
		// The name holds the build's key, so an earlier attempt stored the same outcome.
		return last == nil || apierrors.IsAlreadyExists(last), nil
	})
	if err != nil && last != nil {
		return last
	}
	return err
}
