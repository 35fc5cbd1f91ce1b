package buildkey

import "testing"

func TestAKeyFollowsAllThatDecidesABuild(t *testing.T) {
	first := Build{Language: "typescript", Code: []byte("a")}
	key := first.Key()
	if again := first.Key(); again != key || len(key) != 64 || !SameSource(key, again) {
		t.Errorf("one build has the keys %s and %s", key, again)
	}
	for change, test := range map[string]struct {
		build      Build
		sameSource bool
	}{
		"code":     {Build{Language: "typescript", Code: []byte("b")}, false},
		"language": {Build{Language: "assemblyscript", Code: []byte("a")}, false},
		"origin":   {Build{Language: "typescript", Code: []byte("a"), Origin: "x"}, false},
		"store":    {Build{Language: "typescript", Code: []byte("a"), Store: "x"}, true},
	} {
		if other := test.build.Key(); other == key || SameSource(key, other) != test.sameSource {
			t.Errorf("another %s turned %s into %s", change, key, other)
		}
	}
	if SameSource("", "") || SameSource(key, "") {
		t.Error("a missing key stands for a source")
	}
}
