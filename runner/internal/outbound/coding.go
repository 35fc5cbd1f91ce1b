package outbound

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/andybalholm/brotli"
)

const (
	maxCodings = 5
	// brotliWindowBytes is what a Brotli decoder may allocate, however little it reads.
	brotliWindowBytes = 16 << 20
)

// takeCodings returns the content codings of a response, the last applied first, and
// removes the headers that describe the encoded body. If one is unknown, it leaves all.
func takeCodings(answer *http.Response) ([]string, error) {
	var codings []string
	for _, line := range answer.Header.Values("Content-Encoding") {
		for coding := range strings.SplitSeq(strings.ToLower(line), ",") {
			switch coding = strings.TrimSpace(coding); coding {
			case "", "identity":
			case "gzip", "x-gzip", "deflate", "br":
				if len(codings) == maxCodings || coding == "br" && slices.Contains(codings, coding) {
					return nil, finalf("the response has too many content codings: more than %d, or br twice", maxCodings)
				}
				codings = slices.Insert(codings, 0, coding)
			default:
				return nil, nil
			}
		}
	}
	answer.Header.Del("Content-Encoding")
	if len(codings) > 0 {
		answer.Header.Del("Content-Length")
		answer.ContentLength = -1
	}
	return codings, nil
}

func decompress(body io.Reader, codings []string) (io.Reader, error) {
	for _, coding := range codings {
		// Layers that expand to ever more empty blocks would never reach the body's limit.
		source := bufio.NewReader(io.LimitReader(body, 2*maxBodyBytes))
		start, err := source.Peek(2)
		switch {
		case len(start) == 0 && errors.Is(err, io.EOF):
			return source, nil
		case err != nil && !errors.Is(err, io.EOF):
		case coding == "br":
			body, err = brotli.NewReader(source), nil
		case coding != "deflate":
			body, err = newGzipReader(source)
		case hasZlibFrame(start):
			body, err = zlib.NewReader(source)
		default:
			body, err = flate.NewReader(source), nil
		}
		if err != nil {
			return nil, err
		}
	}
	return body, nil
}

// hasZlibFrame tells deflate as it is specified from the bare kind that some servers send.
func hasZlibFrame(start []byte) bool {
	return len(start) == 2 && start[0]&0x0f == 8 && (int(start[0])<<8|int(start[1]))%31 == 0
}

// gzipReader reads every member of a gzip stream, and ignores padding after the last.
type gzipReader struct {
	member *gzip.Reader
	source *bufio.Reader
}

func newGzipReader(source *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(source)
	if err != nil {
		return nil, err
	}
	member.Multistream(false)
	return gzipReader{member: member, source: source}, nil
}

func (g gzipReader) Read(buffer []byte) (int, error) {
	for {
		count, err := g.member.Read(buffer)
		if !errors.Is(err, io.EOF) {
			return count, err
		}
		if next, err := g.source.Peek(2); !bytes.Equal(next, []byte{0x1f, 0x8b}) {
			if err == nil {
				err = io.EOF
			}
			return count, err
		}
		err = g.member.Reset(g.source)
		g.member.Multistream(false)
		if count > 0 || err != nil {
			return count, err
		}
	}
}
