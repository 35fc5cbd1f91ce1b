package meter

import (
	"runtime/metrics"
	"sync"
)

// usage is the Go runtime's account of its memory, in bytes.
type usage struct {
	total, released, free int64
	// unused is the room between the objects of partly filled spans.
	unused int64
	// objects includes the garbage since the last collection, and live does not.
	objects, live int64
	allocated     int64
	collections   int64
}

// retained is what the system may have to keep resident.
func (u usage) retained() int64 { return u.total - u.released }

// inUse is what cannot be given back.
func (u usage) inUse() int64 { return u.retained() - u.free }

// held is the live heap, with the stacks and the runtime's records.
func (u usage) held() int64 { return u.inUse() - u.unused - u.objects + u.live }

// The places in samples of those that are also read alone, which is quicker.
const (
	allocatedSample   = 0
	collectionsSample = 7
)

// samples is kept, so that measuring allocates nothing.
var samples = struct {
	sync.Mutex
	all [8]metrics.Sample
}{all: [...]metrics.Sample{
	{Name: "/gc/heap/allocs:bytes"},
	{Name: "/memory/classes/total:bytes"},
	{Name: "/memory/classes/heap/released:bytes"},
	{Name: "/memory/classes/heap/free:bytes"},
	{Name: "/memory/classes/heap/unused:bytes"},
	{Name: "/memory/classes/heap/objects:bytes"},
	{Name: "/gc/heap/live:bytes"},
	{Name: "/gc/cycles/total:gc-cycles"},
}}

func measure() (u usage) {
	samples.Lock()
	defer samples.Unlock()
	metrics.Read(samples.all[:])
	for i, field := range [...]*int64{&u.allocated, &u.total, &u.released, &u.free, &u.unused, &u.objects, &u.live, &u.collections} {
		*field = int64(samples.all[i].Value.Uint64())
	}
	return u
}

func measureOne(sample int) int64 {
	samples.Lock()
	defer samples.Unlock()
	metrics.Read(samples.all[sample : sample+1])
	return int64(samples.all[sample].Value.Uint64())
}
