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
	account := NewBodies(32<<20, 0).For("a")
	for _, announced := range []bool{true, false} {
		for _, size := range []int{0, 1, smallBody, smallBody + 1, 100_000, maxBodyBytes} {
			body, refusal := account.Read(post(size, announced))
			g.Expect(refusal).To(BeNil())
			g.Expect(bytes.Count(body, []byte("x"))).To(Equal(size))
			account.Release(body)
		}
		_, refusal := account.Read(post(maxBodyBytes+1, announced))
		g.Expect(refusal.Status).To(Equal(413))
		g.Expect(account.bodies.requests.total).To(BeZero())
	}
}

func TestASpentBudgetRefusesOnlyLargeBodies(t *testing.T) {
	g := NewWithT(t)
	account := NewBodies(100_000, 0).For("a")
	first, refusal := account.Read(post(100_000, true))
	g.Expect(refusal).To(BeNil())

	_, refusal = account.Read(post(50_000, true))
	g.Expect(refusal.Status).To(Equal(429))
	_, refusal = account.Read(post(smallBody, true))
	g.Expect(refusal).To(BeNil())

	account.Release(first)
	_, refusal = account.Read(post(50_000, true))
	g.Expect(refusal).To(BeNil())
}

func TestABrokenUploadHoldsNothing(t *testing.T) {
	g := NewWithT(t)
	account := NewBodies(1<<20, 0).For("a")
	broken := io.MultiReader(bytes.NewReader(make([]byte, 50_000)), iotest.ErrReader(io.ErrUnexpectedEOF))
	_, refusal := account.Read(httptest.NewRequest("POST", "/", broken))
	g.Expect(refusal.Status).To(Equal(400))
	g.Expect(account.bodies.requests.total).To(BeZero())
}

func TestOneAccountLeavesRoomForAnother(t *testing.T) {
	g := NewWithT(t)
	bodies := NewBodies(1_000_000, 0)
	admitted := 0
	for range 20 {
		if _, refusal := bodies.For("greedy").Read(post(100_000, true)); refusal == nil {
			admitted++
		}
	}
	g.Expect(admitted).To(Equal(5))
	_, refusal := bodies.For("modest").Read(post(400_000, true))
	g.Expect(refusal).To(BeNil())
}
