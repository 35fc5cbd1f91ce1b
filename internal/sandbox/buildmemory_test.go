package sandbox

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

// wantCompilerOutOfMemory builds a source whose syntax tree alone is several times its limit.
func wantCompilerOutOfMemory(t *testing.T) {
	t.Helper()
	source := "export default [" + strings.Repeat("{a:[1]},", 400_000) + "]"
	limits := buildLimits{timeout: 5 * time.Minute, memoryBytes: 24 << 20, outputBytes: 64 << 20}
	_, err := runBuildWorker(t.Context(), &wire.Build{Language: "javascript", Source: []byte(source)}, limits)
	if _, final := errors.AsType[*guest.BuildError](err); !final || !strings.Contains(err.Error(), "more memory than the limit of 24 MiB") {
		t.Errorf("got %.300v, want a BuildError for memory", err)
	}
}

func TestBuildsFitTheirContainer(t *testing.T) {
	const mib = 1 << 20
	for name, test := range map[string]struct {
		container int64
		source    int
		limit     int64
		atOnce    int
	}{
		"no limit":                     {0, guest.MaxModuleBytes, 1024 * mib, 2},
		"the manager, largest sources": {1024 * mib, mib, 304 * mib, 2},
		"a publisher, largest module":  {1024 * mib, guest.MaxModuleBytes, 656 * mib, 1},
		"a small manager":              {512 * mib, 0, 208 * mib, 1},
		"a tiny one":                   {256 * mib, 0, 32 * mib, 1},
	} {
		budget := newBuildBudget(test.container)
		limit := budget.fit(buildLimitsFor(test.source).memoryBytes)
		entered := 0
		for budget.slots.TryAcquire(1) && budget.memory.TryAcquire(baseBytes+limit) {
			entered++
		}
		if limit != test.limit || entered != test.atOnce {
			t.Errorf("%s: %d builds of %d MiB at once", name, entered, limit>>20)
		}
	}
}

func TestABuildWaitsForMemory(t *testing.T) {
	budget := newBuildBudget(512 << 20)
	limit := budget.fit(1 << 30)
	leave, err := budget.enter(t.Context(), limit)
	if err != nil {
		t.Fatal(err)
	}
	for range maxBuilds {
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		if _, err := budget.enter(ctx, limit); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a second build got %v", err)
		}
		cancel()
	}
	leave()
	if !budget.slots.TryAcquire(maxBuilds) || !budget.memory.TryAcquire(budget.bytes) {
		t.Error("the builds did not give back all that they took")
	}
}

func TestABuildThatItsContainerCannotHoldIsNotTheSourcesFault(t *testing.T) {
	usual, small := buildRoom, newBuildBudget(256<<20)
	buildRoom = func() *buildBudget { return small }
	defer func() { buildRoom = usual }()
	buildCode(t, JavaScript, []byte(echoSource))
	_, err := Build(t.Context(), JavaScript, "main.js", []byte("export default ["+strings.Repeat("{a:[1]},", 120_000)+"]"))
	if _, final := errors.AsType[*guest.BuildError](err); final || err == nil || !strings.Contains(err.Error(), "raise its memory limit") {
		t.Errorf("got %.300v", err)
	}
}
