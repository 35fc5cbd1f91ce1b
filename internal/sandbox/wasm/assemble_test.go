package wasm

import (
	"encoding/binary"
	"slices"
)

// sketch assembles the modules that no compiler would write.
type sketch struct {
	imports   []string // encoded entries
	functions []sketchFunction
	tables    []string // encoded entries
	// memoryPages is the size of the exported memory; 0 is no memory.
	memoryPages uint64
	// start makes the first function the start function.
	start bool
}

type sketchFunction struct {
	export string
	signature
	code string
}

const (
	opUnreachable = "\x00"
	opZero        = "\x41\x00"
)

func leb(value uint64) string { return string(binary.AppendUvarint(nil, value)) }

func sized(content string) string { return leb(uint64(len(content))) + content }

func section(id byte, entries ...string) string {
	content := leb(uint64(len(entries)))
	for _, entry := range entries {
		content += entry
	}
	return string([]byte{id}) + sized(content)
}

// importOf imports a function with the type of the sketch's first function.
func importOf(module, name string) string { return sized(module) + sized(name) + "\x00\x00" }

func (s sketch) assemble() []byte {
	var signatures, declared, exports, bodies, memories []string
	for i, function := range s.functions {
		signatures = append(signatures, "\x60"+sized(string(function.params))+sized(string(function.results)))
		declared = append(declared, leb(uint64(i)))
		exports = append(exports, sized(function.export)+"\x00"+leb(uint64(len(s.imports)+i)))
		bodies = append(bodies, sized("\x00"+function.code+"\x0b"))
	}
	if s.memoryPages > 0 {
		memories = []string{"\x00" + leb(s.memoryPages)}
		exports = append(exports, sized("memory")+"\x02\x00")
	}
	var start string
	if s.start {
		start = "\x08" + sized(leb(uint64(len(s.imports))))
	}
	return []byte("\x00asm\x01\x00\x00\x00" + section(1, signatures...) + section(2, s.imports...) + section(3, declared...) +
		section(4, s.tables...) + section(5, memories...) + section(7, exports...) + start + section(10, bodies...))
}

// commandOf sketches a WASI command.
func commandOf(code string) sketch {
	return sketch{memoryPages: 1, functions: []sketchFunction{{export: "_start", code: code}}}
}

func (s sketch) with(change func(*sketch)) sketch {
	s.functions = slices.Clone(s.functions)
	change(&s)
	return s
}
