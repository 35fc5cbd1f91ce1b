package pool_test

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/andybalholm/brotli"
)

// reply answers with headers that are given as names and values in turn. In a
// value, {host} is the server's own and {twin} is the URL of another origin.
func reply(status int, body string, headers ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		twin, _ := r.Context().Value(twinKey{}).(string)
		fill := strings.NewReplacer("{host}", r.Host, "{twin}", twin)
		for i := 0; i < len(headers); i += 2 {
			w.Header().Add(headers[i], fill.Replace(headers[i+1]))
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// echo describes the request in a header, which the answer to a HEAD has too.
func echo(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	seen := []string{r.Method, r.RequestURI, string(body)}
	for _, name := range []string{"Content-Type", "Content-Language", "Authorization", "X-Key", "Referer"} {
		if values := r.Header.Values(name); values != nil {
			seen = append(seen, fmt.Sprintf("%s=%+q", name, values))
		}
	}
	w.Header().Set("X-Seen", strings.Join(strings.Fields(strings.Join(seen, " ")), " "))
}

// raw writes the bytes of an HTTP/1 response, and hangs up.
func raw(text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		conn, _, _ := w.(http.Hijacker).Hijack()
		_, _ = io.WriteString(conn, text)
		_ = conn.Close()
	}
}

func inTurn(steps ...http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		for _, step := range steps {
			step(w, r)
		}
	}
}

func flush(w http.ResponseWriter, _ *http.Request) { w.(http.Flusher).Flush() }

func abort(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

// compress applies each coding in turn. "raw" is deflate without zlib's frame.
func compress(text string, codings ...string) string {
	for _, coding := range codings {
		var packed bytes.Buffer
		var writer io.WriteCloser
		switch coding {
		case "gzip":
			writer = gzip.NewWriter(&packed)
		case "deflate":
			writer = zlib.NewWriter(&packed)
		case "raw":
			writer, _ = flate.NewWriter(&packed, flate.DefaultCompression)
		case "br":
			writer = brotli.NewWriter(&packed)
		}
		_, _ = io.WriteString(writer, text)
		_ = writer.Close()
		text = packed.String()
	}
	return text
}
