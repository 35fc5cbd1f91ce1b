package formurl

import (
	"slices"
	"testing"
)

func TestEncodeKeepsOrderAndFollowsTheStandard(t *testing.T) {
	got := Encode([]Pair{{"z", "a b+~*-._"}, {"a&", "é%2A"}, {"", ""}})
	if want := "z=a+b%2B%7E*-._&a%26=%C3%A9%252A&="; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDecodeKeepsWhatIsNoEscape(t *testing.T) {
	got := Decode("a=%41%4%zz%&&b;c&d==+")
	if want := []Pair{{"a", "A%4%zz%"}, {"b;c", ""}, {"d", "= "}}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add("a&b=c", "%2A~ +\xff")
	f.Fuzz(func(t *testing.T, name, value string) {
		pairs := []Pair{{name, value}, {value, name}}
		if got := Decode(Encode(pairs)); !slices.Equal(got, pairs) {
			t.Errorf("%q came back as %q", pairs, got)
		}
	})
}
