package wasm

import (
	"bytes"
	"encoding/binary"
	"strings"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"

	"davit.dev/davit/internal/sandbox/guest"
)

const (
	algaModule = "alga"
	// tupleBytes is the size of a pointer and a length, the form in which a
	// buffer is handed over in either direction.
	tupleBytes = 8
)

// algaContract is an HTTP handler: request JSON in, the response's bytes out.
var algaContract = contract{
	abi: guest.ABIAlga,
	exports: []exportRule{
		{name: "handler", signature: signature{types{i32, i32, i32}, types{i32}}},
		{name: "alloc", signature: signature{types{i32}, types{i32}}},
	},
	imports: []string{algaModule, envModule, wasiModule},
	remedy:  "export alloc(size: i32): i32 and handler(request: i32, length: i32, out: i32): i32",
	input:   func(input []byte) ([]byte, error) { return input, nil },
	run:     runAlga,
}

func algaFunctions() map[string]hostFunction {
	fetcher := hostFunction{signature{types{i32, i32, i32}, types{i32}}, fetch}
	return map[string]hostFunction{
		"log_info":   algaLog(guest.LevelInfo),
		"log_error":  algaLog(guest.LevelError),
		"http_fetch": fetcher,
		"http.fetch": fetcher,
	}
}

func runAlga(c *call, input []byte) ([]byte, error) {
	alloc := c.instance.ExportedFunction("alloc")
	request, err := c.give(alloc, input)
	if err != nil {
		return nil, err
	}
	out, err := c.give(alloc, make([]byte, tupleBytes))
	if err != nil {
		return nil, err
	}
	code, err := c.invoke(c.instance.ExportedFunction("handler"), request.pointer, request.length, out.pointer)
	if err != nil {
		return nil, err
	}
	if code != 0 {
		return nil, guest.Errorf(guest.GuestError, "handler error: %d", int32(code))
	}
	tuple, err := c.view("the handler's out pointer", out.pointer, tupleBytes)
	if err != nil {
		return nil, err
	}
	response := buffer{binary.LittleEndian.Uint32(tuple), binary.LittleEndian.Uint32(tuple[4:])}
	output, err := c.view("the handler's response", response.pointer, response.length)
	if err != nil {
		return nil, err
	}
	if len(output) > c.limits.MaxOutputBytes {
		return nil, c.limits.OutputTooLarge()
	}
	output = bytes.Clone(output)
	c.dealloc(request, response, out)
	return output, nil
}

// buffer is a region of guest memory.
type buffer struct{ pointer, length uint32 }

// give copies content into a buffer that the guest allocates.
func (c *call) give(alloc api.Function, content []byte) (buffer, error) {
	length := uint32(len(content))
	pointer, err := c.invoke(alloc, length)
	if err != nil {
		return buffer{}, err
	}
	// Allocators answer null when they cannot grow, and the copy would overwrite the guest's data.
	if pointer == 0 && c.memory.exhausted {
		return buffer{}, c.limits.OutOfMemory()
	}
	target, err := c.view("the buffer that alloc returned", pointer, length)
	copy(target, content)
	return buffer{pointer, length}, err
}

// hasDealloc overlooks an export of that name with another type, as Alga's runner does.
func hasDealloc(compiled wazero.CompiledModule) bool {
	dealloc := compiled.ExportedFunctions()["dealloc"]
	return dealloc != nil && !isImport(dealloc) && signatureOf(dealloc).equal(signature{params: types{i32, i32}})
}

// dealloc is a courtesy to the guest. The response is already safe, so a
// failure is worth a log line and no more.
func (c *call) dealloc(buffers ...buffer) {
	if !c.program.hasDealloc {
		return
	}
	dealloc := c.instance.ExportedFunction("dealloc")
	for _, used := range buffers {
		if _, err := c.invoke(dealloc, used.pointer, used.length); err != nil {
			c.host.Log(guest.LevelWarn, "dealloc failed: "+c.explain(err).Message)
			return
		}
	}
}

// algaLog ignores a message that lies outside the memory, as Alga's runner does.
func algaLog(level guest.Level) hostFunction {
	return hostFunction{signature{params: types{i32, i32}}, func(c *call, stack []uint64) error {
		if text, err := c.view("the log message", uint32(stack[0]), uint32(stack[1])); err == nil {
			c.logBytes(level, text)
		}
		return nil
	}}
}

func (c *call) logBytes(level guest.Level, text []byte) {
	c.host.Log(level, strings.ToValidUTF8(string(text[:min(len(text), guest.MaxLogBytes)]), "\uFFFD"))
}
