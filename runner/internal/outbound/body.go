package outbound

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"slices"

	"davit.dev/davit/internal/sandbox/guest"
)

// maxBodyBytes is the most that a worker accepts, whatever an endpoint allows.
const maxBodyBytes = guest.MaxPayloadBytes

// bodyLimit bounds a decoded response body.
type bodyLimit struct {
	bytes int64
	// field is the setting that raises it, if there is one.
	field string
}

func newBodyLimit(bytes int64, field string) bodyLimit {
	if bytes >= maxBodyBytes {
		return bodyLimit{bytes: maxBodyBytes}
	}
	return bodyLimit{bytes: bytes, field: field}
}

func (l bodyLimit) exceeded() error {
	remedy := "ask for less"
	if l.field != "" {
		remedy += " or raise " + l.field
	}
	return finalf("response body exceeds configured max bytes (%d); %s", l.bytes, remedy)
}

// readBody returns the decompressed body, and leaves the room that it takes in the lease.
func readBody(ctx context.Context, answer *http.Response, limit bodyLimit, room *lease) ([]byte, error) {
	codings, err := takeCodings(answer)
	if err != nil {
		return nil, err
	}
	if answer.ContentLength > limit.bytes {
		return nil, limit.exceeded()
	}
	most := limit.bytes
	if answer.ContentLength > 0 {
		most = answer.ContentLength
	}
	body, err := readDecompressed(ctx, answer, codings, most, room)
	switch {
	case err != nil:
		return nil, explainBrokenBody(err, codings)
	case int64(len(body)) > most:
		return nil, limit.exceeded()
	}
	room.shrink(int64(cap(body)))
	return body, nil
}

// readDecompressed stops one byte past most.
func readDecompressed(ctx context.Context, answer *http.Response, codings []string, most int64, room *lease) ([]byte, error) {
	source := io.Reader(answer.Body)
	if slices.Contains(codings, "br") {
		// A small body is read first, so that it holds the room only while it is decoded.
		start, err := readUpTo(nil, source, smallBytes)
		if err == nil {
			err = room.reserve(ctx, most+brotliWindowBytes)
		}
		if err != nil {
			return nil, err
		}
		source = io.MultiReader(bytes.NewReader(start), source)
	}
	reader, err := decompress(source, codings)
	if err != nil {
		return nil, err
	}

	size := max(answer.ContentLength, 0)
	body, err := readUpTo(make([]byte, 0, min(size, smallBytes)+1), reader, min(most, smallBytes)+1)
	if err != nil || len(body) <= smallBytes {
		return body, err
	}
	if room.held == 0 {
		if err := room.reserve(ctx, most); err != nil {
			return nil, err
		}
	}
	return readUpTo(withCapacity(body, size+1), reader, most+1)
}

// readUpTo appends to data until it has size bytes or the reader ends. Unlike
// a bytes.Buffer, it never allocates more than that size.
func readUpTo(data []byte, reader io.Reader, size int64) ([]byte, error) {
	for int64(len(data)) < size {
		if len(data) == cap(data) {
			data = withCapacity(data, min(max(2*int64(len(data)), 1<<10), size))
		}
		count, err := reader.Read(data[len(data):min(int64(cap(data)), size)])
		data = data[:len(data)+count]
		if err == io.EOF {
			break
		}
		if err != nil {
			return nil, err
		}
	}
	return data, nil
}

func withCapacity(data []byte, capacity int64) []byte {
	if int64(cap(data)) >= capacity {
		return data
	}
	return append(make([]byte, 0, capacity), data...)
}
