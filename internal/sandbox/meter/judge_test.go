package meter

import "testing"

func TestWhatEndsAProcess(t *testing.T) {
	const mib = 1 << 20
	b := bounds{limit: 160 * mib, ceiling: ceiling(160 * mib)}
	heap := func(live, garbage, unused, free int64) usage {
		return usage{
			total: (live + garbage + unused + free + 500) * mib, released: 500 * mib, free: free * mib,
			unused: unused * mib, objects: (live + garbage) * mib, live: live * mib, allocated: 1 << 30,
		}
	}
	for name, test := range map[string]struct {
		now                usage
		since              int64
		futile, wantFutile int
		want               bool
	}{
		"held up to the ceiling":    {now: heap(152, 0, 0, 0), since: mib},
		"held past it":              {now: heap(153, 0, 0, 0), since: mib, want: true},
		"freed memory":              {now: heap(120, 0, 0, 120), since: mib},
		"garbage, when judged late": {now: heap(120, 100, 0, 0), since: mib},
		"holes that are refilled":   {now: heap(60, 0, 95, 0), since: mib, futile: 5},
		"holes that are not":        {now: heap(60, 0, 95, 0), futile: 5, wantFutile: 6},
		"nothing but collections":   {now: heap(60, 0, 95, 0), futile: maxFutile - 1, wantFutile: maxFutile, want: true},
		"holes past the limit":      {now: heap(100, 0, 61, 0), since: mib, want: true},
		"idle collections":          {now: heap(1, 0, 0, 0), futile: maxFutile - 1},
	} {
		got, futile := b.exceeded(test.now, usage{allocated: test.now.allocated - test.since}, test.futile)
		if got != test.want || futile != test.wantFutile {
			t.Errorf("%s: got %t, after %d futile collections", name, got, futile)
		}
	}
}

func TestTheCeilingIsBelowGosOwnGoal(t *testing.T) {
	for limit := int64(24 << 20); limit < 64<<30; limit += limit / 7 {
		if goal := limit - max(1<<20, limit*3/100); ceiling(limit) > goal-2<<20 {
			t.Errorf("a limit of %d MiB has a ceiling of %d MiB", limit>>20, ceiling(limit)>>20)
		}
	}
}

func TestMeasuringAllocatesNothing(t *testing.T) {
	if count := testing.AllocsPerRun(10, func() { measure() }); count > 0 {
		t.Errorf("got %v allocations", count)
	}
}

func TestTheBallastDoesNotSlowThePace(t *testing.T) {
	for live, want := range map[int64]int64{1 << 20: minGarbage, 50 << 20: 100 << 20, 1 << 30: 2 << 30} {
		heap := live + ballastBytes
		if garbage := heap * int64(gcPercent(heap)) / 100; garbage > want || garbage < want-heap/100 {
			t.Errorf("%d MiB may grow by %d MiB", live>>20, garbage>>20)
		}
	}
}
