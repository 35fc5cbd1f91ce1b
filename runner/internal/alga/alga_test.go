package alga

import (
	"net/http/httptest"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"davit.dev/davit/internal/sandbox/guest"
)

func TestAbsentRequestFieldsAreNullOrEmpty(t *testing.T) {
	request := Request{Context: Context{TenantID: "shop", ExtensionID: "hook"}, HTTP: HTTP{Method: "GET", Path: "/a&b"}}
	NewWithT(t).Expect(string(request.Encode())).To(Equal(
		`{"context":{"request_id":null,"tenant_id":"shop","extension_id":"hook","version_id":null},` +
			`"http":{"method":"GET","path":"/a&b","query":{},"headers":{},"body_b64":null}}`))
}

func TestGuestsSeeNoCredentialOrHopByHopHeader(t *testing.T) {
	r := httptest.NewRequest("PUT", "http://runner/x?a=1&a=2&b=c+d", nil)
	r.Header = map[string][]string{
		"Authorization": {"Bearer token"}, "Proxy-Authorization": {"x"}, "Connection": {"close, X-Hop"}, "X-Hop": {"1"},
		"Accept": {"a", "b"}, "Cookie": {"a=1", "b=2"},
	}
	NewWithT(t).Expect(string(Request{HTTP: FromHTTP(r, "/x", []byte("hi"))}.Encode())).To(HaveSuffix(
		`"http":{"method":"PUT","path":"/x","query":{"a":"1","b":"c d"},` +
			`"headers":{"accept":"a, b","cookie":"a=1; b=2","host":"runner"},"body_b64":"aGk="}}`))
}

func TestResponses(t *testing.T) {
	for output, want := range map[string]string{
		`{"status":201,"headers":{"X-A":"b"},"body_b64":"aGk="}`:           `{"status":201,"headers":{"X-A":"b"},"body_b64":"aGk="}`,
		`{"status":204,"headers":null,"body_b64":null}`:                    `{"status":204,"headers":{},"body_b64":null}`,
		`{"body_b64":"aGk="}`:                                              `{"status":200,"headers":{},"body_b64":"aGk="}`,
		`{"headers":{"Content-Length":"9","transfer-encoding":"chunked"}}`: `{"status":200,"headers":{},"body_b64":null}`,
		`{"headers":{"a":1,"b":null,"c":["x"],"d":{},"e":1e999,"f":"g"}}`:  `{"status":200,"headers":{"a":"","b":"","c":"","d":"","e":"","f":"g"},"body_b64":null}`,
		`{"status":201.0}`: `{"status":201,"headers":{},"body_b64":null}`,
		`hi`:               `{"status":200,"headers":{},"body_b64":"aGk="}`,
		`[1]`:              `{"status":200,"headers":{},"body_b64":"WzFd"}`,
		`{"Status":1}`:     `{"status":200,"headers":{},"body_b64":"eyJTdGF0dXMiOjF9"}`,
	} {
		g := NewWithT(t)
		response, err := ParseResponse([]byte(output))
		g.Expect(err).To(BeNil(), output)
		g.Expect(string(response.Encode())).To(Equal(want), output)
	}
}

func TestInvalidResponsesNameTheirFault(t *testing.T) {
	for output, want := range map[string]string{
		`{"status":101}`:                "status must be",
		`{"status":200.5}`:              "status must be",
		`{"status":600}`:                "status must be",
		`{"status":"ok"}`:               "status must be",
		`{"headers":["a"]}`:             "object of strings",
		`{"headers":{"a":"b\r\nc: d"}}`: `header "a"`,
		`{"headers":{"Trailer:a":"b"}}`: `header "Trailer:a"`,
		`{"status":200,"body_b64":"!"}`: "base64",
		`{"status":200,"body_b64":[1]}`: "base64",
		`{"headers":{"a":"` + strings.Repeat("b", maxHeaderBytes) + `"}}`: "larger than 64 KiB",
	} {
		g := NewWithT(t)
		_, err := ParseResponse([]byte(output))
		g.Expect(err).To(MatchError(ContainSubstring(want)))
		g.Expect(err.Reason).To(Equal(guest.InvalidOutput))
	}
}
