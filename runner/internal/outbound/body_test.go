package outbound

import (
	"compress/gzip"
	"compress/zlib"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/andybalholm/brotli"

	"davit.dev/davit/internal/sandbox/guest"
)

func encoded(encoding, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		var compressor io.WriteCloser = gzip.NewWriter(w)
		switch encoding {
		case "deflate":
			compressor = zlib.NewWriter(w)
		case "br":
			compressor = brotli.NewWriter(w)
		}
		w.Header().Set("Content-Encoding", encoding)
		_, _ = io.WriteString(compressor, body)
		_ = compressor.Close()
	}
}

func TestTheLimitCountsDecompressedBytes(t *testing.T) {
	for _, size := range []int{2, smallBytes, smallBytes + 1, 5 * smallBytes} {
		body := strings.Repeat("1", size)
		for name, handler := range map[string]http.HandlerFunc{
			"sized": func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Content-Length", strconv.Itoa(size))
				answer(body)(w, r)
			},
			"chunked": func(w http.ResponseWriter, r *http.Request) {
				w.(http.Flusher).Flush()
				answer(body)(w, r)
			},
			"gzip":    encoded("gzip", body),
			"br":      encoded("br", body),
			"deflate": encoded("deflate", body),
		} {
			t.Run(fmt.Sprint(name, size), func(t *testing.T) {
				u := newUpstream(t, handler)
				u.options.ResponseMaxBytes = int64(size - 1)
				for _, headers := range []string{`"headers": {}`, `"headers": {"accept-encoding": "gzip, deflate"}`} {
					wantBody(t, u.call(fmt.Sprintf(`%s, "response_max_bytes": %d`, headers, size), guest.Request{}), body)
					wantError(t, u.call(headers, guest.Request{}), "exceeds configured max bytes")
				}
				wantError(t, u.do(fetchOf("http://allowed.test")), "exceeds configured max bytes")
			})
		}
	}
}

func TestATruncatedBodyIsAnError(t *testing.T) {
	u := newUpstream(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Length", "9")
		answer("1")(w, r)
	})
	wantError(t, u.call("", guest.Request{}), "unexpected EOF")
}
