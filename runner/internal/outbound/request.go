package outbound

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/textproto"
	"slices"
	"strings"
	"unicode/utf8"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/plainjson"
	"davit.dev/davit/runner/endpoint"
	"davit.dev/davit/runner/internal/httpheader"
)

// prepare checks what the guest passed, and merges it with the configuration.
// Headers are layered: defaults, then configured ones, then the guest's.
func (r *route) prepare(ctx context.Context, request guest.Request) (*exchange, secrets, error) {
	prepared := r.base
	var err error
	if prepared.url, err = r.target(request); err != nil {
		return nil, nil, err
	}
	if prepared.body, prepared.contentType, err = r.requestBody(request.Body); err != nil {
		return nil, nil, err
	}
	if prepared.header, err = r.overrides(request.Headers); err != nil {
		return nil, nil, err
	}
	for name, value := range r.spec.Headers {
		if prepared.header.Values(name) == nil {
			prepared.header.Set(name, textproto.TrimString(value))
		}
	}
	hidden, err := addSecrets(ctx, prepared.header, r.spec.SecretHeaders)
	if err != nil {
		return nil, nil, err
	}
	if len(request.Headers) > 0 {
		prepared.spellings = slices.Concat(sortedKeys(request.Headers), prepared.spellings)
	}
	setDefault(prepared.header, "Content-Type", prepared.contentType)
	return &prepared, hidden, nil
}

func (r *route) overrides(fields map[string]string) (http.Header, error) {
	header, err := httpheader.Parse(fields)
	if err != nil {
		return nil, err
	}
	for _, name := range sortedKeys(fields) {
		isName := func(allowed string) bool { return strings.EqualFold(allowed, name) }
		if !slices.ContainsFunc(r.spec.OverridableRequestHeaders, isName) {
			return nil, fmt.Errorf("header %.64q is not allowlisted; add it to %s", name, r.fields.overridableRequestHeaders)
		}
	}
	return header, nil
}

// requestBody returns the bytes to send, with their default content type.
func (r *route) requestBody(body guest.Body) ([]byte, string, error) {
	if body.Type == guest.BodyNone {
		return nil, "", nil
	}
	if method := r.base.method; method != http.MethodPost && method != http.MethodPut && method != http.MethodPatch {
		return nil, "", fmt.Errorf("HTTP %s does not accept a request body; leave body out", method)
	}
	var wanted string
	switch r.spec.RequestBodyType {
	case endpoint.BodyUTF8:
		if body.Type == guest.BodyText && utf8.Valid(body.Data) {
			return body.Data, "text/plain; charset=utf-8", nil
		}
		wanted = "a string"
	case endpoint.BodyBytes:
		if body.Type == guest.BodyBytes {
			return body.Data, "application/octet-stream", nil
		}
		wanted = "a TypedArray, ArrayBuffer or DataView"
	default:
		if body.Type == guest.BodyText {
			return plainjson.Marshal(string(body.Data)), "application/json", nil
		}
		if body.Type == guest.BodyJSON && json.Valid(body.Data) {
			return body.Data, "application/json", nil
		}
		wanted = "a JSON value, not bytes"
	}
	mismatch := fmt.Errorf("%s is %s, so body must be %s", r.fields.requestBodyType, r.spec.RequestBodyType, wanted)
	if r.fields.requestBodyType != jobFields.requestBodyType {
		// Scripts that were written for jobs match on that name.
		mismatch = fmt.Errorf("%w (a job calls the field %s)", mismatch, jobFields.requestBodyType)
	}
	return nil, "", mismatch
}
