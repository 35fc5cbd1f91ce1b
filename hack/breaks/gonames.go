package main

import (
	"regexp"
	"strings"
)

// unimportable matches apidiff's lines on the folders that hold programs and tests.
var unimportable = regexp.MustCompile(`^(\./|package davit\.dev/davit/)(cmd|examples|hack|test)[/.:]`)

// goChanges reads the report of apidiff -m -incompatible, which exits with 0 whatever it finds.
func goChanges(report string) (found changes) {
	for line := range strings.Lines(report) {
		if line = strings.TrimPrefix(strings.TrimSpace(line), "- "); line != "" && !unimportable.MatchString(line) {
			found.broke("Go", "%s", line)
		}
	}
	return found
}
