package httpio

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/iotest"

	. "github.com/onsi/gomega"
)

func post(size int, announced bool) *http.Request {
	r := httptest.NewRequest("POST", "/", bytes.NewReader(bytes.Repeat([]byte("x"), size)))
	if !announced {
		r.ContentLength = -1
	}
	return r
}

func TestBodiesUpToTheLimitAreReadWhole(t *testing.T) {
	g := NewWithT(t)
	bodies := NewBodies(32 << 20)
	for _, announced := range []bool{true, false} {
		for _, size := range []int{0, 1, smallBody, smallBody + 1, 100_000, MaxBodyBytes} {
			body, refusal := bodies.Read(post(size, announced))
			g.Expect(refusal).To(BeNil())
			g.Expect(bytes.Count(body, []byte("x"))).To(Equal(size))
			bodies.Release(body)
		}
		_, refusal := bodies.Read(post(MaxBodyBytes+1, announced))
		g.Expect(refusal.Status).To(Equal(413))
		g.Expect(bodies.held.Load()).To(BeZero())
	}
}

func TestASpentBudgetRefusesOnlyLargeBodies(t *testing.T) {
	g := NewWithT(t)
	bodies := NewBodies(100_000)
	first, refusal := bodies.Read(post(100_000, true))
	g.Expect(refusal).To(BeNil())

	_, refusal = bodies.Read(post(50_000, true))
	g.Expect(refusal.Status).To(Equal(429))
	_, refusal = bodies.Read(post(smallBody, true))
	g.Expect(refusal).To(BeNil())

	bodies.Release(first)
	_, refusal = bodies.Read(post(50_000, true))
	g.Expect(refusal).To(BeNil())
}

func TestABrokenUploadHoldsNothing(t *testing.T) {
	g := NewWithT(t)
	bodies := NewBodies(1 << 20)
	broken := io.MultiReader(bytes.NewReader(make([]byte, 50_000)), iotest.ErrReader(io.ErrUnexpectedEOF))
	_, refusal := bodies.Read(httptest.NewRequest("POST", "/", broken))
	g.Expect(refusal.Status).To(Equal(400))
	g.Expect(bodies.held.Load()).To(BeZero())
}
