package wasm

import (
	"bytes"
	"testing"
)

func TestMemoryGrowsInPlaceUpToItsLimit(t *testing.T) {
	const limit = 64 * pageBytes
	memory, ok := newLinearMemory(pageBytes, limit)
	if !ok {
		t.Fatal("no memory")
	}
	defer memory.recycle()
	first := memory.Reallocate(pageBytes)
	if memory.Reallocate(limit+pageBytes) != nil || !memory.exhausted {
		t.Error("it grew past its limit")
	}
	grown := memory.Reallocate(limit)
	if len(grown) != limit || &grown[0] != &first[0] || memory.exhausted {
		t.Errorf("growth to the limit gave %d bytes at %p, from %p", len(grown), grown, first)
	}
}

func TestEveryMemoryStartsZeroed(t *testing.T) {
	for _, pages := range []uint64{4, 1, 4, 16, 0, 17, 17, 2} {
		memory, ok := newLinearMemory(0, (pages+1)*pageBytes)
		if !ok {
			t.Fatal("no memory")
		}
		content := memory.Reallocate(pages * pageBytes)
		if bytes.Count(content, []byte{0}) != int(pages*pageBytes) {
			t.Fatalf("a memory of %d pages holds an earlier call's data", pages)
		}
		for i := range content {
			content[i] = 0xff
		}
		memory.recycle()
	}
}
