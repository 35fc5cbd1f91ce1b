// Package wasm checks and runs WebAssembly guests of the handle, alga and wasi
// ABIs. It belongs inside a worker process: compiled code is never interrupted,
// so only a supervisor that can kill the worker bounds a guest that spins.
package wasm

import (
	"context"
	"fmt"

	"github.com/tetratelabs/wazero"

	"davit.dev/davit/internal/sandbox/guest"
)

// Check compiles a module and returns the ABI that it implements. A module
// that cannot run is a *guest.BuildError.
func Check(module []byte) (guest.ABI, error) {
	engine, err := sharedEngine()
	if err != nil {
		return "", err
	}
	compiled, _, err := engine.compile(module, nil)
	if err != nil {
		return "", err
	}
	defer release(compiled)
	contract, err := detect(compiled)
	if err != nil {
		return "", err
	}
	return contract.abi, engine.link(compiled, contract)
}

// Precompile returns the machine code of a module, which spares Load the
// compiler. Load trusts it, so it must come from a process that ran no guest.
func Precompile(module []byte) ([]byte, error) {
	// An engine that already holds the module would not write its code again.
	engine, err := newEngine()
	if err != nil {
		return nil, err
	}
	defer engine.close()
	_, native, err := engine.compile(module, nil)
	return native, err
}

// Load prepares a module for calls. It compiles the module unless native is
// what Precompile returned for it, on this CPU and with this release.
func Load(abi guest.ABI, module, native []byte) (guest.Program, error) {
	contract, err := contractOf(abi)
	if err != nil {
		return nil, err
	}
	engine, err := sharedEngine()
	if err != nil {
		return nil, err
	}
	compiled, _, err := engine.compile(module, native)
	if err != nil {
		return nil, err
	}
	if err = contract.checkExports(compiled); err == nil {
		err = engine.link(compiled, contract)
	}
	if err != nil {
		release(compiled)
		return nil, err
	}
	return newProgram(engine, compiled, contract), nil
}

func contractOf(abi guest.ABI) (*contract, error) {
	for _, contract := range contracts {
		if contract.abi == abi {
			return contract, nil
		}
	}
	return nil, fmt.Errorf("%q is no WebAssembly ABI", abi)
}

// release frees compiled code. wazero's Close only drops a reference and has no failure.
func release(compiled wazero.CompiledModule) { _ = compiled.Close(context.Background()) }
