package jsbuild

import "testing"

func TestCountColumnsFromOne(t *testing.T) {
	for mappings, want := range map[string]string{
		"AAAA,EAAE;;EACD": "CAAC,EAAE;;GACD",
		";eAAe":           ";gBAAgB", // 15 takes one digit, 16 takes two
		"+fAgB+f":         "ggBAgBggB",
	} {
		if got := countColumnsFromOne(mappings); got != want {
			t.Errorf("%s became %s, want %s", mappings, got, want)
		}
	}
}
