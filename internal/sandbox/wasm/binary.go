package wasm

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"davit.dev/davit/internal/sandbox/guest"
)

// maxTableEntries bounds all tables of an instance together. wazero keeps them
// on the Go heap, outside linear memory, at 8 bytes an entry.
const maxTableEntries = 1 << 20

// From the binary format of the WebAssembly specification.
const (
	magic          = "\x00asm"
	headerBytes    = 8
	importSection  = 2
	tableSection   = 4
	functionImport = 0
	funcref        = 0x70
	externref      = 0x6f
	hasMaximum     = 1
)

var errTruncated = errors.New("it ends in the middle of a section; copy or build it again")

func invalidModule(cause error) error {
	return guest.BuildErrorf("invalid WebAssembly module: %s", excerpt(cause.Error()))
}

// prepare does what wazero's API cannot: it refuses imports that are not
// functions, and returns the module with a maximum on every table.
func prepare(module []byte) ([]byte, error) {
	if err := checkHeader(module); err != nil {
		return nil, err
	}
	bounded, sawTables := module, false
	for sections := (reader{rest: module[headerBytes:]}); len(sections.rest) > 0; {
		start := len(module) - len(sections.rest)
		id, content := sections.byte(), &reader{rest: sections.vector()}
		switch {
		case sections.truncated:
			return nil, invalidModule(errTruncated)
		case id == importSection:
			if err := checkImportKinds(content); err != nil {
				return nil, err
			}
		case id == tableSection && sawTables:
			return nil, invalidModule(errors.New("it has two table sections"))
		case id == tableSection:
			sawTables = true
			tables, err := boundTables(content)
			if err != nil {
				return nil, err
			}
			size := binary.AppendUvarint([]byte{tableSection}, uint64(len(tables)))
			bounded = slices.Concat(module[:start], size, tables, sections.rest)
		}
	}
	return bounded, nil
}

func checkHeader(module []byte) error {
	switch {
	case len(module) > guest.MaxModuleBytes:
		return guest.BuildErrorf("the module is larger than the limit of %d MiB; make it smaller", guest.MaxModuleBytes>>20)
	case !bytes.HasPrefix(module, []byte(magic)):
		return guest.BuildErrorf(`not a WebAssembly module: it does not start with "\0asm"; give the compiled .wasm file`)
	case len(module) < headerBytes:
		return invalidModule(errTruncated)
	case module[6] == 1: // The header's layer field.
		return guest.BuildErrorf("this is a Component Model binary, and Davit runs core modules; " +
			"build for wasip1, not wasip2")
	}
	return nil
}

func checkImportKinds(section *reader) error {
	for range section.number() {
		module, name, kind := section.vector(), section.vector(), section.byte()
		if section.truncated {
			return invalidModule(errTruncated)
		}
		if kind != functionImport {
			return guest.BuildErrorf("the import %s is a memory, a table or a global, and Davit provides only functions; "+
				"define it in the module", importName(string(module), string(name)))
		}
		section.number()
	}
	return nil
}

// boundTables rewrites a table section, giving each table an equal part of maxTableEntries.
func boundTables(section *reader) ([]byte, error) {
	count := section.number()
	bounded := binary.AppendUvarint(nil, count)
	for range count {
		share := maxTableEntries / count
		kind, flags, minimum, maximum := section.byte(), section.byte(), section.number(), share
		if flags == hasMaximum {
			maximum = min(section.number(), share)
		}
		switch {
		case section.truncated:
			return nil, invalidModule(errTruncated)
		case kind != funcref && kind != externref || flags > hasMaximum:
			return nil, invalidModule(errors.New("a table uses a feature beyond WebAssembly 2.0"))
		case minimum > share:
			return nil, guest.BuildErrorf("a table starts with %d entries, and the limit is %d; make it smaller", minimum, share)
		}
		bounded = binary.AppendUvarint(append(bounded, kind, hasMaximum), minimum)
		bounded = binary.AppendUvarint(bounded, maximum)
	}
	return append(bounded, section.rest...), nil
}

// reader decodes the binary format. Past the end it returns zeros and sets truncated.
type reader struct {
	rest      []byte
	truncated bool
}

func (r *reader) take(size uint64) []byte {
	if size > uint64(len(r.rest)) {
		r.rest, r.truncated = nil, true
		return nil
	}
	taken := r.rest[:size]
	r.rest = r.rest[size:]
	return taken
}

func (r *reader) byte() byte {
	if taken := r.take(1); taken != nil {
		return taken[0]
	}
	return 0
}

func (r *reader) number() uint64 {
	value, size := binary.Uvarint(r.rest)
	if size <= 0 {
		r.rest, r.truncated = nil, true
		return 0
	}
	r.rest = r.rest[size:]
	return value
}

func (r *reader) vector() []byte { return r.take(r.number()) }
