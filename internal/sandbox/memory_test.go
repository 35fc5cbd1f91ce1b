package sandbox

import (
	"encoding/json"
	"fmt"
	"sync"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

func TestOneLargeAllocationNeverPasses(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	leap := script(t, "leap", `export default (mebibytes) => new Uint8Array(mebibytes << 20).fill(1).length >> 20`)
	leap.Limits.MemoryBytes = 8 << 20
	for size := 256; size < 512; size += 16 {
		wantOutput(t, pool.Run(t.Context(), leap.with("2")), "2")
		wantFailure(t, pool.Run(t.Context(), leap.with(fmt.Sprint(size))), guest.MemoryLimit, "8 MiB")
	}
}

// holdSource holds and drops data of some kind, of each size in MiB in turn.
const holdSource = `const touched = (bytes) => { for (let i = 0; i < bytes.length; i += 4096) bytes[i] = 1; return bytes }
const kinds = {
  untouched: (mib) => new Uint8Array(mib << 20),
  buffer: (mib) => touched(new Uint8Array(new ArrayBuffer(mib << 20))),
  string: (mib) => "x".repeat(1024).repeat(mib << 10),
  strings: (mib) => Array.from({length: mib << 6}, () => "x".repeat(1024).repeat(16)),
  arrays: (mib) => { const row = Array(4096).fill(0); return Array.from({length: mib << 4}, () => row.toReversed()) },
  weak: (mib) => { const key = {}; return [key, new WeakMap([[key, kinds.buffer(mib)]])] },
}
const hold = (kind, mib) => kinds[kind](mib).length
export default ({kind, sizes}) => { for (const mib of sizes) hold(kind, mib); return sizes.length }`

func holding(call Call, kind string, sizes ...int) Call {
	input, _ := json.Marshal(map[string]any{"kind": kind, "sizes": sizes})
	return call.with(string(input))
}

func TestACallThatFitsFitsEveryTime(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	hold := script(t, "hold", holdSource)
	for _, kind := range []string{"untouched", "buffer", "string", "strings", "arrays", "weak"} {
		t.Run(kind, func(t *testing.T) {
			for _, mib := range []int{80, 80, 120} {
				wantOutput(t, pool.Run(t.Context(), holding(hold, kind, mib)), "1")
			}
			wantFailure(t, pool.Run(t.Context(), holding(hold, kind, 165)), guest.MemoryLimit, "128 MiB")
		})
	}
}

func TestACallMayDropAllThatItAllocates(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	hold := script(t, "hold", holdSource)
	var rising []int
	for mib := range 40 {
		rising = append(rising, mib+1)
	}
	for _, kind := range []string{"untouched", "string"} {
		wantOutput(t, pool.Run(t.Context(), holding(hold, kind, rising...)), "40")
		wantOutput(t, pool.Run(t.Context(), holding(hold, kind, 100, 110, 120)), "3")
	}
}

func TestCallsQueuedInOneWorkerFailOnlyForTheirOwnMemory(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1, QueueCapacity: 1024})
	hold := script(t, "hold", holdSource)
	var callers sync.WaitGroup
	for range 16 {
		callers.Go(func() {
			for i := range 60 {
				switch {
				case i%30 == 29:
					wantFailure(t, pool.Run(t.Context(), holding(hold, "untouched", 200)), guest.MemoryLimit, "128 MiB")
				case i%10 == 9:
					wantOutput(t, pool.Run(t.Context(), holding(hold, "untouched", 100)), "1")
				default:
					wantOutput(t, pool.Run(t.Context(), holding(hold, "untouched", 0)), "1")
				}
			}
		})
	}
	callers.Wait()
}

// A compiled regular expression outlives its call, and may keep the text.
func TestWhatCodeKeepsOfACallCountsAgainstNoOther(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	call := script(t, "match", `const patterns = [/^(?=x)x/, /^(?=x)xx/, /^(?=x)xxx/, /^(?=x)xxxx/]
export default (i) => i < 4 ? patterns[i].test("x".repeat(1024).repeat(4 << 10)) : new Uint8Array(60 << 20).length > 0`)
	call.Limits.MemoryBytes = 64 << 20
	for i := range 5 {
		wantOutput(t, pool.Run(t.Context(), call.with(fmt.Sprint(i))), "true")
	}
}

const growModule = `export function handle(input: string): string {
  const pages = i32.parse(input.slice(input.indexOf(":") + 1)) << 4, first = memory.grow(pages);
  if (first < 0) unreachable();
  for (let i = 0; i < pages << 4; i++) store<u8>((first << 16) + (i << 12), 1);
  return input;
}`

func TestScriptsAndModulesLeaveEachOtherTheirWholeLimits(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1, MemoryBudget: 180 << 20})
	hold := script(t, "hold", holdSource)
	grow := Call{Function: "grow", Code: buildCode(t, WASM, testguest.AssemblyScript(t, growModule)), Limits: hold.Limits}
	for _, mib := range []int{15, 100, 125} {
		input := fmt.Sprintf(`{"mib":%d}`, mib)
		wantOutput(t, pool.Run(t.Context(), grow.with(input)), input)
		wantOutput(t, pool.Run(t.Context(), holding(hold, "buffer", 140-mib)), "1")
	}
	wantFailure(t, pool.Run(t.Context(), grow.with(`{"mib":129}`)), guest.MemoryLimit, "128 MiB")
}

func TestALargeLimitCanBeUsedWhole(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	hold := script(t, "hold", holdSource)
	hold.Limits.MemoryBytes = 1 << 30
	wantOutput(t, pool.Run(t.Context(), holding(hold, "untouched", 1020)), "1")
	wantFailure(t, pool.Run(t.Context(), holding(hold, "untouched", 1100)), guest.MemoryLimit, "1024 MiB")
}
