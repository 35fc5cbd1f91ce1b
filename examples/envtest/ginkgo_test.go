package example

import (
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestSpecs(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Example")
}

var _ = Describe("greet", func() {
	const namespace = "specs"

	BeforeEach(func(ctx SpecContext) {
		davit.Stub(namespace, "crm.example.com", crm())
		Expect(davit.Apply(ctx, namespace, tenant)).To(Succeed())
		Expect(davit.Apply(ctx, namespace, contact)).To(Succeed())
	})

	It("greets a contact by name", func(ctx SpecContext) {
		Expect(davit.Run(ctx, namespace, "greet", `{"id": "7"}`)).To(MatchJSON(`{"greeting": "Hello, Ada"}`))
	})

	It("fails for a contact that the CRM does not know", func(ctx SpecContext) {
		Expect(davit.Run(ctx, namespace, "greet", `{"id": "8"}`)).Error().To(MatchError(ContainSubstring("HTTP status 404")))
	})
})
