package builds

import (
	"slices"
	"testing"
)

func TestAFreeSlotGoesToTheNamespaceThatHasLeast(t *testing.T) {
	lane := newLane(Limits{Total: 3, PerNamespace: 2})
	var called []string
	tickets := map[string]*ticket{}
	for _, name := range []string{"a1", "a2", "a3", "a4", "b1", "b2", "b3", "c1", "d1"} {
		tickets[name] = lane.join(name[:1], func() { called = append(called, name) })
		if want := name != "a1" && name != "a2" && name != "b1"; tickets[name].waits() != want {
			t.Fatalf("%s waits: %t", name, !want)
		}
	}
	for _, name := range []string{"b2", "a1", "a2", "b1", "c1", "d1", "a3", "a4", "b3"} {
		tickets[name].leave()
	}
	if want := []string{"c1", "a3", "b3", "d1", "a4"}; !slices.Equal(called, want) || len(lane.shares) > 0 {
		t.Errorf("called %v, want %v; %d namespaces are left", called, want, len(lane.shares))
	}
}

func TestInheritedBuildsCountEvenBeyondTheLimit(t *testing.T) {
	lane := newLane(Limits{Total: 1, PerNamespace: 1})
	first, second := lane.occupy("a"), lane.occupy("b")
	next := lane.join("c", func() {})
	if first.leave(); !next.waits() {
		t.Error("a build started while the lane was full")
	}
	if second.leave(); next.waits() {
		t.Error("a build waits in an empty lane")
	}
}
