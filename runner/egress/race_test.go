package egress

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

// host is a name whose addresses behave as a test says, with no network and on a fake clock.
type host struct {
	addrs   string
	answers map[string]time.Duration // the others never do
	refuses map[string]bool

	mu             sync.Mutex
	started        []string
	open, mostOpen int
	peers          []net.Conn
}

func (h *host) dial(t *testing.T) (took time.Duration, err error) {
	began := time.Now()
	guard := NewGuard(policyOf(t, "a.test", "10.0.0.0/8", "fd00::/8"), Options{
		LookupIP: func(context.Context, string) (addrs []netip.Addr, _ error) {
			for addr := range strings.FieldsSeq(h.addrs) {
				addrs = append(addrs, netip.MustParseAddr(addr))
			}
			return addrs, nil
		},
		Dial: func(ctx context.Context, addr netip.AddrPort) (net.Conn, error) {
			h.mu.Lock()
			h.started = append(h.started, fmt.Sprint(addr.Addr(), "@", time.Since(began)))
			h.mu.Unlock()
			return h.connect(ctx, addr.Addr().String())
		},
	})
	_, err = guard.current.Load().dial(t.Context(), "tcp", "a.test:80")
	return time.Since(began), err
}

func (h *host) connect(ctx context.Context, addr string) (net.Conn, error) {
	if h.refuses[addr] {
		return nil, syscall.ECONNREFUSED
	}
	if delay, answers := h.answers[addr]; answers {
		time.Sleep(delay)
		near, far := net.Pipe()
		h.mu.Lock()
		defer h.mu.Unlock()
		h.peers = append(h.peers, far)
		return near, nil
	}
	// A millisecond lets the attempt that this one replaces end first.
	time.Sleep(time.Millisecond)
	h.count(1)
	defer h.count(-1)
	<-ctx.Done()
	return nil, ctx.Err()
}

func (h *host) count(change int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.open += change
	h.mostOpen = max(h.mostOpen, h.open)
}

func TestAddressesRace(t *testing.T) {
	type delays = map[string]time.Duration
	for name, c := range map[string]struct {
		host    *host
		started string
		took    time.Duration
	}{
		"a dead family": {
			&host{addrs: "fd00::1 fd00::2 fd00::3 10.0.0.1", answers: delays{"10.0.0.1": 0}}, "fd00::1@0s 10.0.0.1@250ms", headStart,
		},
		"dead addresses of one family": {
			&host{addrs: "10.0.0.1 10.0.0.2 10.0.0.3", answers: delays{"10.0.0.3": 0}}, "10.0.0.1@0s 10.0.0.2@250ms 10.0.0.3@500ms", 2 * headStart,
		},
		"a refusal": {
			&host{addrs: "10.0.0.1 10.0.0.2", refuses: map[string]bool{"10.0.0.1": true}, answers: delays{"10.0.0.2": 0}}, "10.0.0.1@0s 10.0.0.2@0s", 0,
		},
		"a slow address before a dead one": {
			&host{addrs: "10.0.0.1 10.0.0.2", answers: delays{"10.0.0.1": 3 * time.Second}}, "10.0.0.1@0s 10.0.0.2@250ms", 3 * time.Second,
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			took, err := c.host.dial(t)
			time.Sleep(time.Second)
			synctest.Wait()
			if started := strings.Join(c.host.started, " "); err != nil || took != c.took || started != c.started || c.host.open > 0 {
				t.Errorf("%s: started %s, took %s, left %d open: %v", name, started, took, c.host.open, err)
			}
		})
	}
}

func TestTheLoserOfARaceIsClosed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := &host{addrs: "10.0.0.1 10.0.0.2", answers: map[string]time.Duration{"10.0.0.1": time.Second, "10.0.0.2": 0}}
		if _, err := h.dial(t); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Minute)
		h.mu.Lock()
		defer h.mu.Unlock()
		if _, err := h.peers[len(h.peers)-1].Write(nil); len(h.peers) != 2 || !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("writing to the last of %d connections gave %v", len(h.peers), err)
		}
	})
}

func TestAFailedRaceNamesEveryAddress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := &host{refuses: map[string]bool{"10.0.0.1": true}}
		for i := range 20 {
			h.addrs += fmt.Sprint(" 10.0.0.", i+1)
		}
		took, err := h.dial(t)
		if !errors.Is(err, syscall.ECONNREFUSED) || !strings.Contains(err.Error(), "10.0.0.1: connection refused; 10.0.0.2: no answer") ||
			!strings.HasSuffix(err.Error(), "10.0.0.20: context deadline exceeded") {
			t.Errorf("got %v", err)
		}
		if took != dialTimeout || h.mostOpen != maxRacing {
			t.Errorf("took %s, with %d attempts at once", took, h.mostOpen)
		}
	})
}
