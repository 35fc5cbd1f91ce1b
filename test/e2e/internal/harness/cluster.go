// Package harness gives the end-to-end specs a cluster with Davit installed, a
// fresh tenant namespace each, and the steps that they share. A step that goes
// wrong fails the running spec.
package harness

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	appsv1 "k8s.io/api/apps/v1"
	"k8s.io/client-go/kubernetes/scheme"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/config"

	"davit.dev/davit/api/v1alpha1"
)

// Where config/default puts the manager.
const (
	systemNamespace = "davit-system"
	managerName     = "davit-manager"
)

// Cluster is the cluster under test, as its administrator sees it.
type Cluster struct {
	// Client reads live, and knows Davit's kinds and the built-in ones.
	Client client.WithWatch

	context             string
	image, builderImage string
}

// Connect reaches the kubeconfig context that E2E_CONTEXT names. It never falls
// back on the current context, which may be a cluster that matters.
func Connect(ctx context.Context) *Cluster {
	GinkgoHelper()
	cluster := &Cluster{context: os.Getenv("E2E_CONTEXT")}
	Expect(cluster.context).NotTo(BeEmpty(), "run `make test-e2e`, or set E2E_CONTEXT to a context of kubectl")

	restConfig, err := config.GetConfigWithContext(cluster.context)
	Expect(err).NotTo(HaveOccurred())
	Expect(v1alpha1.AddToScheme(scheme.Scheme)).To(Succeed())
	cluster.Client, err = client.NewWithWatch(restConfig, client.Options{})
	Expect(err).NotTo(HaveOccurred())

	var manager appsv1.Deployment
	Expect(cluster.Client.Get(ctx, client.ObjectKey{Namespace: systemNamespace, Name: managerName}, &manager)).
		To(Succeed(), "Davit must be installed in this cluster: see `make deploy`")
	for _, variable := range manager.Spec.Template.Spec.Containers[0].Env {
		switch variable.Name {
		case "DAVIT_RUNNER_IMAGE":
			cluster.image = variable.Value
		case "DAVIT_BUILDER_IMAGE":
			cluster.builderImage = variable.Value
		}
	}
	return cluster
}

// Kubectl runs kubectl and returns its standard output. An error holds what
// kubectl wrote to standard error.
func (c *Cluster) Kubectl(ctx context.Context, stdin string, args ...string) (string, error) {
	command := c.kubectl(ctx, args...)
	command.Stdin = strings.NewReader(stdin)
	output, err := command.Output()
	if exit, failed := errors.AsType[*exec.ExitError](err); failed {
		err = fmt.Errorf("kubectl %s: %s", strings.Join(args, " "), exit.Stderr)
	}
	return string(output), err
}

func (c *Cluster) kubectl(ctx context.Context, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, "kubectl", append([]string{"--context", c.context}, args...)...)
}
