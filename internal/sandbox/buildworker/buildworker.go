// Package buildworker is the jailed process that parses and compiles tenants'
// code. It never runs a guest, so no guest can touch what it produces.
package buildworker

import (
	"errors"
	"fmt"
	"runtime/debug"

	"davit.dev/davit/internal/sandbox/child"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/jsbuild"
	"davit.dev/davit/internal/sandbox/meter"
	"davit.dev/davit/internal/sandbox/wasm"
	"davit.dev/davit/internal/sandbox/wire"
)

// Role starts a build worker.
const Role child.Role = "davit-build-worker"

const (
	maxStackBytes  = 64 << 20
	maxDiagnostics = 100
)

func init() {
	Role.Enter(func(writer *wire.Writer) child.Handler {
		debug.SetMaxStack(maxStackBytes)
		return func(message wire.Message) error { return build(message, writer) }
	})
}

func build(message wire.Message, writer *wire.Writer) (err error) {
	built := new(wire.Built)
	switch job := message.(type) {
	case *wire.Limit:
		meter.SetLimit(job.Bytes)
		return nil
	case *wire.Precompile:
		built.Output, err = wasm.Precompile(job.Module)
	case *wire.Build:
		if job.Language == "wasm" {
			built.ABI, err = wasm.Check(job.Source)
		} else {
			built.ABI = guest.ABIMechanics
			built.Output, err = jsbuild.Build(job.File, job.Source, job.Language == "typescript")
		}
	default:
		return fmt.Errorf("unexpected %T", message)
	}
	if err != nil {
		built = &wire.Built{Diagnostics: diagnostics(err)}
	}
	meter.Settle()
	return writer.Send(built)
}

func diagnostics(err error) []guest.Diagnostic {
	if known, ok := errors.AsType[*guest.BuildError](err); ok && len(known.Diagnostics) > 0 {
		return known.Diagnostics[:min(len(known.Diagnostics), maxDiagnostics)]
	}
	return []guest.Diagnostic{{Message: err.Error()}}
}
