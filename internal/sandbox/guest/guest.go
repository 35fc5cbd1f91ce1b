// Package guest holds the words that the supervisor, its workers and the
// engines share. Workers link it, so it imports nothing heavy.
package guest

import (
	"context"
	"time"
)

// ABI is the contract between a guest and its host.
type ABI string

// The ABIs that Davit runs.
const (
	ABIMechanics ABI = "mechanics"
	ABIHandle    ABI = "handle"
	ABIAlga      ABI = "alga"
	ABIWASI      ABI = "wasi"
)

// Bounds that hold for every guest, whatever its Function asks for.
const (
	MaxModuleBytes  = 32 << 20
	MaxPayloadBytes = 16 << 20 // a 10 MiB body still fits after base64
	MaxJSONDepth    = 1000
	MaxLogBytes     = 16 << 10
	MaxOutbound     = 100 // outbound requests in one call
)

// Limits bounds one call.
type Limits struct {
	Timeout           time.Duration
	MemoryBytes       int64
	MaxOutputBytes    int
	MaxLoopIterations int64
	MaxRecursionDepth int
	MaxStackSize      int
}

// DefaultLimits returns the limits of a Function that sets none.
func DefaultLimits() Limits {
	return Limits{
		Timeout:           10 * time.Second,
		MemoryBytes:       128 << 20,
		MaxOutputBytes:    MaxPayloadBytes,
		MaxLoopIterations: 1_000_000,
		MaxRecursionDepth: 512,
		MaxStackSize:      10 << 10,
	}
}

// Program is compiled guest code inside a worker.
type Program interface {
	// Run makes one call in a fresh realm or instance. Runs of one Program
	// interleave at Host.Await and never compute at the same time. A guest's
	// failure is an *Error. ctx ends at the call's timeout; an engine that
	// cannot stop by itself is killed with its worker.
	Run(ctx context.Context, input []byte, limits Limits, host Host) ([]byte, error)
	// Close frees the compiled code.
	Close()
}

// Host is all that a running guest can reach.
type Host interface {
	// Log keeps a line, unless the call has used up MaxLogBytes.
	Log(level Level, message string)
	// Send starts an outbound request and returns the ID that its Reply will
	// carry. It fails with an *Error past MaxOutbound or MaxPayloadBytes.
	Send(request Request) (uint32, error)
	// Await blocks until any request of this call has its Reply. It fails with
	// an *Error when the call is over, and Run must then return that error.
	Await() (Reply, error)
}
