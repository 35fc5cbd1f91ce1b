package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"

	"davit.dev/davit/internal/testguest"
)

var _ = Describe("davit serve", func() {
	var (
		session *gexec.Session
		url     string
	)
	function := func(metadata, source, more string) string {
		return fmt.Sprintf("---\n{apiVersion: davit.dev/v1alpha1, kind: Function, metadata: {name: %s}, spec: {language: javascript, source: %q, %s}}\n",
			metadata, source, more)
	}
	serve := func(stdin string, args ...string) {
		GinkgoHelper()
		session = start(stdin, append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
		Eventually(session.Err).Should(gbytes.Say(`/invoke/`))
		url = string(regexp.MustCompile(`http://127\.0\.0\.1:\d+`).Find(session.Err.Contents()))
	}
	post := func(path, body string) *http.Response {
		GinkgoHelper()
		response, err := http.Post(url+path, "application/json", strings.NewReader(body))
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(response.Body.Close)
		return response
	}
	edit := func(name, text, report string) {
		GinkgoHelper()
		write(".draft", text)
		Expect(os.Rename(filepath.Join(folder, ".draft"), filepath.Join(folder, name))).To(Succeed())
		Eventually(session.Err).Should(gbytes.Say(report))
	}

	It("follows edits, and keeps the last good state through bad ones", func() {
		write("a.yaml", function("a", "export default (n) => { console.log('called'); return n + 1 }", ""))
		serve("", "-f", ".")
		Expect(post("/invoke/a", "1")).To(HaveHTTPBody("2"))
		Eventually(session.Err).Should(gbytes.Say(`function=a text=called`))

		edit("a.yaml", function("a", "export default (n) => n + 2", ""), `/invoke/a\n`)
		Expect(post("/invoke/a", "1")).To(HaveHTTPBody("3"))

		edit("a.yaml", function("a", "export default () => 0", "sauce: 1"), `(?s)a.yaml:.*sauce.*nothing was reloaded`)
		Expect(post("/invoke/a", "1")).To(HaveHTTPBody("3"))

		edit("a.yaml", function("a", "export default (n) => n + 2", ""), `/invoke/a\n`)
		edit("b.yaml", "a: [", `(?s)b.yaml:1: invalid YAML.*nothing was reloaded`)
		edit("b.yaml", "a: []", `/invoke/a\n`)

		edit("a.yaml", function("a", "export default (;", ""), `(?s)main.js:1:17: .*its last good code`)
		edit("b.yaml", function("b", "export default () => 7", ""), `/invoke/b\n`)
		Expect(post("/invoke/a", "1")).To(HaveHTTPBody("3"))
		Expect(post("/invoke/b", "")).To(HaveHTTPBody("7"))

		edit("a.yaml", function("a", "export default (;", "updateStrategy: Recreate"), `does not build`)
		Expect(post("/invoke/a", "1")).To(HaveHTTPStatus(http.StatusServiceUnavailable))

		Expect(os.Remove(filepath.Join(folder, "a.yaml"))).To(Succeed())
		Eventually(post).WithArguments("/invoke/a", "1").Should(HaveHTTPStatus(http.StatusNotFound))
	})

	It("serves /v1/execute for the namespace of its Functions", func() {
		serve(strings.Replace(function("hook, namespace: shop", testguest.AlgaEcho, ""), "javascript", "assemblyscript", 1), "-f", "-")
		Expect(post("/v1/execute", `{"context":{"tenant_id":"shop","extension_id":"hook"},"http":{"method":"PUT","path":"/","body_b64":"aGk="}}`)).
			To(HaveHTTPBody(ContainSubstring(`"body_b64":"aGk=","error":null`)))
	})

	It("asks which namespace to serve when there are several", func() {
		write("a.yaml", function("a, namespace: one", "export default () => 1", "")+function("a, namespace: two", "export default () => 2", ""))
		Expect(davit("serve", "-f", ".", "--listen", "127.0.0.1:0")).To(failedWith(2, `--namespace.*one, two`))
		serve("", "-f", ".", "-n", "two")
		Expect(post("/invoke/a", "")).To(HaveHTTPBody("2"))
	})

	It("ends with status 1 when nothing builds", func() {
		Expect(pipe(function("a", "export default (;", ""), "serve", "-f", "-", "--listen", "127.0.0.1:0")).
			To(failedWith(1, `Function a: the build failed`))
	})

	It("finishes a call to an allowed host before it stops", func() {
		api := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			defer GinkgoRecover()
			Eventually(session.Terminate().Err).Should(gbytes.Say("stopping"))
			_, _ = fmt.Fprint(w, "42")
		}))
		DeferCleanup(api.Close)
		serve(function("a", callsEndpoint, "endpoints: [{name: api}]")+fmt.Sprintf(
			"---\n{apiVersion: davit.dev/v1alpha1, kind: EndpointConfig, metadata: {name: api}, spec: {method: GET, urlTemplate: %q}}", api.URL),
			"-f", "-", "--allow-host", "127.0.0.1")
		Expect(post("/invoke/a", "")).To(HaveHTTPBody("42"))
		Eventually(session).Should(gexec.Exit(0))
	})
})
