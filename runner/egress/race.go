package egress

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"time"
)

const (
	// headStart is how long an address is tried before the next one joins it, as in RFC 8305.
	headStart = 250 * time.Millisecond
	// maxRacing bounds the sockets of one dial. One more takes the place of the oldest.
	maxRacing = 8
)

// alternateFamilies keeps the resolver's order within IPv4 and within IPv6, and its first choice first.
func alternateFamilies(addrs []netip.Addr) []netip.Addr {
	var preferred, others, mixed []netip.Addr
	for _, addr := range addrs {
		if addr.Is4() == addrs[0].Is4() {
			preferred = append(preferred, addr)
		} else {
			others = append(others, addr)
		}
	}
	for i := range addrs {
		if i < len(preferred) {
			mixed = append(mixed, preferred[i])
		}
		if i < len(others) {
			mixed = append(mixed, others[i])
		}
	}
	return mixed
}

type dialFunc func(context.Context, netip.Addr) (net.Conn, error)

// race returns the first connection that any of addrs gives. It starts the next
// address when one fails or has had its head start, and lets the earlier ones go on.
func race(ctx context.Context, addrs []netip.Addr, dial dialFunc) (net.Conn, error) {
	if len(addrs) == 1 {
		return dial(ctx, addrs[0])
	}
	type outcome struct {
		index int
		conn  net.Conn
		err   error
	}
	outcomes, decided := make(chan outcome), make(chan struct{})
	defer close(decided)
	failures := make([]error, 0, len(addrs))
	racing := map[int]context.CancelFunc{}
	defer func() {
		for _, cancel := range racing {
			cancel()
		}
	}()

	for {
		var nextTurn <-chan time.Time
		if index := len(failures); index == 0 || index < len(addrs) && ctx.Err() == nil {
			attempt, cancel := context.WithCancel(ctx)
			racing[index], failures = cancel, append(failures, nil)
			go func() {
				conn, err := dial(attempt, addrs[index])
				select {
				case outcomes <- outcome{index, conn, err}:
				case <-decided:
					if err == nil {
						_ = conn.Close()
					}
				}
			}()
			if giveUp, waits := racing[index-maxRacing]; waits {
				giveUp()
				delete(racing, index-maxRacing)
				failures[index-maxRacing] = errNoAnswer
			}
			nextTurn = time.After(headStart)
		}
		if len(racing) == 0 {
			return nil, raceError{addrs: addrs, failures: failures}
		}
		for waiting := true; waiting; {
			select {
			case <-nextTurn:
				waiting = false
			case ended := <-outcomes:
				if ended.err == nil {
					return ended.conn, nil
				}
				if cancel, counts := racing[ended.index]; counts {
					cancel()
					delete(racing, ended.index)
					failures[ended.index], waiting = ended.err, false
				}
			}
		}
	}
}

var errNoAnswer = errors.New("no answer")

// raceError holds the failure of each address that was tried, in the order of trying.
type raceError struct {
	addrs    []netip.Addr
	failures []error
}

func (e raceError) Error() string {
	causes := make([]string, len(e.failures))
	for i, err := range e.failures {
		if operation, ok := errors.AsType[*net.OpError](err); ok {
			err = operation.Err // without the address again
		}
		causes[i] = fmt.Sprintf("%s: %v", e.addrs[i], err)
	}
	return "no address of the host could be reached: " + strings.Join(causes, "; ")
}

func (e raceError) Unwrap() []error { return e.failures }
