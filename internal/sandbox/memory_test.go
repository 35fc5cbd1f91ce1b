package sandbox

import (
	"fmt"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

// Whether the kernel refuses one large mapping depends on what else the runtime
// maps at that moment, so this tries many sizes, in workers that have run before.
func TestOneLargeAllocationNeverPasses(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	leap := script(t, "leap", `export default (mebibytes) => new Uint8Array(mebibytes << 20).fill(1).length >> 20`)
	leap.Limits.MemoryBytes = 8 << 20
	for size := 256; size < 512; size += 16 {
		wantOutput(t, pool.Run(t.Context(), leap.with("2")), "2")
		wantFailure(t, pool.Run(t.Context(), leap.with(fmt.Sprint(size))), guest.MemoryLimit, "8 MiB")
	}
}

func TestTheSupervisorStopsAWorkerThatTheKernelLetsGrow(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	hoard := script(t, "hoard", `export default (mebibytes) => new Uint8Array(mebibytes << 20).fill(1).length >> 20`)
	hoard.Limits.MemoryBytes = 8 << 20
	wantOutput(t, pool.Run(t.Context(), hoard.with("1")), "1")

	pool.mutex.Lock()
	err := pool.workers[0].child.LimitMemory(4 << 30)
	pool.mutex.Unlock()
	if err != nil {
		t.Fatal(err)
	}
	wantFailure(t, pool.Run(t.Context(), hoard.with("400")), guest.MemoryLimit, "8 MiB")
	wantOutput(t, pool.Run(t.Context(), hoard.with("1")), "1")
}
