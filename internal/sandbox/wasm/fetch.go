package wasm

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"slices"
	"strings"

	"davit.dev/davit/internal/clip"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/plainjson"
	"davit.dev/davit/internal/strictjson"
)

// What http_fetch returns to the guest.
const (
	fetchAnswered = 0
	fetchFailed   = 1
)

// encoding/json does the base64 of both bodies.
type (
	fetchRequest struct {
		URL     string                     `json:"url"`
		Method  string                     `json:"method"`
		Headers map[string]json.RawMessage `json:"headers"`
		Body    []byte                     `json:"body_b64"`
	}
	fetchResponse struct {
		Status  int               `json:"status"`
		Headers map[string]string `json:"headers"`
		Body    []byte            `json:"body_b64"`
		// Cookies is beyond the ABI, so it comes last, and only when there are any.
		Cookies []string `json:"set_cookie,omitempty"`
	}
)

// fetch is alga.http_fetch(request, length, out). A malformed request or a
// denied host ends the call; a failed exchange is the guest's to handle.
func fetch(c *call, stack []uint64) error {
	out := uint32(stack[2])
	// Nothing may be sent whose answer has nowhere to go.
	tuple, err := c.view("the out pointer of http_fetch", out, tupleBytes)
	if err != nil {
		return err
	}
	request, err := c.readFetchRequest(uint32(stack[0]), uint32(stack[1]))
	if err != nil {
		return err
	}
	if _, err := c.host.Send(request); err != nil {
		return err
	}
	reply, err := c.host.Await()
	switch {
	case err != nil:
		return err
	case reply.Err != nil && reply.Err.Reason == guest.EgressDenied:
		return reply.Err
	case reply.Err != nil:
		// The ABI has only a number for the guest, so its author reads the cause here.
		c.host.Log(guest.LevelWarn, "http_fetch failed: "+strings.TrimPrefix(reply.Err.Message, "http_fetch: "))
		stack[0] = fetchFailed
		return nil
	}
	response, err := c.give(c.instance.ExportedFunction("alloc"), encodeFetchResponse(reply))
	if err != nil {
		return err
	}
	// alloc may have grown the memory, but a linearMemory never moves.
	binary.LittleEndian.PutUint32(tuple, response.pointer)
	binary.LittleEndian.PutUint32(tuple[4:], response.length)
	stack[0] = fetchAnswered
	return nil
}

func (c *call) readFetchRequest(pointer, length uint32) (guest.Request, error) {
	encoded, err := c.view("the request of http_fetch", pointer, length)
	if err != nil {
		return guest.Request{}, err
	}
	if len(encoded) > guest.MaxPayloadBytes {
		return guest.Request{}, guest.Errorf(guest.GuestError,
			"the request of http_fetch is larger than the limit of %d MiB; send less", guest.MaxPayloadBytes>>20)
	}
	decoded, unknown, err := decodeFetchRequest(encoded)
	if err != nil {
		return guest.Request{}, guest.Errorf(guest.GuestError,
			"the request of http_fetch is not JSON of the form {url, method, headers, body_b64}: %s", excerpt(err.Error()))
	}
	if len(unknown) > 0 {
		c.host.Log(guest.LevelWarn, "the member "+clip.Names(unknown)+" of the request of http_fetch is ignored; "+
			"put the body in body_b64, as base64, and the rest in url, method and headers")
	}
	if decoded.URL == "" {
		return guest.Request{}, guest.Errorf(guest.GuestError, "the request of http_fetch has no url")
	}
	headers, skipped := stringsOf(decoded.Headers)
	if skipped != nil {
		c.host.Log(guest.LevelWarn, "the header "+clip.Names(skipped)+" of the request of http_fetch is left out; make its value a string")
	}
	request := guest.Request{Kind: guest.KindFetch, Method: cmp.Or(decoded.Method, "GET"), URL: decoded.URL, Headers: headers}
	if decoded.Body != nil {
		request.Body = guest.Body{Type: guest.BodyBytes, Data: decoded.Body}
	}
	return request, nil
}

// decodeFetchRequest takes the names of members in any letter case.
func decodeFetchRequest(encoded []byte) (request fetchRequest, unknown []string, err error) {
	if unknown, err = strictjson.UnmarshalKnown(encoded, &request); err != nil || unknown == nil {
		return request, nil, err
	}
	unknown = slices.DeleteFunc(unknown, func(name string) bool {
		return slices.Contains([]string{"url", "method", "headers", "body_b64"}, strings.ToLower(name))
	})
	err = json.Unmarshal(encoded, &request)
	return request, unknown, strictjson.Explain(err)
}

// stringsOf skips the members that are no strings, as Alga does.
func stringsOf(members map[string]json.RawMessage) (texts map[string]string, skipped []string) {
	if members == nil {
		return nil, nil
	}
	texts = make(map[string]string, len(members))
	for name, member := range members {
		var text *string
		if json.Unmarshal(member, &text) == nil && text != nil {
			texts[name] = *text
		} else {
			skipped = append(skipped, name)
		}
	}
	return texts, skipped
}

func encodeFetchResponse(reply guest.Reply) []byte {
	response := fetchResponse{Status: reply.Status, Headers: map[string]string{}, Body: reply.Body.Data, Cookies: reply.Cookies}
	for name, value := range reply.Headers {
		response.Headers[strings.ToLower(name)] = value
	}
	if response.Body == nil {
		response.Body = []byte{} // The ABI promises a string, never null.
	}
	return plainjson.Marshal(response)
}
