// Package testenv gives Davit's own test suites a real etcd and API server with
// the CRDs installed.
package testenv

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	clientgoscheme "k8s.io/client-go/kubernetes/scheme"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/config"
)

// patience covers a control plane that starts on a busy machine.
const patience = 2 * time.Minute

// Env is a running control plane. It has no kubelet and no built-in
// controller, so pods never start and nothing is garbage-collected.
type Env struct {
	*envtest.Environment
	// Client is an administrator's, reads live, and knows Davit's kinds and the
	// built-in ones.
	Client client.WithWatch
	// Kubeconfig is the path of an administrator's kubeconfig file.
	Kubeconfig string
}

// Start starts a control plane from the binaries in KUBEBUILDER_ASSETS. The
// caller must Stop it.
func Start() (*Env, error) {
	if os.Getenv("KUBEBUILDER_ASSETS") == "" {
		return nil, errors.New("KUBEBUILDER_ASSETS must name a folder with etcd, kube-apiserver and kubectl; `make test` builds them")
	}
	crds, err := config.CRDs()
	if err != nil {
		return nil, err
	}
	env := &Env{Environment: &envtest.Environment{
		CRDInstallOptions:        envtest.CRDInstallOptions{CRDs: crds, MaxTime: patience},
		ControlPlaneStartTimeout: patience,
		ControlPlaneStopTimeout:  patience,
		UseExistingCluster:       new(false),
	}}
	if err := env.start(); err != nil {
		return nil, errors.Join(fmt.Errorf("starting the control plane: %w", err), env.Stop())
	}
	return env, nil
}

func (e *Env) start() error {
	scheme := runtime.NewScheme()
	if err := errors.Join(clientgoscheme.AddToScheme(scheme), v1alpha1.AddToScheme(scheme)); err != nil {
		return err
	}
	restConfig, err := e.Start()
	if err != nil {
		return err
	}
	if e.Client, err = client.NewWithWatch(restConfig, client.Options{Scheme: scheme}); err != nil {
		return err
	}
	// Stop removes the certificates' folder, and so this file.
	e.Kubeconfig = e.ControlPlane.GetAPIServer().CertDir + "/kubeconfig"
	return os.WriteFile(e.Kubeconfig, e.KubeConfig, 0o600)
}

// Namespace creates a fresh namespace and returns its name.
func (e *Env) Namespace(ctx context.Context) (string, error) {
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{GenerateName: "test-"}}
	if err := e.Client.Create(ctx, namespace); err != nil {
		return "", fmt.Errorf("creating a namespace: %w", err)
	}
	return namespace.Name, nil
}

// Kubectl runs kubectl as an administrator and returns its standard output. An
// error holds what kubectl wrote to standard error.
func (e *Env) Kubectl(ctx context.Context, stdin string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, e.ControlPlane.KubectlPath, args...)
	command.Env = append(os.Environ(),
		"KUBECONFIG="+e.Kubeconfig, "KUBECACHEDIR="+e.ControlPlane.GetAPIServer().CertDir+"/cache")
	command.Stdin = strings.NewReader(stdin)
	var stderr strings.Builder
	command.Stderr = &stderr
	stdout, err := command.Output()
	if err != nil {
		return string(stdout), fmt.Errorf("kubectl %s: %w: %s", strings.Join(args, " "), err, stderr.String())
	}
	return string(stdout), nil
}
