package call

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"
	"k8s.io/utils/lru"

	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox/guest"
)

const (
	maxRequestIDBytes = 128

	// Each Function logs so many failures of one reason at once, and then one each failureInterval.
	failureBurst    = 10
	failureInterval = time.Second
	keptThrottles   = 4096
)

// RequestID joins a failed HTTP request to its lines in the log. It becomes text
// only when it is needed, so that a call which succeeds allocates nothing for it.
type RequestID struct {
	given  string
	random [2]uint64
}

// NewRequestID keeps the id that a caller gave if it is short, visible ASCII,
// and otherwise makes one.
func NewRequestID(given string) RequestID {
	if given == "" || len(given) > maxRequestIDBytes || strings.ContainsFunc(given, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return RequestID{random: [2]uint64{rand.Uint64(), rand.Uint64()}}
	}
	return RequestID{given: given}
}

func (id RequestID) String() string {
	if id.given != "" {
		return id.given
	}
	return fmt.Sprintf("%016x%016x", id.random[0], id.random[1])
}

// Failure is a call over HTTP that failed.
type Failure struct {
	Function string
	// Execution is set if the request made one.
	Execution string
	RequestID RequestID
	Err       *guest.Error
}

// LogFailure tells a Function's owner of a failure, unless too many like it came just before.
func (c *Caller) LogFailure(ctx context.Context, failure Failure) {
	reason := failure.Err.Reason
	suppressed, allowed := c.failures.allow(failureKind{failure.Function, reason}, time.Now())
	if !allowed {
		return
	}
	attributes := append(lineAttributes(ctx, failure.Function, failure.Execution, failure.Err.Bounded().Message),
		slog.String("reason", string(reason)), slog.String("request_id", failure.RequestID.String()))
	if suppressed > 0 {
		attributes = append(attributes, slog.Int("suppressed", suppressed))
	}
	level := slog.LevelError
	if reason == guest.InvalidInput || reason == guest.Canceled { // the caller's doing
		level = slog.LevelWarn
	}
	c.observers.Logger.LogAttrs(ctx, level, names.FailureLogMessage, attributes...)
}

// failureKind is what shares a rate, so that a flood of one kind hides no other.
type failureKind struct {
	function string
	reason   guest.Reason
}

// throttle limits the rate of each kind of failure in the log. The zero value is ready.
type throttle struct {
	mu    sync.Mutex
	kinds *lru.Cache
}

type allowance struct {
	limiter    *rate.Limiter
	suppressed int
}

// allow also returns how many failures of the kind it has refused since it last allowed one.
func (t *throttle) allow(kind failureKind, now time.Time) (suppressed int, allowed bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.kinds == nil {
		t.kinds = lru.New(keptThrottles)
	}
	entry, found := t.kinds.Get(kind)
	if !found {
		entry = &allowance{limiter: rate.NewLimiter(rate.Every(failureInterval), failureBurst)}
		t.kinds.Add(kind, entry)
	}
	left := entry.(*allowance)
	if !left.limiter.AllowN(now, 1) {
		left.suppressed++
		return 0, false
	}
	suppressed, left.suppressed = left.suppressed, 0
	return suppressed, true
}
