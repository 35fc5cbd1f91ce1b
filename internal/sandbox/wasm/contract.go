package wasm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"

	"davit.dev/davit/internal/sandbox/guest"
)

const (
	memoryExport     = "memory"
	startExport      = "_start"
	initializeExport = "_initialize"
)

// contract is one ABI: what a module must export, may import, and how it is called.
type contract struct {
	abi guest.ABI
	// exports starts with the entry point, by which the ABI is recognised.
	exports []exportRule
	imports []string
	// remedy says how to get missing exports.
	remedy string
	// input checks a call's input before an instance exists, and may replace it.
	input func(input []byte) ([]byte, error)
	run   func(c *call, input []byte) ([]byte, error)
}

type exportRule struct {
	name      string
	signature signature
	optional  bool
}

// contracts is in order of precedence: toolchains add _start to modules of any ABI.
var contracts = []*contract{&algaContract, &handleContract, &wasiContract}

// setupExports may appear in a module of any ABI.
var setupExports = []exportRule{{name: initializeExport, optional: true}, {name: startExport, optional: true}}

// detect returns the first contract that a module's exports fulfil. If there
// is none, it explains the first whose entry point is there.
func detect(compiled wazero.CompiledModule) (*contract, error) {
	exported := compiled.ExportedFunctions()
	var nearest error
	for _, contract := range contracts {
		if exported[contract.exports[0].name] == nil {
			continue
		}
		err := contract.checkExports(compiled)
		if err == nil {
			return contract, nil
		}
		if nearest == nil {
			nearest = err
		}
	}
	if nearest != nil {
		return nil, nearest
	}
	return nil, guest.BuildErrorf(`the module has no entry point; export "handle" (a JSON string in and out), ` +
		`"handler" and "alloc" (an HTTP handler), or "_start" (a WASI command)`)
}

func (c *contract) checkExports(compiled wazero.CompiledModule) error {
	var found faults
	if compiled.ExportedMemories()[memoryExport] == nil {
		found.add("the %s ABI needs the module to export its memory as %q", c.abi, memoryExport)
	}
	exported := compiled.ExportedFunctions()
	for _, rule := range slices.Concat(c.exports, setupExports) {
		switch function := exported[rule.name]; {
		case function == nil && !rule.optional:
			found.add("the %s ABI needs the export %q; %s", c.abi, rule.name, c.remedy)
		case function == nil:
		case isImport(function): // wazero would call the host with no guest behind it.
			found.add("the export %q is an import; define it in the module", rule.name)
		case !signatureOf(function).equal(rule.signature):
			found.add("the export %q is %s, and the %s ABI needs %s", rule.name, signatureOf(function), c.abi, rule.signature)
		}
	}
	return found.err()
}

// link makes the host modules that a module imports, and checks each import against them.
func (e *engine) link(compiled wazero.CompiledModule, c *contract) error {
	var found faults
	for _, imported := range compiled.ImportedFunctions() {
		module, name, _ := imported.Import()
		if !slices.Contains(c.imports, module) {
			found.add("unknown import %s; the %s ABI provides only the modules %s",
				importName(module, name), c.abi, strings.Join(c.imports, ", "))
			continue
		}
		offered, err := e.hostFunctions(module)
		if err != nil {
			return err
		}
		switch function := offered[name]; {
		case function == nil:
			found.add("unknown import %s; Davit does not provide it, so remove what calls it", importName(module, name))
		case !signatureOf(function).equal(signatureOf(imported)):
			found.add("the import %s is %s, and Davit provides %s",
				importName(module, name), signatureOf(imported), signatureOf(function))
		}
	}
	return found.err()
}

func isImport(function api.FunctionDefinition) bool {
	_, _, imported := function.Import()
	return imported
}

func importName(module, name string) string { return fmt.Sprintf("%.200q", module+"."+name) }

// faults collects the first few things that are wrong with a module.
type faults []guest.Diagnostic

func (f *faults) add(format string, args ...any) {
	const enough = 10
	if len(*f) < enough {
		*f = append(*f, guest.Diagnostic{Message: excerpt(fmt.Sprintf(format, args...))})
	}
}

func (f *faults) err() error {
	if len(*f) == 0 {
		return nil
	}
	return &guest.BuildError{Diagnostics: *f}
}

type types = []api.ValueType

const (
	i32 = api.ValueTypeI32
	f64 = api.ValueTypeF64
)

type signature struct{ params, results types }

func signatureOf(function api.FunctionDefinition) signature {
	return signature{function.ParamTypes(), function.ResultTypes()}
}

func (s signature) equal(other signature) bool {
	return slices.Equal(s.params, other.params) && slices.Equal(s.results, other.results)
}

func (s signature) String() string {
	list := func(values types) string {
		names := make([]string, len(values))
		for i, value := range values {
			names[i] = api.ValueTypeName(value)
		}
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("(%s) -> (%s)", list(s.params), list(s.results))
}
