package builder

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

	"davit.dev/davit/builder/internal/workspace"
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

// Publish is the step of a build Job that may create ConfigMaps. It starts
// beside Compile, waits for its outcome, and creates one ConfigMap with the
// given metadata: the checked artifact, or the record of what is wrong with
// the source. An error means that the build is worth trying again.
func Publish(ctx context.Context, config *rest.Config, workspaceDir string, meta metav1.ObjectMeta) error {
	if meta.Name == "" || meta.Namespace == "" {
		return errors.New("the metadata of the artifact's ConfigMap needs a name and a namespace")
	}
	client, err := corev1client.NewForConfig(config)
	if err != nil {
		return fmt.Errorf("connecting to the API server: %w", err)
	}
	configMap, err := awaitArtifact(ctx, workspaceDir, meta)
	if failure, ok := errors.AsType[*guest.BuildError](err); ok {
		configMap = artifact.NewFailureConfigMap(meta, failure)
	} else if err != nil {
		return err
	}
	if err := create(ctx, client.ConfigMaps(meta.Namespace), configMap); err != nil {
		return fmt.Errorf("creating ConfigMap %s: %w", meta.Name, err)
	}
	return nil
}

func awaitArtifact(ctx context.Context, workspaceDir string, meta metav1.ObjectMeta) (*corev1.ConfigMap, error) {
	module, err := workspace.Await(ctx, workspaceDir)
	if err != nil {
		return nil, err
	}
	built, err := checkModule(ctx, module)
	if err != nil {
		return nil, err
	}
	return artifact.NewConfigMap(meta, built.ABI, built.Bytes)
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
