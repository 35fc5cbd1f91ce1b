package replay

import (
	"context"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"
)

// replays makes a request whose answer has size bytes, and reports whether it was spared the run.
func (c *Cache) replays(function string, key, size int) bool {
	_, replayed, _ := c.Do(context.Background(), NewKey(function, strconv.Itoa(key)), func() ([]byte, bool) { return make([]byte, size), true })
	return replayed
}

func TestAnAnswerIsKeptForItsTimeAndNoLonger(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, cache := NewWithT(t), &Cache{}
		cache.replays("f", 1, 1)
		time.Sleep(keepFor - time.Second)
		g.Expect(cache.replays("f", 1, 1)).To(BeTrue())
		time.Sleep(time.Second)
		g.Expect(cache.replays("f", 1, 1)).To(BeFalse())
		g.Expect(cache.total).To(Equal(1 + entryBytes))
	})
}

func TestABusyFunctionPushesOutOnlyItsOwnOldestAnswers(t *testing.T) {
	g, cache := NewWithT(t), &Cache{}
	cache.replays("quiet", 1, maxAnswerBytes)
	for key := range 40 {
		cache.replays("busy", key, 1<<20)
		g.Expect(cache.total).To(BeNumerically("<=", maxTotalBytes))
	}
	g.Expect(cache.replays("quiet", 1, 1)).To(BeTrue())
	g.Expect(cache.replays("busy", 39, 1)).To(BeTrue())
	g.Expect(cache.replays("busy", 0, 1)).To(BeFalse())

	cache.replays("large", 1, maxAnswerBytes+1)
	g.Expect(cache.replays("large", 1, 1)).To(BeFalse())
}

func TestAfterAFailureOneOfTheWaitingRepeatsRuns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, cache, key := NewWithT(t), &Cache{}, NewKey("f", "k")
		runs, answers := 0, make(chan string, 4)
		for range cap(answers) {
			go func() {
				answer, _, _ := cache.Do(t.Context(), key, func() ([]byte, bool) {
					time.Sleep(time.Minute)
					runs++
					return []byte(strconv.Itoa(runs)), runs > 1
				})
				answers <- string(answer)
			}()
		}
		synctest.Wait()
		impatient, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, _, err := cache.Do(impatient, key, nil)
		g.Expect(err).To(MatchError(context.DeadlineExceeded))
		g.Expect([]string{<-answers, <-answers, <-answers, <-answers}).To(ConsistOf("1", "2", "2", "2"))
	})
}

func TestThePartsOfAKeyDoNotRunTogether(t *testing.T) {
	NewWithT(t).Expect(NewKey("f", "a b", "c")).NotTo(BeElementOf(NewKey("f", "a", "b c"), NewKey("f", "a", " bc"), NewKey("f", "a bc")))
}
