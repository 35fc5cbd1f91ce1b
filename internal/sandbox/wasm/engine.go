package wasm

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"syscall"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
)

// engine is a wazero runtime with the host modules that its guests import.
type engine struct {
	runtime wazero.Runtime
	cache   wazero.CompilationCache

	mutex sync.Mutex // guards code, and the making of host modules
	code  *codeSlot

	// datasync is wazero's fd_datasync, once the WASI module is made.
	datasync api.GoModuleFunction
}

// sharedEngine serves every Program of a process, so that each costs only its own code.
var sharedEngine = sync.OnceValues(newEngine)

func newEngine() (*engine, error) {
	code := &codeSlot{}
	cache, err := cacheIn(code)
	if err != nil {
		return nil, err
	}
	// WithCloseOnContextDone stays off: it slows loops tenfold and misses recursion.
	config := wazero.NewRuntimeConfigCompiler().WithCompilationCache(cache).WithDebugInfoEnabled(false)
	return &engine{runtime: wazero.NewRuntimeWithConfig(context.Background(), config), cache: cache, code: code}, nil
}

// close frees an engine that has no instance, which cannot fail.
func (e *engine) close() {
	_ = e.runtime.Close(context.Background())
	_ = e.cache.Close(context.Background())
}

// compile uses the offered machine code if it fits the module. Otherwise it
// runs the compiler and also returns the code that it made.
func (e *engine) compile(module, offered []byte) (compiled wazero.CompiledModule, made []byte, err error) {
	bounded, err := prepare(module)
	if err != nil {
		return nil, nil, err
	}
	e.mutex.Lock()
	defer e.mutex.Unlock()
	*e.code = codeSlot{offered: offered}
	defer func() {
		*e.code = codeSlot{}
		if cause := recover(); cause != nil {
			err = invalidModule(fmt.Errorf("the compiler failed on it: %v", cause))
		}
	}()
	compiled, err = e.runtime.CompileModule(context.Background(), bounded)
	if _, isSystem := errors.AsType[syscall.Errno](err); isSystem {
		return nil, nil, fmt.Errorf("mapping the module's machine code: %w", err)
	}
	if err != nil {
		return nil, nil, invalidModule(err)
	}
	return compiled, e.code.made, nil
}

// hostFunctions returns what a host module offers, making the module on first use.
func (e *engine) hostFunctions(name string) (map[string]api.FunctionDefinition, error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if module := e.runtime.Module(name); module != nil {
		return module.ExportedFunctionDefinitions(), nil
	}
	builder := e.runtime.NewHostModuleBuilder(name)
	switch name {
	case envModule:
		export(builder, envFunctions())
	case algaModule:
		export(builder, algaFunctions())
	case wasiModule:
		wasi_snapshot_preview1.NewFunctionExporter().ExportFunctions(builder)
		export(builder, map[string]hostFunction{"poll_oneoff": {signature{types{i32, i32, i32, i32}, types{i32}}, pollOneoff}})
	}
	module, err := builder.Instantiate(context.Background())
	if err != nil {
		return nil, fmt.Errorf("making the host module %s: %w", name, err)
	}
	functions := module.ExportedFunctionDefinitions()
	if name == wasiModule {
		e.datasync = functions["fd_datasync"].GoFunction().(api.GoModuleFunction)
	}
	return functions, nil
}

// hostFunction is an import that Davit provides. It takes its arguments from
// stack and leaves its result there; an error ends the call.
type hostFunction struct {
	signature
	run func(c *call, stack []uint64) error
}

func export(builder wazero.HostModuleBuilder, functions map[string]hostFunction) {
	for name, function := range functions {
		run := func(ctx context.Context, caller api.Module, stack []uint64) {
			c := ctx.Value(callKey{}).(*call)
			c.instance = caller // A start function runs before wazero hands out the instance.
			if err := function.run(c, stack); err != nil {
				panic(err) // wazero turns this into the error of the guest's call.
			}
		}
		builder.NewFunctionBuilder().
			WithGoModuleFunction(api.GoModuleFunc(run), function.params, function.results).Export(name)
	}
}
