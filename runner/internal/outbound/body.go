package outbound

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"davit.dev/davit/internal/sandbox/guest"
)

// maxBodyBytes is the most that a worker accepts, whatever an endpoint allows.
const maxBodyBytes = guest.MaxPayloadBytes

// readBody returns the decompressed body, if it has at most limit bytes.
func readBody(ctx context.Context, answer *http.Response, limit int64, room *lease) ([]byte, error) {
	reader, err := decompress(answer)
	if errors.Is(err, io.EOF) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("decompressing the response: %w", err)
	}
	if answer.ContentLength > limit {
		return nil, tooLarge(limit)
	}
	if answer.ContentLength > 0 {
		limit = answer.ContentLength
	}

	var body bytes.Buffer
	_, err = body.ReadFrom(io.LimitReader(reader, min(limit, smallBytes)+1))
	if err == nil && body.Len() > smallBytes {
		if err := room.reserve(ctx, limit); err != nil {
			return nil, err
		}
		body.Grow(max(int(answer.ContentLength)-body.Len(), 0) + bytes.MinRead)
		_, err = body.ReadFrom(io.LimitReader(reader, limit+1-int64(body.Len())))
	}
	if err != nil {
		return nil, fmt.Errorf("reading the response: %w", err)
	}
	if int64(body.Len()) > limit {
		return nil, tooLarge(limit)
	}
	return body.Bytes(), nil
}

func tooLarge(limit int64) error {
	return finalf("response body exceeds configured max bytes (%d); ask for less or raise the limit", limit)
}

// decompress undoes what net/http leaves alone when a request sets its own
// Accept-Encoding. An encoding that it does not know keeps its header.
func decompress(answer *http.Response) (reader io.Reader, err error) {
	switch strings.ToLower(headerText(answer.Header.Values("Content-Encoding")...)) {
	case "gzip", "x-gzip":
		reader, err = gzip.NewReader(answer.Body)
	case "deflate":
		reader, err = zlib.NewReader(answer.Body)
	case "identity":
		reader = answer.Body
	default:
		return answer.Body, nil
	}
	answer.Header.Del("Content-Encoding")
	answer.Header.Del("Content-Length")
	answer.ContentLength = -1
	return reader, err
}

// discard reads an unwanted body of known, small size, so that its connection can be used again.
func discard(answer *http.Response) {
	if answer.ContentLength > 0 && answer.ContentLength <= smallBytes {
		_, _ = io.CopyN(io.Discard, answer.Body, smallBytes)
	}
}
