package retry

import (
	"math"
	"testing"
	"time"
)

func TestDelay(t *testing.T) {
	const ms = time.Millisecond
	huge := new(int64(math.MaxInt64))
	for _, c := range []struct {
		name       string
		settings   Settings
		attempt    int64
		status     int
		retryAfter string
		want       time.Duration
	}{
		{"the base comes first", Settings{}, 1, 500, "", 100 * ms},
		{"it doubles", Settings{}, 4, 0, "", 800 * ms},
		{"up to the max backoff", Settings{}, 7, 500, "", 5000 * ms},
		{"without overflow", Settings{}, 1000, 500, "", 5000 * ms},
		{"also with huge settings", Settings{BaseBackoffMs: huge, MaxBackoffMs: huge}, 2, 500, "", 30000 * ms},
		{"a zero base stays zero", Settings{BaseBackoffMs: new(int64(0))}, 1000, 500, "", 0},
		{"the max delay caps it", Settings{MaxRetryDelayMs: new(int64(150))}, 2, 500, "", 150 * ms},
		{"Retry-After is for 429 only", Settings{}, 1, 503, "2", 100 * ms},
		{"a 429 follows it", Settings{}, 1, 429, "7", 7000 * ms},
		{"also when it is zero", Settings{}, 1, 429, "0", 0},
		{"up to the max delay", Settings{}, 1, 429, "99999999999999999999", 30000 * ms},
		{"unless told not to", Settings{RespectRetryAfter: new(false)}, 1, 429, "7", 1000 * ms},
		{"a date does not count", Settings{}, 1, 429, "Wed, 21 Oct 2015 07:28:00 GMT", 1000 * ms},
		{"nor a fraction", Settings{}, 1, 429, "1.5", 1000 * ms},
		{"a longer backoff beats the rate-limit one", Settings{}, 5, 429, "", 1600 * ms},
	} {
		if got := New(c.settings).Delay(c.attempt, c.status, c.retryAfter); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}
