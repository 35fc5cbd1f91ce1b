package main

import (
	"fmt"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/testguest"
	"davit.dev/davit/internal/testregistry"
)

var _ = Describe("davit push", func() {
	var registry *testregistry.Registry
	BeforeEach(func() {
		registry = testregistry.Start(GinkgoT())
		GinkgoT().Setenv("DOCKER_CONFIG", folder)
		write("config.json", string(registry.Secret[artifact.LoginKey]))
		write("ca.crt", string(registry.Secret[artifact.CAKey]))
		write("echo.wasm", string(testguest.AssemblyScript(GinkgoT(), testguest.Echo)))
	})

	It("prints a reference that davit run -f pulls, if the Tenant allows it", func() {
		pushed := davit("push", "echo.wasm", registry.Host+"/echo:1", "--ca-file", "ca.crt")
		Expect(pushed).To(HaveField("Stdout", MatchRegexp(`^%s/echo@sha256:[0-9a-f]{64}\n$`, registry.Host)))
		manifests := fmt.Sprintf(`
{apiVersion: v1, kind: Secret, metadata: {name: ca, labels: {davit.dev/credential: "true"}}, stringData: {ca.crt: %q}}
---
{apiVersion: davit.dev/v1alpha1, kind: Function, metadata: {name: f},
 spec: {language: wasm, sourceFrom: {oci: {reference: %q, secretRef: {name: ca}}}}}
---
{apiVersion: davit.dev/v1alpha1, kind: Execution, metadata: {name: e}, spec: {functionRef: {name: f}, input: {a: 1}}}
`, registry.Secret[artifact.CAKey], strings.TrimSpace(pushed.Stdout))
		write("tenant.yaml", fmt.Sprintf("{apiVersion: davit.dev/v1alpha1, kind: Tenant, metadata: {name: default}, spec: {registries: [%q]}}", registry.Host))

		Expect(pipe(manifests, "run", "-f", "-", "-f", "tenant.yaml")).To(printed(`{"a":1}`))
		Expect(pipe(manifests, "run", "-f", "-")).To(failedWith(2, `Function f: the registry .* is not allowed`))
	})

	It("can be repeated where tags are immutable", func() {
		registry.ImmutableTags.Store(true)
		push := []string{"push", "echo.wasm", registry.Host + "/echo:1", "--ca-file", "ca.crt"}
		first := davit(push...)
		Expect(first.Stdout).To(ContainSubstring("@sha256:"))
		Expect(davit(push...)).To(printed(strings.TrimSpace(first.Stdout)))
	})

	It("says what is wrong, and pushes nothing", func() {
		reference := registry.Host + "/echo:1"
		write("text.wasm", "text")
		Expect(davit("push", "text.wasm", reference, "--ca-file", "ca.crt")).To(failedWith(1, `(?s)nothing was pushed.*not a WebAssembly`))
		Expect(davit("push", "echo.wasm", reference)).To(failedWith(1, `--ca-file`))
		Expect(davit("push", "echo.wasm", reference, "--ca-file", "text.wasm")).To(failedWith(2, `no certificate`))
		Expect(davit("push", "echo.wasm", "https://"+reference)).To(failedWith(2, `with no scheme`))
		Expect(davit("push", "echo.wasm", reference+"@"+artifact.Digest(nil))).To(failedWith(2, `push to a tag`))
		Expect(davit("push", "echo.wasm")).To(failedWith(2, `name a module's file and a reference`))
		write("config.json", "{}")
		Expect(davit("push", "echo.wasm", reference, "--ca-file", "ca.crt")).To(failedWith(1, `docker login`))
		Expect(registry.Remote("echo:1").Pull(GinkgoT().Context())).Error().To(MatchError(ContainSubstring("not found")))
	})
})
