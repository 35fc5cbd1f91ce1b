package restapi

import (
	"bytes"
	"encoding/json"
	"net/http"

	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/httpio"
)

// maxInputBytes is the CRD's limit, whose own refusal would quote the whole input.
const maxInputBytes = names.MaxExecutionBytes

func (a *api) decodeInput(r *http.Request) (string, error) {
	var request struct {
		Input json.RawMessage `json:"input"`
	}
	if err := a.decode(r, &request); err != nil {
		return "", err
	}
	if request.Input == nil || string(request.Input) == "null" {
		return "{}", nil
	}
	var compact bytes.Buffer
	if request.Input[0] != '{' || json.Compact(&compact, request.Input) != nil {
		return "", httpio.BadRequest("Input must be a JSON object, got: %.32s", request.Input)
	}
	if compact.Len() > maxInputBytes {
		return "", httpio.BadRequest("Input has %d bytes, and may have at most %d KiB; send larger input to the Function's /invoke route",
			compact.Len(), maxInputBytes>>10)
	}
	if nestsTooDeeply(compact.Bytes()) {
		return "", tooDeep()
	}
	return compact.String(), nil
}

// nestsTooDeeply finds input that no guest takes, before an Execution is stored for it.
func nestsTooDeeply(input []byte) bool {
	decoder := json.NewDecoder(bytes.NewReader(input))
	decoder.UseNumber()
	for depth := 0; depth <= guest.MaxJSONDepth; {
		switch token, err := decoder.Token(); {
		case err != nil:
			return false
		case token == json.Delim('[') || token == json.Delim('{'):
			depth++
		case token == json.Delim(']') || token == json.Delim('}'):
			depth--
		}
	}
	return true
}

func tooDeep() *httpio.Refusal {
	return httpio.BadRequest("The request is past the JSON nesting limit of %d; flatten it", guest.MaxJSONDepth)
}
