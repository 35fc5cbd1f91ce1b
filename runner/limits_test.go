package runner_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

// endless is a body that never ends.
type endless struct{}

func (endless) Read(into []byte) (int, error) { return len(into), nil }

// TestInputPastALimitIsRefusedWithinAMemoryCap is not parallel, so that all it counts is its own.
func TestInputPastALimitIsRefusedWithinAMemoryCap(t *testing.T) {
	const memoryCap = 48 << 20
	s := serve(t, objectsOf(script(t, "echo", echoSource)))
	var entries strings.Builder
	for i := range 700_000 {
		fmt.Fprintf(&entries, `"%x":"",`, i)
	}
	envelope := func(member string) io.Reader {
		return strings.NewReader(`{"http":{"` + member + `":{` + entries.String() + `"":""}}}`)
	}
	for name, past := range map[string]struct {
		path, words string
		body        io.Reader
	}{
		"body":     {"/invoke/echo", "limit of 10 MiB", endless{}},
		"envelope": {"/v1/execute", "limit of 10 MiB", endless{}},
		"nesting":  {"/invoke/echo", "nesting limit of 1000", strings.NewReader(strings.Repeat("[", 10<<20))},
		"headers":  {"/v1/execute", "limit of 64 KiB", envelope("headers")},
		"query":    {"/v1/execute", "limit of 64 KiB", envelope("query")},
	} {
		var before, after runtime.MemStats
		answer := httptest.NewRecorder()
		runtime.ReadMemStats(&before)
		s.ServeHTTP(answer, httptest.NewRequest("POST", past.path, past.body))
		runtime.ReadMemStats(&after)
		g := NewWithT(t)
		g.Expect(answer.Body.String()).To(ContainSubstring(past.words), name)
		g.Expect(after.TotalAlloc-before.TotalAlloc).To(BeNumerically("<", memoryCap), name)
	}
}

func TestALargeEnvelopeIsNotReadForACallerWhoCanCallNothing(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "echo", echoSource))
	r := c.startRunner()
	conn, err := net.Dial("tcp", strings.TrimPrefix(r.url, "http://"))
	c.Expect(err).NotTo(HaveOccurred())
	defer func() { _ = conn.Close() }()
	c.Expect(conn.SetDeadline(time.Now().Add(30 * time.Second))).To(Succeed())
	c.Expect(io.WriteString(conn, "POST /v1/execute HTTP/1.1\r\nHost: a\r\nContent-Length: 9000000\r\n\r\n")).NotTo(BeZero())
	c.Expect(bufio.NewReader(conn).ReadString('\n')).To(ContainSubstring("401"))

	send := func(from caller, function string) reply {
		return from.do("POST", "/v1/execute", fmt.Sprintf(
			`{"context":{"tenant_id":"x","extension_id":%q},"http":{"method":"GET","path":"/%s"}}`, function, strings.Repeat("x", 20_000)))
	}
	narrow := caller{t: t, url: r.url, token: c.token("davit", may("create", "functions/invoke", "echo"))}
	c.Eventually(send).WithArguments(narrow, "echo").Should(HaveField("Status", 200))
	c.deploy(script(t, "hook", echoSource).public())
	c.Eventually(send).WithArguments(r.caller, "hook").Should(HaveField("Status", 200))
	c.Expect(send(r.caller, "echo").Status).To(Equal(401))
}

func TestAFloodOfNewTokensDoesNotDelayAKnownCaller(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "echo", echoSource))
	r := c.startRunner()
	known := caller{t: t, url: r.url, token: c.token("davit", may("create", "functions/invoke"))}
	c.Eventually(known.invoke).WithArguments("echo", "1").Should(answers(200, "1"))

	var strangers sync.WaitGroup
	defer strangers.Wait()
	done := make(chan struct{})
	defer close(done)
	for i := range 64 {
		strangers.Go(func() {
			for {
				select {
				case <-done:
					return
				default:
					caller{t: t, url: r.url, token: fmt.Sprint(stallingToken, i)}.invoke("echo", "1")
				}
			}
		})
	}
	// Only the known caller's reviews come back: its token's, and then its right's.
	for reviewed := r.reviews.Load(); r.reviews.Load() < reviewed+2; time.Sleep(100 * time.Millisecond) {
		c.Expect(known.invoke("echo", "1")).To(answers(200, "1"))
	}
}
