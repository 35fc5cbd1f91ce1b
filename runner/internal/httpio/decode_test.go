package httpio

import (
	"bytes"
	"compress/gzip"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

func compressed(text, charset string) *http.Request {
	var body bytes.Buffer
	writer := gzip.NewWriter(&body)
	_, _ = writer.Write([]byte(text))
	_ = writer.Close()
	r := httptest.NewRequest("POST", "/", &body)
	r.Header = http.Header{"Content-Encoding": {"gzip"}, "Content-Type": {"text/plain; charset=" + charset}}
	return r
}

func TestTheBudgetCountsDecodedBytesAndGetsThemAllBack(t *testing.T) {
	g := NewWithT(t)
	account := NewBodies(1<<20, 0).For("a")
	for name, test := range map[string]struct {
		request       *http.Request
		status, bytes int
	}{
		"gzip":                  {compressed(strings.Repeat("x", 100_000), "utf-8"), 0, 100_000},
		"a mark":                {compressed("\uFEFF"+strings.Repeat("x", 100_000), "utf-8"), 0, 100_000},
		"text that grows":       {compressed(strings.Repeat("\xa4", 5000), "l9"), 0, 15_000},
		"text that shrinks":     {compressed(strings.Repeat("x\x00", 5000), "utf-16le"), 0, 5000},
		"no room to decompress": {compressed(strings.Repeat("x", 2<<20), "utf-8"), 429, 0},
		"no room to transcode":  {compressed(strings.Repeat("\xa4", 400_000), "l9"), 429, 0},
		"invalid text":          {compressed(strings.Repeat("\xa4", 100_000), "utf-8"), 400, 0},
		"UTF-16 unannounced":    {compressed(strings.Repeat("x\x00", 50_000), "utf-8"), 400, 0},
		"an unknown charset":    {compressed(strings.Repeat("\xa4", 100_000), "klingon"), 415, 0},
	} {
		g.Expect(IsSmall(test.request)).To(BeFalse(), name)
		body, refusal := account.ReadText(test.request)
		if test.status == 0 {
			g.Expect(refusal).To(BeNil(), name)
		} else {
			g.Expect(refusal).To(HaveField("Status", test.status), name)
		}
		g.Expect(len(body)).To(Equal(test.bytes), name)
		if test.bytes > smallBody {
			g.Expect(account.bodies.requests.total).To(BeNumerically(">=", test.bytes), name)
		}
		account.Release(body)
		g.Expect(account.bodies.requests.total).To(BeZero(), name)
	}
}

func TestPlainTextCostsOnlyItsBuffer(t *testing.T) {
	account, text := NewBodies(0, 0).For("a"), strings.NewReader(`{"name":"Zoë"}`)
	r := httptest.NewRequest("POST", "/", text)
	r.Header.Set("Content-Type", "application/json; charset=UTF-8")
	NewWithT(t).Expect(testing.AllocsPerRun(100, func() {
		text.Reset(`{"name":"Zoë"}`)
		_, _ = account.ReadText(r)
	})).To(Equal(1.0))
}
