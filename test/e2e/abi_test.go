//go:build e2e

package e2e

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/testguest"
	"davit.dev/davit/test/e2e/internal/harness"
)

// wasiEcho is a WASI command that copies up to 4 KiB from stdin to stdout.
// One built by Go would not fit a ConfigMap.
const wasiEcho = "\x00asm\x01\x00\x00\x00" +
	"\x01\x0c\x02\x60\x04\x7f\x7f\x7f\x7f\x01\x7f\x60\x00\x00" + // types: (i32 × 4) -> i32, and () -> ()
	"\x02\x44\x02\x16wasi_snapshot_preview1\x07fd_read\x00\x00\x16wasi_snapshot_preview1\x08fd_write\x00\x00" +
	"\x03\x02\x01\x01" + // one function
	"\x05\x03\x01\x00\x01" + // one page of memory
	"\x07\x13\x02\x06memory\x02\x00\x06_start\x00\x02" +
	"\x0a\x29\x01\x27\x00" + // the function's code:
	"\x41\x00\x41\x10\x36\x02\x00\x41\x04\x41\x80\x20\x36\x02\x00" + // at 0, an iovec of 4096 bytes at 16
	"\x41\x00\x41\x00\x41\x01\x41\x04\x10\x00\x1a" + // fd_read(0), whose count becomes the iovec's length
	"\x41\x01\x41\x00\x41\x01\x41\x08\x10\x01\x1a\x0b" // fd_write(1)

var _ = Describe("Each ABI", Ordered, ContinueOnFailure, func() {
	const (
		text           = `{"text":"héllo 世界 😀"}`
		echoTypeScript = `import { decode, encode } from "mechanics:base64";

const encoder = await Promise.resolve(new TextEncoder());
export default ({ text }: { text: string }) => ({ text: new TextDecoder().decode(decode(encode(encoder.encode(text)))) });`
		fromConfigMap = `
apiVersion: v1
kind: ConfigMap
metadata: {name: module}
binaryData: {echo.wasm: %s}
---
apiVersion: davit.dev/v1alpha1
kind: Function
metadata: {name: wasi}
spec: {language: wasm, access: Public, sourceFrom: {configMapKeyRef: {name: module, key: echo.wasm}}}`
		public = "access: Public"
	)
	var (
		ns       *harness.Namespace
		upstream *harness.Upstream
		runner   string
	)
	encoded := base64.StdEncoding.EncodeToString([]byte(text))

	BeforeAll(func(ctx SpecContext) {
		ns = cluster.Namespace(ctx)
		upstream = ns.Upstream(ctx)
		Expect(ns.Apply(ctx,
			harness.Tenant("egress: {hosts: ["+upstream.Host+"]}"),
			harness.Function("mechanics", v1alpha1.LanguageTypeScript, echoTypeScript, public),
			harness.Function("handle", v1alpha1.LanguageAssemblyScript, testguest.Echo, public),
			harness.Function("alga", v1alpha1.LanguageAssemblyScript, testguest.AlgaEcho, public),
			harness.Function("relay", v1alpha1.LanguageAssemblyScript, testguest.AlgaFetch, public),
			fmt.Sprintf(fromConfigMap, base64.StdEncoding.EncodeToString([]byte(wasiEcho))),
		)).To(Succeed())
		for _, abi := range []string{"mechanics", "wasi", "handle", "alga"} {
			Expect(ns.AwaitReady(ctx, abi).ABI).To(BeEquivalentTo(abi))
		}
		ns.AwaitReady(ctx, "relay")
		runner = ns.ForwardRunner(ctx)
	})

	DescribeTable("returns JSON unharmed, to an Execution and over /invoke",
		func(ctx SpecContext, function string) {
			Expect(ns.Execute(ctx, function, text)).To(harness.CompleteWith(text))
			Expect(harness.Post(ctx, runner+"/invoke/"+function, "", text)).To(HaveHTTPBody(MatchJSON(text)))
		},
		Entry("mechanics", "mechanics"), Entry("handle", "handle"), Entry("wasi", "wasi"),
	)

	It("alga answers an Execution with the response's envelope, and keeps its log", func(ctx SpecContext) {
		status := ns.Execute(ctx, "alga", text)
		Expect(status.Error).To(BeNil())
		Expect(string(status.Output.Raw)).To(And(ContainSubstring(`"status":200`), ContainSubstring(`"x-method":"POST"`)))
		Expect(status.Logs).To(ConsistOf(HaveField("Message", "POST /")))
	})

	It("alga holds an HTTP exchange over /invoke", func(ctx SpecContext) {
		Expect(harness.Post(ctx, runner+"/invoke/alga/orders?page=2", "", text)).To(And(
			HaveHTTPStatus(http.StatusOK), HaveHTTPBody(text),
			HaveHTTPHeaderWithValue("X-Path", "/orders"), HaveHTTPHeaderWithValue("X-Query-Page", "2"),
			HaveHTTPHeaderWithValue("X-Tenant", ns.Name)))
	})

	It("alga answers /v1/execute", func(ctx SpecContext) {
		request := fmt.Sprintf(`{"context": {"tenant_id": %q, "extension_id": "alga"}, "http": {"method": "PUT", "path": "/", "body_b64": %q}}`,
			ns.Name, encoded)
		Expect(harness.Post(ctx, runner+"/v1/execute", "", request)).To(HaveHTTPBody(ContainSubstring(`"body_b64":%q,"error":null`, encoded)))
	})

	It("alga fetches from a host that the Tenant lists", func(ctx SpecContext) {
		response := harness.Post(ctx, runner+"/invoke/relay?url="+url.QueryEscape("http://"+upstream.Host+"/relayed"), "", "{}")
		Expect(response).To(And(HaveHTTPStatus(http.StatusOK), HaveHTTPBody(ContainSubstring("/relayed"))))
		Eventually(ctx, upstream.Requests).Should(ConsistOf(And(HaveField("Method", "POST"), HaveField("Body", "{}"))))
	})
})
