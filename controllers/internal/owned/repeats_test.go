package owned

import (
	"slices"
	"testing"
	"time"
)

func TestRepeatsSlowDown(t *testing.T) {
	start := time.Unix(1e9, 0)
	now := start
	r, same := newRepeats(func() time.Time { return now }), write{"a", "apply"}
	var made []int
	for now.Sub(start) < time.Hour {
		if r.tooSoon(same) {
			now = now.Add(time.Second)
			continue
		}
		r.note(same)
		made = append(made, int(now.Sub(start).Seconds()))
	}
	if want := []int{0, 0, 0, 0, 0, 2, 6, 14, 30, 62, 126, 254, 510, 1022, 1622, 2222, 2822, 3422}; !slices.Equal(made, want) {
		t.Errorf("the writes came at %v, want %v", made, want)
	}
}

func TestOnlyAnUnbrokenRunOfRepeatsWaits(t *testing.T) {
	same := write{"a", "apply"}
	for name, interrupt := range map[string]func(*repeats, *time.Time){
		"another purpose": func(r *repeats, _ *time.Time) { r.note(write{"a", "other"}) },
		"a removal":       func(r *repeats, _ *time.Time) { r.forget("a") },
		"a long rest":     func(_ *repeats, now *time.Time) { *now = now.Add(2 * longestPause) },
	} {
		now := time.Unix(1e9, 0)
		r := newRepeats(func() time.Time { return now })
		for range 100 {
			r.note(same)
		}
		if !r.tooSoon(same) || r.tooSoon(write{"b", "apply"}) {
			t.Fatal("only the repeated write should wait")
		}
		interrupt(r, &now)
		if r.note(same); r.tooSoon(same) {
			t.Errorf("after %s, a second write waits", name)
		}
	}
}
