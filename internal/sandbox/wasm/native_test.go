package wasm

import (
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

func TestPrecompiledCodeSkipsTheCompiler(t *testing.T) {
	echo, other := testguest.AssemblyScript(t, testguest.Echo), commandOf("").assemble()
	native, err := Precompile(echo)
	if err != nil || len(native) == 0 {
		t.Fatalf("Precompile gave %d bytes and %v", len(native), err)
	}
	engine, err := newEngine()
	if err != nil {
		t.Fatal(err)
	}
	defer engine.close()
	if _, made, err := engine.compile(echo, native); err != nil || made != nil {
		t.Errorf("with its own code, the compiler made %d bytes and gave %v", len(made), err)
	}
	if _, made, err := engine.compile(other, native); err != nil || made == nil {
		t.Errorf("another module took that code, or gave %v", err)
	}

	program, err := Load(guest.ABIHandle, echo, native)
	if err != nil {
		t.Fatal(err)
	}
	defer program.Close()
	if got := mustRun(t, program, `{"a":1}`, &recorder{}); got != `{"a":1}` {
		t.Errorf("got %s", got)
	}
}
