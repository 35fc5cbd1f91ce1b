package builds

import (
	"container/list"
	"sync"

	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/controllers/internal/wake"
)

// Flights lets one Function build a source while the others of its namespace
// that have the same wait to borrow the outcome. The zero value is ready.
type Flights struct {
	changed wake.Signal[client.ObjectKey]

	mutex   sync.Mutex
	flights map[sameSource]*list.List          // of passengers; the first builds
	seats   map[client.ObjectKey]*list.Element // by Function
}

// sameSource is what builds that may share an outcome have in common.
type sameSource struct{ namespace, key string }

func (b Build) sameSource() sameSource { return sameSource{b.Function.Namespace, b.Key} }

type passenger struct {
	function client.ObjectKey
	build    string
	source   sameSource
}

// Join returns the Function that builds a source, which is the first to ask.
// The others are woken when it has settled, or when their turn has come.
func (f *Flights) Join(build Build) client.ObjectKey {
	f.Leave(build.Function, Current{Name: build.Name})
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.flights == nil {
		f.flights, f.seats = map[sameSource]*list.List{}, map[client.ObjectKey]*list.Element{}
	}
	flight := f.flights[build.sameSource()]
	if flight == nil {
		flight = list.New()
		f.flights[build.sameSource()] = flight
	}
	if f.seats[build.Function] == nil {
		f.seats[build.Function] = flight.PushBack(passenger{build.Function, build.Name, build.sameSource()})
	}
	return flight.Front().Value.(passenger).function
}

// Leave takes a Function out of its flight, unless that is for its current build and under way.
func (f *Flights) Leave(function client.ObjectKey, current Current) {
	for _, other := range f.leave(function, current) {
		f.changed.Send(other)
	}
}

func (f *Flights) leave(function client.ObjectKey, current Current) (woken []client.ObjectKey) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	seat := f.seats[function]
	if seat == nil {
		return nil
	}
	leaving := seat.Value.(passenger)
	wanted := leaving.build == current.Name
	if wanted && !current.Settled {
		return nil
	}
	flight := f.flights[leaving.source]
	led := flight.Front() == seat
	flight.Remove(seat)
	delete(f.seats, function)
	for wanted && flight.Len() > 0 {
		other := flight.Remove(flight.Front()).(passenger).function
		delete(f.seats, other)
		woken = append(woken, other)
	}
	if flight.Len() == 0 {
		delete(f.flights, leaving.source)
	} else if led {
		woken = append(woken, flight.Front().Value.(passenger).function)
	}
	return woken
}

// Changes returns the source that wakes waiting Functions.
func (f *Flights) Changes() source.Source { return f.changed.Source(itself) }
