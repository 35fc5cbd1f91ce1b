package differential

import (
	"os"
	"strings"
	"testing"
)

// TestExamples compares programs that once differed. Each is a paragraph of the file, under a comment that names it.
func TestExamples(t *testing.T) {
	text, err := os.ReadFile("testdata/examples.js")
	if err != nil {
		t.Fatal(err)
	}
	c := newComparison(t)
	for example := range strings.SplitSeq(string(text), "\n\n") {
		name, program, _ := strings.Cut(strings.TrimPrefix(example, "// "), "\n")
		t.Run(name, func(t *testing.T) {
			if report, want := c.difference(program); report != "" {
				t.Error(report)
			} else if !strings.HasPrefix(want, `["`) {
				t.Errorf("the example logs nothing to compare: %s", want)
			}
		})
	}
}
