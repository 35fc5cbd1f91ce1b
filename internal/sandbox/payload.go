package sandbox

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"

	"davit.dev/davit/internal/sandbox/guest"
)

// checkInput returns the input as a guest of the ABI expects it.
func checkInput(abi guest.ABI, input []byte) ([]byte, *guest.Error) {
	if len(input) > guest.MaxPayloadBytes {
		return nil, guest.Errorf(guest.InvalidInput, "input is larger than the limit of %d MiB; send less",
			guest.MaxPayloadBytes>>20)
	}
	if abi == guest.ABIAlga {
		return input, nil
	}
	input, err := compactJSON(input)
	if err != nil {
		return nil, guest.Errorf(guest.InvalidInput, "input %v", err)
	}
	return input, nil
}

// checkOutput holds a worker's answer to its ABI and its limit.
func checkOutput(abi guest.ABI, output []byte, limits guest.Limits) ([]byte, *guest.Error) {
	if len(output) > limits.MaxOutputBytes {
		return nil, limits.OutputTooLarge()
	}
	if abi == guest.ABIAlga {
		return output, nil
	}
	output, err := compactJSON(output)
	if err != nil {
		return nil, guest.Errorf(guest.InvalidOutput, "output %v", err)
	}
	if len(output) == 0 {
		return []byte("null"), nil
	}
	return output, nil
}

// compactJSON returns one JSON value without white space; blank text stays empty.
func compactJSON(text []byte) ([]byte, error) {
	text = bytes.TrimSpace(text)
	if len(text) == 0 {
		return nil, nil
	}
	depth, spaced := survey(text)
	switch {
	case depth > guest.MaxJSONDepth:
		return nil, fmt.Errorf("is past the JSON nesting limit of %d; flatten it", guest.MaxJSONDepth)
	case !utf8.Valid(text):
		return nil, errors.New("is not valid UTF-8; encode it as UTF-8 JSON")
	case !spaced && json.Valid(text):
		return text, nil
	}
	compact := bytes.NewBuffer(make([]byte, 0, len(text)))
	if err := json.Compact(compact, text); err != nil {
		return nil, fmt.Errorf("is not valid JSON: %w", err)
	}
	return compact.Bytes(), nil
}

// survey returns the deepest nesting of JSON text, and whether it has white
// space outside its strings.
func survey(text []byte) (deepest int, spaced bool) {
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case '[', '{':
			depth++
			deepest = max(deepest, depth)
		case ']', '}':
			depth--
		case ' ', '\t', '\r', '\n':
			spaced = true
		}
	}
	return deepest, spaced
}
