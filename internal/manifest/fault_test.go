package manifest

import (
	"strings"
	"testing"
)

func TestPositionMapsInlineTextToTheFile(t *testing.T) {
	type position struct{ line, column int }
	for name, test := range map[string]struct {
		text     string
		in, want position
	}{
		"a literal block":  {function, position{2, 3}, position{9, 7}},
		"a later document": {foreign + "---\n" + function, position{1, 1}, position{12, 5}},
		"an item":          {inList(function), position{1, 1}, position{11, 7}},
		"past the end":     {function, position{3, 1}, position{9, 8}},
		"a folded block":   {strings.Replace(function, "|", ">", 1), position{1, 1}, position{}},
		"a quoted text":    {functionJSON, position{1, 1}, position{}},
	} {
		set, err := read(test.text)
		if err != nil {
			t.Fatal(err)
		}
		place, column, known := set.Position(&set.Functions[0], "spec.source", test.in.line, test.in.column)
		if got := (position{place.Line, column}); got != test.want || known != (test.want != position{}) {
			t.Errorf("%s: got %v, %t, want %v", name, got, known, test.want)
		}
	}
}
