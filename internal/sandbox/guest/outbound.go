package guest

// RequestKind tells the two ways out of a guest apart.
type RequestKind uint8

const (
	// KindEndpoint is JavaScript's endpoint(name, options).
	KindEndpoint RequestKind = iota
	// KindFetch is the alga ABI's http_fetch.
	KindFetch
)

// Request is an outbound call that a guest asks its host to make. Nothing in
// it is trusted.
type Request struct {
	Kind    RequestKind
	Headers map[string]string
	Body    Body

	// For KindEndpoint.
	Endpoint  string
	URLParams map[string]string
	Queries   map[string]string

	// For KindFetch.
	Method string
	URL    string
}

// Size returns how many bytes of text and data the Request holds.
func (r *Request) Size() int {
	size := len(r.Body.Data) + len(r.Endpoint) + len(r.Method) + len(r.URL)
	for _, pairs := range [...]map[string]string{r.Headers, r.URLParams, r.Queries} {
		for key, value := range pairs {
			size += len(key) + len(value)
		}
	}
	return size
}

// Reply is the outcome of a Request. One that failed after the upstream had
// answered has both an Err and a Status, and as much of the rest as was read.
type Reply struct {
	ID      uint32
	Status  int
	Headers map[string]string
	// Cookies holds the values of Set-Cookie one by one, as commas cannot part them again.
	Cookies []string
	Body    Body
	// Err has the reason EgressDenied for a refused host, and GuestError for
	// every other failure.
	Err *Error
	// Release, if set, gives back the room that the Reply takes in the parent's
	// memory. The parent calls it once, when the worker has no more use for it.
	Release func()
}

// BodyType says which kind of guest value a Body holds.
type BodyType uint8

const (
	// BodyNone is an omitted request body or an empty response body.
	BodyNone BodyType = iota
	// BodyJSON is the JSON text of a value; in a Request, never of a string.
	BodyJSON
	// BodyText is a string, as unquoted UTF-8.
	BodyText
	// BodyBytes is raw bytes.
	BodyBytes
)

// Body is the payload of a Request or a Reply.
type Body struct {
	Type BodyType
	Data []byte
}
