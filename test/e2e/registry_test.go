//go:build e2e

package e2e

import (
	"context"
	"fmt"
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/testguest"
	"davit.dev/davit/test/e2e/internal/harness"
)

// readyCondition returns a function that reads the reason and message of a Function's Ready condition.
func readyCondition(ns *harness.Namespace, function string) func(context.Context) string {
	return func(ctx context.Context) string {
		return ns.Kubectl(ctx, "get", "function", function,
			`--output=jsonpath={range .status.conditions[?(@.type=="Ready")]}{.reason}: {.message}{end}`)
	}
}

var _ = Describe("A registry with a password and a private CA", harness.OwnNode, Ordered, func() {
	var (
		ns       *harness.Namespace
		registry *harness.Registry
		module   []byte
		pinned   string
	)
	tenant := func(more ...string) string {
		return harness.Tenant(append(more, fmt.Sprintf("registries: [%q]", registry.Host))...)
	}

	BeforeAll(func(ctx SpecContext) {
		registry, ns = cluster.Node().Registry(ctx), cluster.Namespace(ctx)
		module = testguest.Padded(testguest.Go(GinkgoT(), testguest.GoWASIEcho), 2<<20)
		pinned = registry.Push(ctx, module, "shop/echo:1")
		Expect(ns.Client.Create(ctx, registry.Secret("pull"))).To(Succeed())
		Expect(ns.Client.Create(ctx, registry.Secret("push"))).To(Succeed())
	})

	It("provides a Go module of several MiB, which the runner pulls by digest", func(ctx SpecContext) {
		Expect(ns.Apply(ctx, harness.PulledFunction("echo", registry.Host+"/shop/echo:1", "pull"), tenant())).To(Succeed())
		Expect(ns.Execute(ctx, "echo", `{"a": 1}`)).To(harness.CompleteWith(`{"a": 1}`))
		Expect(ns.AwaitReady(ctx, "echo")).To(And(
			HaveField("ResolvedSource", pinned), HaveField("ABI", v1alpha1.ABIWASI),
			HaveField("Artifact.OCI", pinned), HaveField("Artifact.Digest", artifact.Digest(module)),
			HaveField("Artifact.Size", BeNumerically(">", 3<<20))))
	})

	It("shows its outage in a condition while the Function serves, and is tried again", func(ctx SpecContext) {
		moved := registry.Push(ctx, testguest.Padded(module, 1), "shop/echo:1")
		registry.Stop()
		ns.Kubectl(ctx, "patch", "function", "echo", "--type=merge", `--patch={"spec":{"description":"Echoes"}}`)
		Eventually(ctx, readyCondition(ns, "echo")).Should(MatchRegexp(`^BuildFailed: .*connection refused`))
		Expect(harness.Post(ctx, ns.ForwardRunner(ctx)+"/invoke/echo", "", `{"a":2}`)).To(
			And(HaveHTTPStatus(http.StatusOK), HaveHTTPBody(MatchJSON(`{"a":2}`))))

		registry.Start(ctx)
		Expect(ns.AwaitReady(ctx, "echo").ResolvedSource).To(Equal(moved))
	})

	It("stores pulled and compiled modules when the Tenant says so", func(ctx SpecContext) {
		store := registry.Host + "/davit/shop"
		Expect(ns.Apply(ctx, tenant(fmt.Sprintf("artifacts: {oci: {repository: %q, secretRef: {name: push}}}", store)),
			harness.PulledFunction("stored", pinned, "pull"),
			harness.Function("add", v1alpha1.LanguageAssemblyScript, addAssemblyScript))).To(Succeed())
		for _, name := range []string{"stored", "add"} {
			Eventually(ctx, ns.AwaitReady).WithArguments(name).Should(
				And(HaveField("Artifact.OCI", HavePrefix(store+"@sha256:")), HaveField("Artifact.PullSecret", "push")))
		}
		Expect(ns.Execute(ctx, "stored", `{"a": 3}`)).To(harness.CompleteWith(`{"a": 3}`))
		Expect(ns.Execute(ctx, "add", `{"a": 2, "b": 3}`)).To(harness.CompleteWith(`{"sum": 5}`))
	})
})
