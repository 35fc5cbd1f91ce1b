package memo

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"
)

func TestCallersShareOneLoadUntilItExpires(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := NewWithT(t)
		var loads atomic.Int32
		cache := New(4, func(context.Context, string) (int32, time.Duration, error) {
			time.Sleep(time.Second)
			return loads.Add(1), 10 * time.Second, nil
		})
		var callers sync.WaitGroup
		for range 20 {
			callers.Go(func() { g.Expect(cache.Get(t.Context(), "a")).To(BeEquivalentTo(1)) })
		}
		callers.Wait()
		time.Sleep(8 * time.Second)
		g.Expect(cache.Get(t.Context(), "a")).To(BeEquivalentTo(1))
		time.Sleep(time.Second)
		g.Expect(cache.Get(t.Context(), "a")).To(BeEquivalentTo(2), "the age counts from the start of the load")
	})
}

func TestErrorsAreNotKept(t *testing.T) {
	g := NewWithT(t)
	failure := errors.New("down")
	cache := New(4, func(context.Context, string) (string, time.Duration, error) { return "up", time.Hour, failure })
	_, err := cache.Get(t.Context(), "a")
	g.Expect(err).To(MatchError("down"))
	failure = nil
	g.Expect(cache.Get(t.Context(), "a")).To(Equal("up"))
}

func TestACallerThatLeavesDoesNotFailTheOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := NewWithT(t)
		cache := New(4, func(ctx context.Context, key string) (string, time.Duration, error) {
			time.Sleep(time.Second)
			return key, time.Hour, ctx.Err()
		})
		impatient, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		g.Expect(cache.Get(impatient, "a")).Error().To(MatchError(context.DeadlineExceeded))
		g.Expect(cache.Get(t.Context(), "a")).To(Equal("a"))
	})
}

func TestSizeIsBounded(t *testing.T) {
	g := NewWithT(t)
	cache := New(16, func(_ context.Context, key int) (int, time.Duration, error) { return key, time.Hour, nil })
	for key := range 200 {
		g.Expect(cache.Get(t.Context(), key)).To(Equal(key))
	}
	g.Expect(cache.entries).To(HaveLen(16))
}
