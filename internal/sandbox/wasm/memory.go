package wasm

import (
	"sync"

	"github.com/tetratelabs/wazero/experimental"
	"golang.org/x/sys/unix"

	"davit.dev/davit/internal/sandbox/meter"
)

const (
	pageBytes = 64 << 10
	// maxMemoryBytes stays a page below 4 GiB, a size that wazero reports as 0.
	maxMemoryBytes = 1<<32 - pageBytes

	// Zeroing a memory is far cheaper than mapping a new one and faulting it in.
	// What does not fit here goes back to the kernel, so an idle worker stays small.
	maxSpareBytes = 16 << 20
	maxSpares     = 4
)

// spares holds memories that are all zeros.
var spares struct {
	sync.Mutex
	memories []*linearMemory
}

// linearMemory backs one instance. It reserves address space up to the call's
// limit and makes it writable as the guest grows, so growth copies nothing and
// only what is writable counts against the worker's memory.
type linearMemory struct {
	reserved []byte
	writable uint64
	size     uint64
	limit    uint64
	// exhausted says that the latest request to grow was refused. Allocators
	// ask for plenty first and then for what they need, so earlier ones are no failure.
	exhausted bool
}

// newLinearMemory returns a zeroed memory of the initial size, if that is available.
func newLinearMemory(initial, limit uint64) (*linearMemory, bool) {
	limit = min(limit, maxMemoryBytes)
	memory := takeSpare()
	if memory != nil && uint64(len(memory.reserved)) < limit {
		memory.unmap()
		memory = nil
	}
	if memory == nil {
		reserved, err := unix.Mmap(-1, 0, int(limit), unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANON)
		if err != nil {
			return nil, false
		}
		memory = &linearMemory{reserved: reserved}
	}
	memory.limit = limit
	meter.Reuse(int64(memory.writable))
	// wazero panics if the first Reallocate fails, so find out here.
	if memory.Reallocate(initial) == nil {
		memory.recycle()
		return nil, false
	}
	return memory, true
}

func takeSpare() *linearMemory {
	spares.Lock()
	defer spares.Unlock()
	last := len(spares.memories) - 1
	if last < 0 {
		return nil
	}
	memory := spares.memories[last]
	spares.memories = spares.memories[:last]
	return memory
}

// Allocate implements experimental.MemoryAllocator. A module has at most one memory.
func (m *linearMemory) Allocate(_, _ uint64) experimental.LinearMemory { return m }

// Reallocate implements experimental.LinearMemory. Sizes only rise.
func (m *linearMemory) Reallocate(size uint64) []byte {
	m.exhausted = size > m.limit || size > m.writable && !m.extend(size)
	if m.exhausted {
		return nil
	}
	m.size = size
	return m.reserved[:size:size]
}

// extend makes the memory writable up to a size, at the cost of the spares if need be.
func (m *linearMemory) extend(size uint64) bool {
	more := int64(size - m.writable)
	for !meter.Map(more) {
		spare := takeSpare()
		if spare == nil {
			return false
		}
		spare.unmap()
	}
	if unix.Mprotect(m.reserved[m.writable:size], unix.PROT_READ|unix.PROT_WRITE) != nil {
		meter.Unmap(more)
		return false
	}
	m.writable = size
	return true
}

// Free does nothing, because wazero calls it too early when a guest exits and
// not at all when a start function fails. Run calls recycle instead.
func (m *linearMemory) Free() {}

func (m *linearMemory) recycle() {
	spares.Lock()
	defer spares.Unlock()
	kept := m.writable
	for _, spare := range spares.memories {
		kept += spare.writable
	}
	if kept > maxSpareBytes || len(spares.memories) == maxSpares {
		m.unmap()
		return
	}
	clear(m.reserved[:m.size])
	m.size = 0
	spares.memories = append(spares.memories, m)
}

// unmap has no failure to report: the range is exactly what Mmap returned.
func (m *linearMemory) unmap() {
	_ = unix.Munmap(m.reserved)
	meter.Unmap(int64(m.writable))
}
