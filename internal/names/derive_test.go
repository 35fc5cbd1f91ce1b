package names

import (
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/util/validation"
)

func TestShortNamesStayReadable(t *testing.T) {
	if got := Child("greet", "1a2b3c"); got != "greet-1a2b3c" {
		t.Errorf("Child = %q", got)
	}
	if got := LabelValue("greet.v2"); got != "greet.v2" {
		t.Errorf("LabelValue = %q", got)
	}
}

func TestEveryLegalNameGivesLegalAndDistinctResults(t *testing.T) {
	var parents []string
	for length := 1; length <= 251; length++ {
		stem := strings.Repeat("a", length)
		parents = append(parents, stem, stem+".b", stem+"-b")
	}
	seen := map[string]string{}
	for _, parent := range parents {
		results := []string{Child(parent, "x"), Child(parent, strings.Repeat("y", 40)), LabelValue(parent)}
		faults := append(validation.IsDNS1123Label(results[0]), validation.IsDNS1123Label(results[1])...)
		if faults = append(faults, validation.IsValidLabelValue(results[2])...); len(faults) > 0 {
			t.Errorf("%q gives %q: %v", parent, results, faults)
		}
		for _, result := range results {
			if other, taken := seen[result]; taken {
				t.Errorf("%q and %q both give %q", other, parent, result)
			}
			seen[result] = parent
		}
	}
}
