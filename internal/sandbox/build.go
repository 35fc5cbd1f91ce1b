package sandbox

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"davit.dev/davit/internal/sandbox/child"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

// Language is what a source that needs no outside toolchain is written in.
type Language string

// The languages that Build takes.
const (
	JavaScript Language = "javascript"
	TypeScript Language = "typescript"
	WASM       Language = "wasm"
)

// Artifact is checked code, ready to be stored and run.
type Artifact struct {
	ABI   guest.ABI
	Bytes []byte
}

// buildLimits is what a build worker may spend on a source of some size.
type buildLimits struct {
	timeout     time.Duration
	memoryBytes int64
	outputBytes int
}

func buildLimitsFor(size int) buildLimits {
	return buildLimits{
		timeout:     20*time.Second + time.Duration(size>>20)*10*time.Second,
		memoryBytes: min(256<<20+48*int64(size), 1<<30),
		outputBytes: (16 + 8*(size>>20)) << 20,
	}
}

// Build checks a source in a build worker. A fault of the source is a
// *guest.BuildError; any other error may pass when tried again.
func Build(ctx context.Context, language Language, file string, source []byte) (Artifact, error) {
	if len(source) > guest.MaxModuleBytes {
		return Artifact{}, guest.BuildErrorf("%s is larger than the module limit of %d MiB; make it smaller",
			file, guest.MaxModuleBytes>>20)
	}
	job := &wire.Build{Language: string(language), File: file, Source: source}
	built, err := runBuildWorker(ctx, job, buildLimitsFor(len(source)))
	if err != nil {
		return Artifact{}, err
	}
	if language == WASM {
		return Artifact{ABI: built.ABI, Bytes: source}, nil
	}
	return Artifact{ABI: built.ABI, Bytes: built.Output}, nil
}

func runBuildWorker(ctx context.Context, job wire.Message, limits buildLimits) (*wire.Built, error) {
	wanted := limits.memoryBytes
	limits.memoryBytes = buildRoom().fit(wanted)
	leave, err := buildRoom().enter(ctx, limits.memoryBytes)
	if err != nil {
		return nil, err
	}
	defer leave()
	berth := berthFor(ctx, limits)
	process, err := berth.worker()
	if err != nil {
		return nil, err
	}
	reportMissing(slog.Default(), process)
	bounded, cancel := context.WithTimeout(ctx, limits.timeout)
	defer cancel()
	spare := context.AfterFunc(bounded, process.Kill)

	stopWatching := watchMemory(process, limits.memoryBytes)
	answer, err := exchange(process, job, limits)
	overdrawn := stopWatching()
	built, answered := answer.(*wire.Built)
	if spare() && !overdrawn && answered && len(built.Diagnostics) == 0 && berth.park(process) {
		return built, nil
	}
	exit := process.Wait()
	if overdrawn {
		exit.Cause = child.OutOfMemory
	}
	switch {
	case answered && len(built.Diagnostics) > 0:
		return nil, &guest.BuildError{Diagnostics: built.Diagnostics}
	case answered:
		return built, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case bounded.Err() != nil:
		return nil, buildTimeout(exit.CPU, limits.timeout)
	case errors.Is(err, wire.ErrMalformed):
		return nil, guest.BuildErrorf("the compiled code is too large (%v); simplify the code", err)
	case exit.Cause == child.OutOfMemory && limits.memoryBytes < wanted:
		return nil, fmt.Errorf("compiling needs more than the %d MiB that this container can spare; raise its memory limit",
			limits.memoryBytes>>20)
	}
	return nil, buildFailure(exit, limits)
}

func exchange(process *child.Process, job wire.Message, limits buildLimits) (wire.Message, error) {
	if err := process.LimitMemory(limits.memoryBytes); err != nil {
		return nil, err
	}
	process.Writer.Add(&wire.Limit{Bytes: limits.memoryBytes})
	if err := process.Writer.Send(job); err != nil {
		return nil, err
	}
	return process.Reader.Read()
}

// buildTimeout blames the source only if the build had a fair part of a CPU.
func buildTimeout(computed, timeout time.Duration) error {
	if computed < timeout/4 {
		return fmt.Errorf("compiling got only %s of CPU time in %s; give this container more CPU",
			computed.Round(time.Millisecond), timeout)
	}
	return guest.BuildErrorf("compiling took longer than the limit of %s; simplify the code", timeout)
}

func buildFailure(exit child.Exit, limits buildLimits) error {
	switch exit.Cause {
	case child.OutOfMemory:
		return guest.BuildErrorf("compiling needs more memory than the limit of %d MiB; simplify the code",
			limits.memoryBytes>>20)
	case child.OutOfStack:
		return guest.BuildErrorf("the code nests too deeply to compile; flatten it")
	case child.Crashed:
		return guest.BuildErrorf("the compiler crashed on this code (%s)", exit.Detail)
	default:
		return fmt.Errorf("the build worker was stopped from outside (%s)", exit.Detail)
	}
}
