package offline

import (
	"regexp"
	"strconv"
	"strings"

	"davit.dev/davit/internal/sandbox/guest"
)

// ParseDiagnostics splits a compiler's text at each line that starts with a file, a line and a column.
func ParseDiagnostics(text string) (diagnostics []guest.Diagnostic) {
	located := regexp.MustCompile(`^(\S.*?):(\d+):(\d+): (.*)`)
	for part := range strings.SplitSeq(strings.TrimRight(text, "\n"), "\n") {
		if match := located.FindStringSubmatch(part); match != nil {
			line, _ := strconv.Atoi(match[2])
			column, _ := strconv.Atoi(match[3])
			diagnostics = append(diagnostics, guest.Diagnostic{File: match[1], Line: line, Column: column, Message: match[4]})
		} else if len(diagnostics) > 0 {
			diagnostics[len(diagnostics)-1].Message += "\n" + part
		} else {
			diagnostics = append(diagnostics, guest.Diagnostic{Message: part})
		}
	}
	return diagnostics
}
