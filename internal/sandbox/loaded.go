package sandbox

import (
	"container/list"

	"davit.dev/davit/internal/sandbox/wire"
)

// maxLoadedBytes bounds the estimated weight of the code that a worker keeps
// beside the code that it runs.
const maxLoadedBytes = 64 << 20

// loadedSet is the parent's record of the code that a worker holds.
type loadedSet struct {
	places map[uint64]*list.Element
	recent list.List // of loadedCode, most recently used first
	bytes  int64
	peak   int64 // a worker is slow to give memory back
}

type loadedCode struct {
	id     uint64
	weight int64
}

func (s *loadedSet) has(id uint64) bool {
	return s.places[id] != nil
}

// use records that an image runs, and reports whether it must be loaded first.
func (s *loadedSet) use(i *image) bool {
	if place := s.places[i.load.Code]; place != nil {
		s.recent.MoveToFront(place)
		return false
	}
	s.places[i.load.Code] = s.recent.PushFront(loadedCode{id: i.load.Code, weight: i.weight()})
	s.bytes += i.weight()
	s.peak = max(s.peak, s.bytes)
	return true
}

// makeRoomFor unloads from an idle worker what must go before an image comes,
// and returns the weight that the worker will then have known.
func (w *process) makeRoomFor(i *image) int64 {
	if w.loaded.has(i.load.Code) {
		return w.loaded.peak
	}
	for w.loaded.bytes > 0 && w.loaded.bytes+i.weight() > maxLoadedBytes {
		w.unload(w.loaded.recent.Back().Value.(loadedCode).id)
	}
	return max(w.loaded.peak, w.loaded.bytes+i.weight())
}

func (w *process) unload(id uint64) {
	w.loaded.bytes -= w.loaded.recent.Remove(w.loaded.places[id]).(loadedCode).weight
	delete(w.loaded.places, id)
	w.send(&wire.Unload{Code: id})
}

// unloadEverywhere frees code that no call can name any more.
func (p *Pool) unloadEverywhere(id uint64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, w := range p.workers {
		if w.loaded.has(id) && (w.idle() || w.code != id) {
			w.unload(id)
		}
	}
}
