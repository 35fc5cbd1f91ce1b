package harness

import (
	"context"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

// Namespace is a tenant's namespace. It enforces the restricted Pod Security level.
// On the own node it also has a LimitRange, and the policies of EnforcePolicies apply.
type Namespace struct {
	Name string
	// Client is confined to the namespace.
	Client client.Client

	cluster *Cluster
	created time.Time
}

// Namespace creates a namespace that lasts as long as the calling spec or
// ordered container. If that fails, its report shows what was in the namespace.
func (c *Cluster) Namespace(ctx context.Context) *Namespace {
	GinkgoHelper()
	object := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{
		GenerateName: "davit-e2e-",
		Labels:       map[string]string{"pod-security.kubernetes.io/enforce": "restricted", labelPolicies: "true"},
	}}
	Expect(c.Client.Create(ctx, object)).To(Succeed())
	n := &Namespace{Name: object.Name, Client: client.NewNamespacedClient(c.Client, object.Name), cluster: c, created: time.Now()}

	DeferCleanup(func(ctx context.Context) {
		if CurrentSpecReport().Failed() {
			n.report(ctx)
		}
		tenant := &v1alpha1.Tenant{ObjectMeta: metav1.ObjectMeta{Name: n.Name}}
		Expect(client.IgnoreNotFound(c.Client.Delete(ctx, tenant))).To(Succeed())
		Expect(client.IgnoreNotFound(c.Client.Delete(ctx, object))).To(Succeed())
	})
	if c.context == ownContext {
		Expect(n.Client.Create(ctx, limitRange())).To(Succeed())
	}
	return n
}

// Kubectl runs a kubectl command that must succeed in the namespace, and returns its output.
func (n *Namespace) Kubectl(ctx context.Context, args ...string) string {
	GinkgoHelper()
	output, err := n.kubectl(ctx, "", args...)
	Expect(err).NotTo(HaveOccurred())
	return output
}

// Apply passes YAML documents to one `kubectl apply`. $NAMESPACE in them stands
// for the namespace's name.
func (n *Namespace) Apply(ctx context.Context, documents ...string) error {
	manifest := strings.ReplaceAll(strings.Join(documents, "\n---\n"), "$NAMESPACE", n.Name)
	_, err := n.kubectl(ctx, manifest, "apply", "--filename", "-")
	return err
}

// Names lists what matches kubectl's `get` arguments, as "kind/name".
func (n *Namespace) Names(ctx context.Context, args ...string) []string {
	GinkgoHelper()
	return strings.Fields(n.Kubectl(ctx, append([]string{"get", "--output=name"}, args...)...))
}

func (n *Namespace) kubectl(ctx context.Context, stdin string, args ...string) (string, error) {
	return n.cluster.Kubectl(ctx, stdin, append([]string{"--namespace", n.Name}, args...)...)
}

func (n *Namespace) report(ctx context.Context) {
	for _, args := range [][]string{
		{"get", "davit,jobs,deployments,pods,configmaps", "--output=wide"},
		{"get", "events", "--sort-by=.metadata.resourceVersion"},
		{"logs", "--selector", names.LabelManagedBy + "=" + names.ManagedBy, "--all-containers", "--prefix", "--tail=50"},
		{"logs", "--namespace", systemNamespace, "deployment/" + managerName, "--tail=50", "--since-time", n.created.Format(time.RFC3339)},
	} {
		output, err := n.kubectl(ctx, "", args...)
		if err != nil {
			output = err.Error()
		}
		GinkgoWriter.Printf("$ kubectl %s\n%s\n", strings.Join(args, " "), output)
	}
}
