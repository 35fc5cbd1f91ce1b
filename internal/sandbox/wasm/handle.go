package wasm

import (
	"bytes"

	"davit.dev/davit/internal/sandbox/guest"
)

// stringClassID is the AssemblyScript runtime's id for String.
const stringClassID = 2

// handleContract is AssemblyScript's handle(input: string): string, with JSON both ways.
var handleContract = contract{
	abi: guest.ABIHandle,
	exports: []exportRule{
		{name: "handle", signature: signature{types{i32}, types{i32}}},
		{name: "__new", signature: signature{types{i32, i32}, types{i32}}},
		{name: "__pin", signature: signature{types{i32}, types{i32}}},
		{name: "__unpin", signature: signature{params: types{i32}}},
	},
	imports: []string{envModule, wasiModule},
	remedy:  "compile with asc --exportRuntime",
	input:   objectInput,
	run:     runHandle,
}

// objectInput relies on the pool, which has checked and compacted the JSON.
func objectInput(input []byte) ([]byte, error) {
	switch {
	case len(input) == 0 || string(input) == "null":
		return []byte("{}"), nil
	case input[0] != '{':
		return nil, guest.Errorf(guest.InvalidInput, `input must be a JSON object; wrap the value, as in {"value": ...}`)
	}
	return input, nil
}

func runHandle(c *call, input []byte) ([]byte, error) {
	length := utf16Bytes(input)
	argument, err := c.invoke(c.instance.ExportedFunction("__new"), length, stringClassID)
	if err != nil {
		return nil, err
	}
	target, err := c.view("the string that __new returned", argument, length)
	if err != nil {
		return nil, err
	}
	encodeUTF16(target, input)
	// The argument is never unpinned: the instance ends with the call.
	if _, err := c.invoke(c.instance.ExportedFunction("__pin"), argument); err != nil {
		return nil, err
	}
	result, err := c.invoke(c.instance.ExportedFunction("handle"), argument)
	if err != nil {
		return nil, err
	}
	units, err := c.viewString("the result of handle", result)
	if err != nil {
		return nil, err
	}
	// A unit takes at least a byte, so this spares decoding what cannot fit.
	if len(units)/2 > c.limits.MaxOutputBytes {
		return nil, c.limits.OutputTooLarge()
	}
	output := decodeUTF16(units)
	if len(output) > c.limits.MaxOutputBytes {
		return nil, c.limits.OutputTooLarge()
	}
	return nullIfBlank(output), nil
}

func nullIfBlank(text []byte) []byte {
	if len(bytes.TrimSpace(text)) == 0 {
		return []byte("null")
	}
	return text
}
