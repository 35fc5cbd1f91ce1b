package main

import (
	"encoding/json"
	"unsafe"
)

// held keeps the collector away from buffers that the host knows.
var held = map[*byte][]byte{}

type tuple struct{ pointer, length uint32 }

//go:wasmimport alga log_info
func logInfo(message string)

//go:wasmimport alga http.fetch
func fetch(request string, out unsafe.Pointer) int32

//go:wasmexport alloc
func alloc(size int32) *byte {
	buffer := make([]byte, size+1)
	held[&buffer[0]] = buffer
	return &buffer[0]
}

//go:wasmexport dealloc
func dealloc(pointer *byte, _ int32) { delete(held, pointer) }

//go:wasmexport handler
func handler(pointer *byte, length int32, out unsafe.Pointer) int32 {
	logInfo("handling")
	input := unsafe.Slice(pointer, length)
	var request struct {
		HTTP struct{ Query map[string]string }
	}
	if json.Unmarshal(input, &request) != nil {
		return 2
	}
	if url := request.HTTP.Query["url"]; url != "" {
		outbound, _ := json.Marshal(map[string]string{"url": url})
		return fetch(string(outbound), out)
	}
	response, _ := json.Marshal(map[string]any{"status": 200, "body_b64": input})
	buffer := alloc(int32(len(response)))
	copy(held[buffer], response)
	*(*tuple)(out) = tuple{uint32(uintptr(unsafe.Pointer(buffer))), uint32(len(response))}
	return 0
}

func main() {}
