package salvage

import (
	"bufio"
	"bytes"
	"io"
	"net/http"
	"strings"

	"k8s.io/client-go/rest"

	"davit.dev/davit/api/v1alpha1"
)

// How deeply the objects lie in each shape of answer.
const (
	depthAlone   = 1 // {...}
	depthInEvent = 2 // {"object": {...}}
	depthInList  = 3 // {"items": [{...}]}
)

// Config returns a copy of config whose clients get Davit's kinds repaired.
// Apply it once: a second repair would take a Fault for a stored one, and remove it.
func Config(config *rest.Config) *rest.Config {
	config = rest.CopyConfig(config)
	config.Wrap(func(next http.RoundTripper) http.RoundTripper { return transport{next} })
	return config
}

// transport works below client-go, whose framing of a watch already fails on a deep object.
type transport struct{ next http.RoundTripper }

// WrappedRoundTripper lets client-go reach the connections.
func (t transport) WrappedRoundTripper() http.RoundTripper { return t.next }

func (t transport) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := t.next.RoundTrip(request)
	if err != nil || response.StatusCode >= http.StatusMultipleChoices ||
		!strings.HasPrefix(response.Header.Get("Content-Type"), "application/json") {
		return response, err
	}
	if kind, depth, ours := shapeOf(request); ours {
		response.ContentLength = -1
		response.Header.Del("Content-Length")
		response.Body = &body{Closer: response.Body, source: bufio.NewReader(response.Body), kind: kind, depth: depth}
	}
	return response, nil
}

// shapeOf says which kind the answer to a request holds, and how deeply.
func shapeOf(request *http.Request) (_ kind, depth int, ours bool) {
	_, path, _ := strings.Cut(request.URL.Path, "/apis/"+v1alpha1.GroupVersion.String()+"/")
	segments := strings.Split(path, "/")
	if segments[0] == "namespaces" && len(segments) > 2 {
		segments = segments[2:]
	}
	found, ours := kinds[segments[0]]
	switch {
	case request.URL.Query().Get("watch") == "true":
		return found, depthInEvent, ours
	case len(segments) == 1 && request.Method != http.MethodPost:
		return found, depthInList, ours
	}
	return found, depthAlone, ours
}

// body passes an answer on, holding back one object at a time to repair it.
type body struct {
	io.Closer
	source *bufio.Reader
	kind   kind
	depth  int

	scan   scanner
	object []byte
	ready  bytes.Buffer
}

func (b *body) Read(into []byte) (int, error) {
	for b.ready.Len() == 0 {
		// A watch must not wait for more than has come.
		if _, err := b.source.Peek(1); err != nil {
			if err == io.EOF && b.object != nil {
				err = io.ErrUnexpectedEOF
			}
			return 0, err
		}
		arrived, _ := b.source.Peek(b.source.Buffered())
		b.take(arrived)
		_, _ = b.source.Discard(len(arrived)) // They are buffered.
	}
	return b.ready.Read(into)
}

func (b *body) take(arrived []byte) {
	for _, char := range arrived {
		b.scan.step(char)
		switch {
		case b.scan.depth >= b.depth:
			b.object = append(b.object, char)
		case b.object != nil:
			b.ready.Write(b.kind.repair(append(b.object, char)))
			b.object = nil
		default:
			b.ready.WriteByte(char)
		}
	}
}
