package httpio

import (
	"bytes"
	"errors"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// lineCost is about what net/http allocates for a header beyond its text.
	lineCost = 128
	// smallHead is the cost up to which the head of a request is not counted.
	smallHead = 8 << 10
)

var errHeads = errors.New("too many large request headers are in flight")

// Listener bounds what callers hold before any handler has seen them: their
// connections, and the memory of their requests' headers.
type Listener struct {
	net.Listener

	mu    sync.Mutex
	open  []*connection // oldest first
	peers ledger
	heads ledger
}

// NewListener returns a Listener whose Observe must be its server's ConnState.
func NewListener(inner net.Listener, maxConnections, headBudget int64) *Listener {
	return &Listener{Listener: inner, peers: newLedger(maxConnections), heads: newLedger(headBudget)}
}

type connection struct {
	net.Conn
	listener *Listener
	peer     string
	// serving is false between requests, and until a request's head is complete.
	serving  atomic.Bool
	headCost atomic.Int64
	// charged is the part of headCost that the ledger holds. Listener.mu guards it.
	charged int64
}

// Accept never turns a newcomer away, which may be the kubelet's probe. At the
// limit, the address with the most connections loses one.
func (l *Listener) Accept() (net.Conn, error) {
	inner, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	accepted := &connection{Conn: inner, listener: l}
	accepted.peer, _, _ = net.SplitHostPort(inner.RemoteAddr().String()) // peers without an address count as one
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.peers.total >= l.peers.budget {
		l.evict()
	}
	l.open = append(l.open, accepted)
	l.peers.add(accepted.peer, 1)
	return accepted, nil
}

// evict spares a connection that serves a request, if it can.
func (l *Listener) evict() {
	peer := largest(l.peers.held)
	var victim *connection
	for _, candidate := range l.open {
		if candidate.peer == peer {
			if victim = candidate; !victim.serving.Load() {
				break
			}
		}
	}
	_ = victim.Close() // it is gone either way
	l.forget(victim)
}

func (l *Listener) forget(c *connection) {
	if i := slices.Index(l.open, c); i >= 0 {
		l.open = slices.Delete(l.open, i, i+1)
		l.peers.add(c.peer, -1)
	}
}

// Observe follows the state of a connection from Accept.
func (l *Listener) Observe(conn net.Conn, state http.ConnState) {
	c := conn.(*connection)
	c.serving.Store(state == http.StateActive)
	if state == http.StateActive {
		return
	}
	over := state == http.StateClosed || state == http.StateHijacked
	if large := c.headCost.Swap(0) > smallHead; large || over {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.heads.add(c.peer, -c.charged)
		c.charged = 0
		if over {
			l.forget(c)
		}
	}
}

func (c *connection) Read(into []byte) (int, error) {
	n, err := c.Conn.Read(into)
	if n == 0 || c.serving.Load() {
		return n, err
	}
	head, _, _ := bytes.Cut(bytes.TrimLeft(into[:n], "\r\n"), []byte("\r\n\r\n"))
	cost := int64(len(head) + lineCost*bytes.Count(head, []byte("\n")))
	if c.headCost.Add(cost) > smallHead && !c.charge(cost) {
		// net/http hangs up on an error of this type, with no answer that blames the request.
		return 0, &net.OpError{Op: "read", Err: errHeads}
	}
	return n, err
}

func (c *connection) charge(cost int64) bool {
	c.listener.mu.Lock()
	defer c.listener.mu.Unlock()
	if !c.listener.heads.take(c.peer, cost) {
		return false
	}
	c.charged += cost
	return true
}

// CloseWrite lets net/http deliver a refusal before it drops an unread body.
func (c *connection) CloseWrite() error {
	if tcp, ok := c.Conn.(*net.TCPConn); ok {
		return tcp.CloseWrite()
	}
	return nil
}
