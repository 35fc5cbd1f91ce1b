package controllers_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/internal/testguest"
)

// The manager accepts a rebuilt artifact only if it has the digest of the lost one.
var _ = DescribeTable("A source builds to the same bytes each time", func(language, code string) {
	source := builder.Source{Language: v1alpha1.Language(language), Code: []byte(code)}
	first, err := builder.Build(ctx, source)
	Expect(err).NotTo(HaveOccurred())
	Expect(builder.Build(ctx, source)).To(Equal(first))
},
	Entry("in TypeScript", "typescript", "export default (n: number) => { while (n > 0) n--; return n }"),
	Entry("in AssemblyScript", "assemblyscript", testguest.Add),
)
