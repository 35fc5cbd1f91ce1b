package wasm

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

var (
	sketchedAlloc   = sketchFunction{"alloc", signature{types{i32}, types{i32}}, opZero}
	sketchedHandler = sketchFunction{"handler", signature{types{i32, i32, i32}, types{i32}}, opZero}
	sketchedHandle  = sketchFunction{"handle", signature{types{i32}, types{i32}}, opZero}
)

func exporting(functions ...sketchFunction) []byte {
	return sketch{memoryPages: 1, functions: functions}.assemble()
}

func importing(entry string) []byte {
	return commandOf("").with(func(s *sketch) { s.imports = []string{entry} }).assemble()
}

func TestCheckNamesTheFault(t *testing.T) {
	reexport := bytes.Replace(importing(importOf("env", "f")), []byte("_start\x00\x01"), []byte("_start\x00\x00"), 1)
	withTable := func(entry string) []byte {
		return commandOf("").with(func(s *sketch) { s.tables = []string{entry} }).assemble()
	}
	for words, module := range map[string][]byte{
		"not a WebAssembly module":           []byte("(module)"),
		"Component Model":                    []byte("\x00asm\x0d\x00\x01\x00"),
		"invalid version":                    []byte("\x00asm\x02\x00\x00\x00"),
		"limit of 32 MiB":                    make([]byte, guest.MaxModuleBytes+1),
		"no entry point":                     exporting(sketchedAlloc),
		`export its memory as "memory"`:      commandOf("").with(func(s *sketch) { s.memoryPages = 0 }).assemble(),
		`needs the export "alloc"`:           exporting(sketchedHandler),
		`"__pin"; compile with asc --export`: exporting(sketchedHandle),
		`"handle" is () -> (), and the handle ABI needs (i32) -> (i32)`: exporting(sketchFunction{export: "handle"}),
		`the export "_start" is an import`:                              reexport,
		`unknown import "env.system"`:                                   importing(importOf("env", "system")),
		`unknown import "alga.log_info"; the wasi`:                      importing(importOf("alga", "log_info")),
		`unknown import "\x1b[2J.f"`:                                    importing(importOf("\x1b[2J", "f")),
		`"env.seed" is () -> (), and Davit provides`:                    importing(importOf("env", "seed")),
		`"env.memory" is a memory`:                                      importing(sized("env") + sized("memory") + "\x02\x00\x01"),
		"a table starts with 1048577 entries":                           withTable("\x70\x00" + leb(maxTableEntries+1)),
		"beyond WebAssembly 2.0":                                        withTable("\x70\x04\x01"),
		"two table sections":                                            append(commandOf("").assemble(), section(4)...),
		"invalid WebAssembly module: invalid func":                      commandOf(opZero).assemble(),
	} {
		_, err := Check(module)
		if _, ok := errors.AsType[*guest.BuildError](err); !ok || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want a BuildError with %q", err, words)
		}
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	module := testguest.AssemblyScript(t, testguest.Echo)
	// Data comes last, and a module that ends just before it is still valid.
	var accepted int
	for length := range module {
		_, err := Check(module[:length])
		if err == nil {
			accepted++
		} else if _, ok := errors.AsType[*guest.BuildError](err); !ok {
			t.Fatalf("%d bytes gave %v", length, err)
		}
	}
	if accepted > 1 {
		t.Errorf("%d truncations passed", accepted)
	}
}

func TestDetectionPrefersAFulfilledContract(t *testing.T) {
	start := sketchFunction{export: "_start"}
	load(t, guest.ABIAlga, exporting(start, sketchedAlloc, sketchedHandler))
	load(t, guest.ABIWASI, exporting(start, sketchFunction{export: "handler"}))
}

func TestLoadRefusesAnotherABI(t *testing.T) {
	for abi, words := range map[guest.ABI]string{guest.ABIAlga: `needs the export "handler"`, guest.ABIMechanics: "no WebAssembly ABI"} {
		if _, err := Load(abi, commandOf("").assemble(), nil); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("Load as %s: %v", abi, err)
		}
	}
}

func TestSetupRunsBeforeTheEntryPoint(t *testing.T) {
	for _, setup := range []string{"_initialize", "_start"} {
		module := exporting(sketchFunction{export: setup, code: opUnreachable}, sketchedAlloc, sketchedHandler)
		mustFail(t, load(t, guest.ABIAlga, module), "{}", &recorder{}, guest.GuestError, "unreachable")
	}
	failing := commandOf(opUnreachable).with(func(s *sketch) { s.start = true })
	mustFail(t, load(t, guest.ABIWASI, failing.assemble()), "", &recorder{}, guest.GuestError, "start function")
}

func TestTablesStopGrowingAtTheLimit(t *testing.T) {
	// ref.null, i32.const, table.grow; trap if that gave -1.
	growBy := func(entries uint64) string {
		return "\xd0\x70\x41" + leb(entries) + "\xfc\x0f\x00\x41\x7f\x46\x04\x40\x00\x0b"
	}
	for _, table := range []string{"\x70\x00\x00", "\x70\x01\x00" + leb(1<<31)} {
		grower := func(code string) guest.Program {
			return load(t, guest.ABIWASI, commandOf(code).with(func(s *sketch) { s.tables = []string{table} }).assemble())
		}
		const half = maxTableEntries / 2
		mustRun(t, grower(growBy(half)+growBy(half)), "", &recorder{})
		mustFail(t, grower(growBy(half)+growBy(half+1)), "", &recorder{}, guest.GuestError, "unreachable")
	}
}

func TestInitialMemoryPastTheLimit(t *testing.T) {
	module := commandOf("").with(func(s *sketch) { s.memoryPages = 65536 }).assemble()
	mustFail(t, load(t, guest.ABIWASI, module), "", &recorder{}, guest.MemoryLimit, "32 MiB")
}
