package resident

import (
	"fmt"
	"os"
	"slices"
	"testing"
)

func TestOnlyPristineMappingsOfTheProgramAreShed(t *testing.T) {
	mapping := func(start int, mode, file string, anonymous, swap int) string {
		return fmt.Sprintf("%x-%x %s 00000000 fe:00 7     %s\nRss: 8 kB\nAnonymous: %d kB\nSwap: %d kB\nVmFlags: rd\n",
			start, start+1, mode, file, anonymous, swap)
	}
	smaps := mapping(0x10, "r-xp", "/my bin/davit", 0, 0) + mapping(0x20, "r--p", "/my bin/davit", 4, 0) +
		mapping(0x30, "r--p", "/my bin/davit", 0, 4) + mapping(0x40, "rw-p", "/my bin/davit", 0, 0) +
		mapping(0x50, "r-xp", "/lib/libc.so", 0, 0) + mapping(0x60, "r--p", "/my bin/davit", 0, 0)
	if got, want := untouchedMappings(smaps, "/my bin/davit"), []span{{0x10, 0x11}, {0x60, 0x61}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThisProgramHasMappingsToShedAndSurvivesIt(t *testing.T) {
	ShedStartup()
	program, _ := os.Executable()
	smaps, err := os.ReadFile("/proc/self/smaps")
	if err != nil || len(untouchedMappings(string(smaps), program)) == 0 {
		t.Errorf("found no mapping of %s: %v", program, err)
	}
}
