package httpio

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

// bounded is a server that answers once it has a request's whole body.
type bounded struct {
	*WithT
	*Listener
	t *testing.T
}

func serveBounded(t *testing.T, maxConnections, headBudget int64) bounded {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
	}))
	listener := NewListener(server.Listener, maxConnections, headBudget)
	server.Listener, server.Config.ConnState = listener, listener.Observe
	server.Start()
	t.Cleanup(server.Close)
	g := NewWithT(t)
	g.SetDefaultEventuallyTimeout(30 * time.Second)
	return bounded{WithT: g, Listener: listener, t: t}
}

func (b bounded) send(text string) net.Conn {
	conn, err := net.Dial("tcp", b.Addr().String())
	b.Expect(err).NotTo(HaveOccurred())
	b.t.Cleanup(func() { _ = conn.Close() })
	b.Expect(conn.SetDeadline(time.Now().Add(30 * time.Second))).To(Succeed())
	b.Expect(io.WriteString(conn, text)).To(Equal(len(text)))
	return conn
}

func (b bounded) heldByHeads() int64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.heads.total
}

func answerOn(conn net.Conn) (string, error) { return bufio.NewReader(conn).ReadString('\n') }

func request(headers, bodyBytes int) string {
	return fmt.Sprintf("POST / HTTP/1.1\r\nHost: a\r\n%sContent-Length: %d\r\n\r\n", strings.Repeat("A: b\r\n", headers), bodyBytes)
}

func TestANewcomerDisplacesAnIdleConnectionAndNotACall(t *testing.T) {
	b := serveBounded(t, 2, 0)
	call := b.send(strings.Replace(request(1, 1), "A: b", "Expect: 100-continue", 1))
	b.Expect(answerOn(call)).To(ContainSubstring("100"))
	idle := b.send("")

	b.Expect(answerOn(b.send(request(0, 0)))).To(ContainSubstring("200"))
	b.Expect(answerOn(idle)).Error().To(MatchError(io.EOF))
	b.Expect(io.WriteString(call, "x")).To(Equal(1))
	b.Expect(answerOn(call)).To(ContainSubstring("200"))
}

func TestLargeHeadsShareABudgetThatOrdinaryCallsDoNotNeed(t *testing.T) {
	b := serveBounded(t, 10, 100_000)
	holder := b.send(request(500, 1))
	b.Eventually(b.heldByHeads).Should(BeNumerically(">", 50_000))

	b.Expect(answerOn(b.send(request(500, 0)))).Error().To(HaveOccurred())
	b.Expect(answerOn(b.send(request(20, 1000) + strings.Repeat("\n", 1000)))).To(ContainSubstring("200"))

	b.Expect(holder.Close()).To(Succeed())
	b.Eventually(b.heldByHeads).Should(BeZero())
	b.Expect(answerOn(b.send(request(500, 0)))).To(ContainSubstring("200"))
	b.Eventually(b.heldByHeads).Should(BeZero())
}
