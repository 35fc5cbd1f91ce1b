package runner_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

const (
	echoSource = `export default (arg) => arg`
	// relaySource returns what its endpoint "upstream" answered.
	relaySource = `import endpoint from "mechanics:endpoint"; export default async () => (await endpoint("upstream", {})).body`
)

var loopbackOnly = v1alpha1.TenantSpec{Egress: v1alpha1.Egress{Hosts: []string{"127.0.0.1"}}}

// built is a Function as the manager leaves it, with its code.
type built struct {
	*v1alpha1.Function
	code []byte
}

func withCode(name string, code sandbox.Artifact) built {
	return built{code: code.Bytes, Function: &v1alpha1.Function{
		ObjectMeta: metav1.ObjectMeta{Name: name},
		Spec:       v1alpha1.FunctionSpec{Language: v1alpha1.LanguageJavaScript, Source: "// " + artifact.Digest(code.Bytes)},
		Status: v1alpha1.FunctionStatus{
			Phase: v1alpha1.FunctionReady, ABI: v1alpha1.ABI(code.ABI), Artifact: &v1alpha1.Artifact{Digest: artifact.Digest(code.Bytes)},
		},
	}}
}

func script(t testing.TB, name, source string) built {
	t.Helper()
	code, err := sandbox.Build(t.Context(), sandbox.JavaScript, "main.js", []byte(source))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return withCode(name, code)
}

func module(t testing.TB, name string, abi guest.ABI, source string) built {
	t.Helper()
	return withCode(name, sandbox.Artifact{ABI: abi, Bytes: testguest.AssemblyScript(t, source)})
}

func relay(t *testing.T, name string) built {
	t.Helper()
	function := script(t, name, relaySource)
	function.Spec.Endpoints = []v1alpha1.EndpointBinding{{Name: "upstream"}}
	return function
}

func (b built) public() built {
	b.Spec.Access = v1alpha1.AccessPublic
	return b
}

func (b built) unbuilt(phase v1alpha1.FunctionPhase) built {
	b.Status = v1alpha1.FunctionStatus{Phase: phase}
	return b
}

func execution(function, inputJSON string) *v1alpha1.Execution {
	return &v1alpha1.Execution{
		ObjectMeta: metav1.ObjectMeta{GenerateName: "run-"},
		Spec:       v1alpha1.ExecutionSpec{FunctionRef: v1alpha1.LocalReference{Name: function}, InputJSON: inputJSON},
	}
}

func credential(value string) *corev1.Secret {
	return &corev1.Secret{
		ObjectMeta: metav1.ObjectMeta{Name: "key", Labels: map[string]string{names.LabelCredential: "true"}},
		StringData: map[string]string{"token": value},
	}
}

// upstream is a server for guests to call. A held one answers only after release.
type upstream struct {
	*httptest.Server
	calls, canceled atomic.Int32
	authorization   atomic.Value
	release         func()
}

func newUpstream(t *testing.T, held bool) *upstream {
	released := make(chan struct{})
	u := &upstream{release: sync.OnceFunc(func() { close(released) })}
	u.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		u.authorization.Store(r.Header.Get("Authorization"))
		u.calls.Add(1)
		select {
		case <-released:
			_, _ = io.WriteString(w, `"pong"`)
		case <-r.Context().Done():
			u.canceled.Add(1)
		}
	}))
	t.Cleanup(u.Close)
	t.Cleanup(u.release)
	if !held {
		u.release()
	}
	return u
}

func (u *upstream) config() *v1alpha1.EndpointConfig {
	return &v1alpha1.EndpointConfig{
		ObjectMeta: metav1.ObjectMeta{Name: "upstream"},
		Spec:       v1alpha1.EndpointConfigSpec{Method: "get", URLTemplate: u.URL + "/ping"},
	}
}

func (u *upstream) configWithSecret() *v1alpha1.EndpointConfig {
	config := u.config()
	config.Spec.SecretHeaders = []v1alpha1.SecretHeader{
		{Name: "authorization", Prefix: "Bearer ", SecretKeyRef: v1alpha1.KeyReference{Name: "key", Key: "token"}},
	}
	return config
}

// caller makes HTTP requests to a runner.
type caller struct {
	t          *testing.T
	url, token string
}

type reply struct {
	Status int
	Header http.Header
	Body   string
}

// do takes headers as pairs of name and value. A failed exchange has status 0.
func (c caller) do(method, path, body string, headers ...string) reply {
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.url+path, strings.NewReader(body))
	if err != nil {
		return reply{Body: err.Error()}
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Add(headers[i], headers[i+1])
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return reply{Body: err.Error()}
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return reply{Body: err.Error()}
	}
	return reply{Status: response.StatusCode, Header: response.Header, Body: string(text)}
}

func (c caller) invoke(function, body string) reply { return c.do("POST", "/invoke/"+function, body) }

func (r reply) object() map[string]any {
	var members map[string]any
	_ = json.Unmarshal([]byte(r.Body), &members)
	return members
}

func answers(status int, body any) OmegaMatcher {
	return And(HaveField("Status", status), HaveField("Body", body))
}

func isProblem(status int, reason, detail string) OmegaMatcher {
	return And(
		HaveField("Status", status),
		HaveField("Header", HaveKeyWithValue("Content-Type", []string{"application/problem+json"})),
		WithTransform(reply.object, And(
			HaveKeyWithValue("status", float64(status)),
			HaveKeyWithValue("reason", reason),
			HaveKeyWithValue("detail", ContainSubstring(detail)))))
}

func hasOutput(text string) OmegaMatcher {
	return And(HaveField("Phase", v1alpha1.ExecutionCompleted), HaveField("Output.Raw", BeEquivalentTo(text)))
}

func hasError(reason, message string) OmegaMatcher {
	return And(HaveField("Phase", v1alpha1.ExecutionFailed), HaveField("Output", BeNil()),
		HaveField("Error.Reason", reason), HaveField("Error.Message", ContainSubstring(message)))
}

// logBuffer collects what a runner logs.
type logBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *logBuffer) Write(line []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(line)
}

func (b *logBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}
