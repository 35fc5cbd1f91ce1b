package davittest_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"davit.dev/davit/davittest"
	"davit.dev/davit/internal/testenv"
)

func function(name, source, more string) string {
	return fmt.Sprintf("---\n{apiVersion: davit.dev/v1alpha1, kind: Function, metadata: {name: %s, namespace: elsewhere},"+
		" spec: {language: javascript, source: %q, %s}}\n", name, source, more)
}

// caller returns what api.example.com says. Its objects come in the worst order.
var caller = function("caller", `import endpoint from "mechanics:endpoint"; export default async () => (await endpoint("api")).body`,
	"endpoints: [{name: api}]") + `---
# Nothing but a comment.
---
apiVersion: davit.dev/v1alpha1
kind: EndpointConfig
metadata: {name: api}
spec: {method: GET, urlTemplate: "https://api.example.com:8443/start"}
---
apiVersion: davit.dev/v1alpha1
kind: Tenant
metadata: {name: elsewhere}
spec: {egress: {hosts: [api.example.com]}}
`

func answer(text string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) { _, _ = fmt.Fprintf(w, "%q", text+" at "+r.Host) }
}

func failWith(reason, text string) OmegaMatcher {
	return MatchError(func(err error) bool {
		failure, ran := errors.AsType[*davittest.RunError](err)
		matches, _ := ContainSubstring(text).Match(err.Error())
		return ran && failure.Reason == reason && matches
	}, "a RunError of "+reason+" that says "+text)
}

// examples/envtest covers the ordinary use. These are its edges.
func TestDavit(t *testing.T) {
	g := NewWithT(t)
	env, err := testenv.Start()
	g.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(func() { g.Expect(env.Stop()).To(Succeed()) })
	start := func() *davittest.Davit {
		davit, err := davittest.Start(env.Config, davittest.Options{Logger: slog.New(slog.NewTextHandler(t.Output(), nil))})
		g.Expect(err).NotTo(HaveOccurred())
		t.Cleanup(func() { g.Expect(davit.Stop()).To(Succeed()) })
		return davit
	}
	ctx := t.Context()

	t.Run("a stopped Davit says so at once", func(t *testing.T) {
		g, stopped := NewWithT(t), start()
		g.Expect(stopped.Stop()).To(Succeed())
		g.Expect(stopped.Apply(ctx, "stopped", function("f", "export default () => 1", ""))).To(MatchError(ContainSubstring("has stopped")))
	})

	davit := start()

	t.Run("values and edits arrive whole", func(t *testing.T) {
		g := NewWithT(t)
		g.Expect(davit.Apply(ctx, "values", function("f", "export default (arg) => arg", ""))).To(Succeed())
		g.Expect(davit.Run(ctx, "values", "f", `{"a":null}`)).To(Equal(`{"a":null}`))
		g.Expect(davit.Run(ctx, "values", "f", "")).To(Equal("null"))
		g.Expect(davit.Run(ctx, "values", "f", "{")).Error().To(failWith("InvalidInput", ""))
		g.Expect(davit.Run(ctx, "values", "g", "")).Error().To(MatchError(ContainSubstring(`"g" not found`)))

		g.Expect(davit.Apply(ctx, "values", function("f", `export default () => { throw new Error("edited") }`, ""))).To(Succeed())
		g.Expect(davit.Run(ctx, "values", "f", "")).Error().To(failWith("GuestError", "edited"))
	})

	t.Run("bad manifests are explained", func(t *testing.T) {
		for manifests, want := range map[string]string{
			"":                                    "hold no object",
			"testdata/function.yaml":              "not a path",
			"metadata: {name: f}":                 "'Kind' is missing",
			function("f", "1", "limitz: {}"):      "limitz",
			function("f", "export default (", ""): "Function f: CompileError: ",
		} {
			NewWithT(t).Expect(davit.Apply(ctx, "bad", manifests)).To(MatchError(ContainSubstring(want)))
		}
	})

	t.Run("a wait that ends early says what was missing", func(t *testing.T) {
		NewWithT(t).Eventually(func() error {
			brief, cancel := context.WithTimeout(ctx, time.Second)
			defer cancel()
			return davit.Apply(brief, "waiting", function("f", "export default () => 1", "endpoints: [{name: absent}]"))
		}, time.Minute).Should(And(MatchError(context.DeadlineExceeded), MatchError(ContainSubstring("absent"))))
	})

	t.Run("a stub serves its own namespace, behind the allowlist", func(t *testing.T) {
		g := NewWithT(t)
		g.Expect(davit.Apply(ctx, "one", caller)).To(Succeed())
		g.Expect(davit.Apply(ctx, "two", caller)).To(Succeed())
		davit.Stub("one", "API.example.com", answer("one"))
		g.Expect(davit.Run(ctx, "one", "caller", "")).To(Equal(`"one at api.example.com:8443"`))
		g.Expect(davit.Run(ctx, "two", "caller", "")).Error().To(failWith("GuestError", `call Stub("two", "api.example.com", handler)`))

		davit.Stub("one", "other.example.org", answer("other"))
		davit.Stub("one", "api.example.com", http.RedirectHandler("https://other.example.org/", http.StatusFound))
		g.Expect(davit.Run(ctx, "one", "caller", "")).Error().To(failWith("EgressDenied", "other.example.org"))
	})
}

func TestStartNeedsAnAPIServer(t *testing.T) {
	NewWithT(t).Expect(davittest.Start(nil, davittest.Options{})).Error().To(MatchError(ContainSubstring("Environment.Start")))
}
