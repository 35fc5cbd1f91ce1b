package main

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"

	"davit.dev/davit/internal/testenv"
	"davit.dev/davit/internal/testregistry"
)

// copyExample copies an example into the spec's folder. Its hosts become the
// loopback server api, and edits are further pairs of old and new text.
func copyExample(name string, api http.Handler, edits ...string) {
	GinkgoHelper()
	server := httptest.NewServer(api)
	DeferCleanup(server.Close)
	example := os.DirFS(filepath.Join("../../examples", name))
	Expect(fs.WalkDir(example, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "node_modules":
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(folder, path), 0o700)
		}
		content, err := fs.ReadFile(example, path)
		text := regexp.MustCompile(`https://\w+\.example\.com`).ReplaceAllString(string(content), server.URL)
		text = regexp.MustCompile(`hosts: \[.*\]`).ReplaceAllString(text, "hosts: [127.0.0.1]")
		write(path, strings.NewReplacer(edits...).Replace(text))
		return err
	})).To(Succeed())
}

func answer(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprint(w, body) }
}

var _ = Describe("The example", func() {
	It("api-call sends its token, and outlasts two failures", func() {
		var attempts atomic.Int32
		api := http.NewServeMux()
		api.HandleFunc("GET /customers/c42/invoices", func(w http.ResponseWriter, r *http.Request) {
			switch {
			case r.Header.Get("Authorization") != "Bearer replace-me":
				w.WriteHeader(http.StatusUnauthorized)
			case attempts.Add(1) < 3:
				w.WriteHeader(http.StatusServiceUnavailable)
			default:
				answer(`[{"cents":1200,"paid":false},{"cents":500,"paid":true}]`)(w, r)
			}
		})
		copyExample("api-call", api)
		Expect(davit("run", "-f", ".")).To(printed(`{"owedCents":1200}`))
	})

	It("go-wasi runs from a registry", func() {
		registry := httptest.NewServer(testregistry.Handler())
		DeferCleanup(registry.Close)
		host := registry.Listener.Addr().String()
		GinkgoT().Setenv("DOCKER_CONFIG", folder)
		copyExample("go-wasi", http.NotFoundHandler(), "reg.example", host)
		Expect(davit("push", "main.go", host+"/shop/split:1")).To(HaveField("Stdout", HavePrefix(host+"/shop/split@sha256:")))
		Expect(davit("run", "-f", ".")).To(printed(`{"shares":[334,333,333]}`))
	})
})

// describeExamples runs the examples that need kubectl or a manager.
func describeExamples(env func() *testenv.Env) {
	Context("the example", func() {
		// in returns a namespace that later specs will find empty.
		in := func(namespace string) *site {
			s := &site{env(), namespace}
			DeferCleanup(func() {
				s.kubectl("", "delete", "cronexecutions,functions,executions", "--all")
				s.kubectl("", "delete", "tenant", namespace, "--ignore-not-found")
			})
			return s
		}
		var s *site
		BeforeEach(func(ctx context.Context) {
			namespace, err := env().Namespace(ctx)
			Expect(err).NotTo(HaveOccurred())
			s = in(namespace)
		})

		It("webhook answers a caller who has no token", func() {
			start("", "manager", "--local")
			s.kubectl("", "apply", "-f", "../../examples/webhook")
			s.kubectl("", "wait", "--for=condition=Ready", "--timeout=3m", "function/shipping-rates")
			for cart, rates := range map[string]string{
				`{"items":[{"grams":700,"quantity":2}]}`: `{"rates":[{"service":"parcel","cents":600}]}`,
				`{"items":[{"grams":20,"quantity":1}]}`:  `{"rates":[{"service":"letter","cents":200},{"service":"parcel","cents":500}]}`,
				``:                                       `{"rates":[],"problem":"items must be a list"}`,
			} {
				Expect(http.Post(s.get("function/shipping-rates", "{.status.url}"), "", strings.NewReader(cart))).To(HaveHTTPBody(rates))
			}
		})

		It("scheduled-sync copies from one API to the other", func() {
			var stored atomic.Value
			api := http.NewServeMux()
			api.Handle("GET /levels", answer(`[{"sku":"oar","count":9},{"sku":"sail","count":2}]`))
			api.HandleFunc("PUT /availability", func(_ http.ResponseWriter, r *http.Request) {
				body, _ := io.ReadAll(r.Body)
				stored.Store(body)
			})
			copyExample("scheduled-sync", api, "name: default", "name: "+s.namespace, "*/15 * * * *", "@every 2s")
			s.kubectl("", "apply", "-f", folder)
			start("", "manager", "--local")
			s.await("executions", "{.items[*].status.output}", ContainSubstring(`{"synced":2}`))
			Expect(stored.Load()).To(MatchJSON(`[{"sku":"oar","available":true},{"sku":"sail","available":false}]`))
		})

		It("http-handler redirects its links, and refuses the rest", func() {
			address := freeAddress()
			server := start(s.kubectl("", "kustomize", "../../examples/http-handler"), "serve", "-f", "-", "--listen", address)
			Eventually(server.Err).Should(gbytes.Say(`/invoke/links`))
			links := address + "/invoke/links"
			unfollowing := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
			Expect(unfollowing.Get("http://" + links + "/docs")).
				To(And(HaveHTTPStatus(http.StatusFound), HaveHTTPHeaderWithValue("Location", "/manual/latest/")))
			Expect(request(http.MethodGet, links+"/nothing")).To(Equal(page{http.StatusNotFound, "no such link\n"}))
			Expect(request(http.MethodPost, links+"/docs")).To(HaveField("Status", http.StatusMethodNotAllowed))
		})

		It("gitops gives each tenant its Function, and only one of them the network", func() {
			copyExample("gitops", answer(`{"EUR":0.9}`))
			shop, blog := in("shop"), in("blog")
			Expect(pipe(shop.kubectl("", "kustomize", folder), "check", "-f", "-")).To(HaveField("Status", 0))
			start("", "manager", "--local")
			for _, part := range []string{"platform", "tenants/shop", "tenants/blog"} {
				Expect(env().Kubectl(context.Background(), "", "apply", "-k", filepath.Join(folder, part))).To(ContainSubstring("created"))
			}
			shop.await("execution/smoke-test-1", "{.status.output}", Equal(`{"cents":900,"currency":"EUR"}`))
			blog.await("execution/smoke-test-1", "{.status.output}", Equal(`{"slug":"hello-world"}`))

			blog.kubectl("", "apply", "-f", filepath.Join(folder, "tenants/shop/function.yaml"))
			blog.apply("Execution", "borrowed", "{functionRef: {name: convert}, input: {}}")
			blog.await("execution/borrowed", "{.status.error.reason}", Equal("EgressDenied"))
		})
	})
}
