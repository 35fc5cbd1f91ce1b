package outbound

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"syscall"
)

// explainNoResponse words the failures of a round trip that net/http leaves obscure.
// Those that are matched by their text have no exported type.
func explainNoResponse(err error) error {
	switch text := err.Error(); {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, syscall.ECONNRESET),
		errors.Is(err, syscall.EPIPE), strings.Contains(text, "server closed idle connection"):
		return fmt.Errorf("the server closed the connection before it answered (%w); "+
			"check the URL's scheme and port, and the server's log", err)
	case strings.Contains(text, "unsupported transfer encoding"), strings.Contains(text, "too many transfer encodings"):
		return finalf("the response has a Transfer-Encoding other than chunked; have the server send chunked or none (%w)", err)
	}
	return err
}

// explainBrokenBody words the failure to read a body that has these content codings.
func explainBrokenBody(err error, codings []string) error {
	switch {
	case !errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("reading the response: %w", err)
	case len(codings) == 0:
		return fmt.Errorf("reading the response: the server closed the connection before the body was complete (%w)", err)
	}
	return fmt.Errorf("reading the response: the body ends before its %s data is complete (%w); "+
		"if this server always does that, send Accept-Encoding: identity", strings.Join(slices.Compact(codings), " or "), err)
}
