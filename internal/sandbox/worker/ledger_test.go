package worker

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// The model knows what each call really holds, and takes turns at random as far
// as a fixed grant allows.
func TestTheLedgerBlamesNoCallAndStrandsNone(t *testing.T) {
	const granted = 3 * sharedStep
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		l, held := ledger{calls: map[uint64]int64{}}, map[uint64]int64{}
		total := func() (sum int64) {
			for _, bytes := range held {
				sum += bytes
			}
			return sum
		}
		for fresh := uint64(1); fresh < 200; fresh++ {
			waiting := slices.Sorted(maps.Keys(held))
			if len(waiting) > 0 && !slices.ContainsFunc(waiting, func(id uint64) bool { return l.shared(id) <= granted }) {
				t.Fatalf("seed %d: no call can go on: %+v", seed, l)
			}
			id := append(waiting, fresh)[random.IntN(len(waiting)+1)]
			if l.worthWeighing(id) {
				l.weigh(total() + random.Int64N(4<<20))
			}
			if others := total() - held[id]; l.shared(id)+unnoticedBytes < others {
				t.Fatalf("seed %d: the others hold %d bytes, and are given %d", seed, others, l.shared(id))
			}
			switch action := random.IntN(8); {
			case action == 0: // aborted, which needs no room
				delete(held, id)
				l.end(id)
			case l.shared(id) > granted:
			case action < 3:
				l.begin(id)
				delete(held, id)
				l.end(id)
			default:
				l.begin(id)
				allocated := random.Int64N(1 << (16 + random.IntN(12)))
				held[id] = random.Int64N(held[id] + allocated + 1)
				l.wait(id, allocated)
			}
		}
	}
}

func TestSmallCallsAndLoneCallsNeedNoRoomAndNoCollection(t *testing.T) {
	l := ledger{calls: map[uint64]int64{}}
	for id := uint64(1); id < 100_000; id++ {
		if l.worthWeighing(id) || l.shared(id) > 0 {
			t.Fatalf("at call %d: %+v", id, l)
		}
		l.begin(id)
		l.wait(id, 64<<10)
		l.end(id - 100)
	}
	l = ledger{calls: map[uint64]int64{}}
	for range 10 {
		l.begin(1)
		l.wait(1, 100<<20)
		if l.worthWeighing(1) || l.shared(1) > 0 {
			t.Fatalf("a lone call: %+v", l)
		}
	}
}
