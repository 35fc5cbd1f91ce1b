package wasm

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
	"github.com/tetratelabs/wazero/sys"

	"davit.dev/davit/internal/clip"
	"davit.dev/davit/internal/sandbox/guest"
)

// program is a compiled module that fulfils its contract.
type program struct {
	engine   *engine
	compiled wazero.CompiledModule
	contract *contract
	config   wazero.ModuleConfig

	initialBytes uint64
	usesWASI     bool
	hasDealloc   bool
	// setup names the export that readies an instance, if there is one.
	setup string
}

func newProgram(engine *engine, compiled wazero.CompiledModule, contract *contract) *program {
	p := &program{
		engine:   engine,
		compiled: compiled,
		contract: contract,
		// Nameless instances can coexist. wazero's default clocks and randomness are fake.
		config: wazero.NewModuleConfig().WithName("").WithStartFunctions().
			WithSysWalltime().WithNanotime(func() int64 { return monotonic(time.Now()) }, 1).WithRandSource(rand.Reader),
		initialBytes: uint64(compiled.ExportedMemories()[memoryExport].Min()) * pageBytes,
		hasDealloc:   hasDealloc(compiled),
		usesWASI: slices.ContainsFunc(compiled.ImportedFunctions(), func(function api.FunctionDefinition) bool {
			module, _, _ := function.Import()
			return module == wasiModule
		}),
	}
	switch exported := compiled.ExportedFunctions(); {
	case exported[initializeExport] != nil:
		p.setup = initializeExport
	case exported[startExport] != nil && contract.abi != guest.ABIWASI:
		p.setup = startExport
	}
	return p
}

func (p *program) Close() { release(p.compiled) }

func (p *program) Run(ctx context.Context, input []byte, limits guest.Limits, host guest.Host) ([]byte, error) {
	input, err := p.contract.input(input)
	if err != nil {
		return nil, err
	}
	memory, ok := newLinearMemory(p.initialBytes, uint64(limits.MemoryBytes))
	if !ok {
		return nil, limits.OutOfMemory()
	}
	defer memory.recycle()

	c := &call{program: p, limits: limits, host: host, memory: memory}
	c.ctx = experimental.WithMemoryAllocator(context.WithValue(ctx, callKey{}, c), memory)
	output, err := p.runInstance(c, input)
	if err != nil {
		return nil, c.explain(err)
	}
	return output, nil
}

func (p *program) runInstance(c *call, input []byte) ([]byte, error) {
	config := p.config
	if p.usesWASI {
		var flush func()
		config, flush = c.connectWASI(config, p.contract.abi, input)
		defer flush()
	}
	instance, err := p.engine.runtime.InstantiateModule(c.ctx, p.compiled, config)
	if err != nil {
		return nil, err
	}
	defer func() { _ = instance.Close(c.ctx) }() // It holds no file that could fail to close.
	c.instance = instance
	if p.setup != "" {
		if _, err := c.invoke(instance.ExportedFunction(p.setup)); err != nil {
			return nil, err
		}
	}
	return p.contract.run(c, input)
}

// call is the state of one Run. Host functions find it in their context.
type call struct {
	program  *program
	ctx      context.Context
	limits   guest.Limits
	host     guest.Host
	memory   *linearMemory
	instance api.Module

	stdin  bytes.Reader
	stdout []byte
	timers map[string]time.Time
	// began is when the guest first asked for performance.now.
	began time.Time
}

type callKey struct{}

// invoke calls a function of the guest whose parameters and result are all i32.
func (c *call) invoke(function api.Function, params ...uint32) (uint32, error) {
	var stack [3]uint64
	for i, param := range params {
		stack[i] = uint64(param)
	}
	err := function.CallWithStack(c.ctx, stack[:])
	return uint32(stack[0]), err
}

// explain gives a failure its reason. A guest that was refused memory fails in
// its own words, by a trap, an abort or an exit, so the refusal overrides those.
func (c *call) explain(err error) *guest.Error {
	known, isKnown := errors.AsType[*guest.Error](err)
	exit, isExit := errors.AsType[*sys.ExitError](err)
	switch {
	case isKnown && known.Reason != guest.GuestError:
		return known
	case c.memory.exhausted:
		return c.limits.OutOfMemory()
	case isKnown:
		return known
	case isExit && exit.ExitCode() == 0:
		return guest.Errorf(guest.GuestError, "the module exited before it answered; "+
			"build it as a reactor (in Go, with -buildmode=c-shared) and do not exit")
	case isExit:
		return guest.Errorf(guest.GuestError, "the module exited with status %d; its stderr is in the logs", exit.ExitCode())
	case rootCause(err).Error() == "stack overflow": // wazero keeps the error's type private.
		return stackOverflow()
	}
	return guest.Errorf(guest.GuestError, "%s", excerpt(err.Error()))
}

func rootCause(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}

func stackOverflow() *guest.Error {
	return guest.Errorf(guest.StackLimit, "stack overflow; recurse less deeply")
}

// excerpt makes a guest's words fit for an error message.
func excerpt(text string) string {
	return clip.Text(text, 2<<10)
}
