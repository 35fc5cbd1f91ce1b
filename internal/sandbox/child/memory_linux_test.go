package child

import (
	"slices"
	"testing"
)

func TestParseStatm(t *testing.T) {
	const page, program = 4096, 100 * 4096
	for name, test := range map[string]struct {
		text  string
		want  footprint
		works bool
	}{
		"Linux":           {"9000 700 60 20 0 800 0\n", footprint{private: 640 * page, mapped: 800 * page}, true},
		"gVisor":          {"9000 700 0 0 0 0 0\n", footprint{private: 600 * page}, true},
		"gVisor, at rest": {"9000 70 0 0 0 0 0\n", footprint{}, true},
		"all zeros":       {"0 0 0 0 0 0 0\n", footprint{}, false},
		"empty":           {"", footprint{}, false},
	} {
		if got, works := parseStatm([]byte(test.text), page, program); got != test.want || works != test.works {
			t.Errorf("%s: got %+v, %t", name, got, works)
		}
	}
}

func TestLinuxIsFoundToApplyTheDataLimit(t *testing.T) {
	process := startProbe(t)
	defer process.Wait()
	if slices.ContainsFunc(process.Missing, func(name string) bool { return name != "Landlock" }) {
		t.Errorf("found %q missing", process.Missing)
	}
}

// The meter's ballast is larger than this, and must stay untouched.
func TestAChildStartsSmall(t *testing.T) {
	process := startProbe(t)
	defer process.Wait()
	if bytes := process.memory.base; bytes <= 0 || bytes > shadowFactor*8<<20 {
		t.Errorf("it starts with %d KiB", bytes>>10)
	}
}
