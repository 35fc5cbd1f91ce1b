package artifact

import (
	"errors"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"davit.dev/davit/internal/names"
)

func TestALoadFailureIsShortAndHoldsNoSignature(t *testing.T) {
	g := NewWithT(t)
	failure := NewLoadFailure("f-1", errors.New(`Get "https://s3.example/blob?Signature=abc": why? `+strings.Repeat("é", 1000)))
	g.Expect(failure.Cause).To(HavePrefix(`Get "https://s3.example/blob": why? é`))
	g.Expect(len(failure.Cause)).To(BeNumerically("<=", maxCauseBytes))
	g.Expect(LoadFailureIn(map[string]string{names.AnnotationLoadFailure: failure.Annotation()})).To(Equal(failure))
	g.Expect(LoadFailureIn(map[string]string{names.AnnotationLoadFailure: `{"record":"f-1","cause":1}`})).To(BeZero())
}
