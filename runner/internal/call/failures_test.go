package call

import (
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"davit.dev/davit/internal/sandbox/guest"
)

func TestAFloodOfFailuresIsCountedAndHidesNoOtherKind(t *testing.T) {
	g, now, flood := NewWithT(t), time.Unix(1e9, 0), failureKind{"f", guest.InvalidInput}
	var failures throttle
	for i := range failureBurst + 5 {
		_, allowed := failures.allow(flood, now)
		g.Expect(allowed).To(Equal(i < failureBurst))
	}
	for _, test := range []struct {
		kind       failureKind
		after      time.Duration
		suppressed int
	}{
		{failureKind{"f", guest.GuestError}, 0, 0},
		{failureKind{"other", guest.InvalidInput}, 0, 0},
		{flood, failureInterval, 5},
		{flood, 2 * failureInterval, 0},
	} {
		suppressed, allowed := failures.allow(test.kind, now.Add(test.after))
		g.Expect([]any{suppressed, allowed}).To(Equal([]any{test.suppressed, true}))
	}
}
