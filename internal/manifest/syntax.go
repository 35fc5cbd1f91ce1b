package manifest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

// slip is a common cause of syntax errors, for which parsers have only vague words.
type slip struct{ pattern, remedy string }

const noComments = "JSON has no comments"

var (
	fence        = slip{"^```", "remove the Markdown code fence"}
	noBreakSpace = slip{"\u00a0", "replace the no-break space with a plain one"}

	// yamlSlips match a line.
	yamlSlips = []slip{fence, {`^ *\t`, "indent with spaces, not tabs"}, noBreakSpace}
	// jsonSlips match the text from the byte at fault, or from a comma before it.
	jsonSlips = []slip{
		fence,
		{"^" + noBreakSpace.pattern, noBreakSpace.remedy},
		{`^,\s*[\]}]`, "remove the comma after the last item"},
		{`^(,\s*)?(//|/\*|#)`, noComments},
		{`^(,\s*)?['‘’“”]`, `JSON's only quote is "`},
		{`^(,\s*)?(NaN|Infinity)`, "JSON has no NaN or Infinity"},
	}
)

// remedyFor returns the text to append to a parser's message, which is empty if no slip matches.
func remedyFor(slips []slip, texts ...string) string {
	for _, text := range texts {
		for _, slip := range slips {
			if regexp.MustCompile(slip.pattern).MatchString(text) {
				return "; " + slip.remedy
			}
		}
	}
	return ""
}

// yamlRemedy looks at a line, its neighbours and the first one, since the parser may name a line past the cause.
func yamlRemedy(text []byte, line int) string {
	lines := strings.Split("\n"+string(text)+"\n", "\n")
	line = min(max(line, 1), len(lines)-2)
	slips := yamlSlips
	// JSON allows tabs, and in YAML a comment is more likely a part of the code.
	if regexp.MustCompile(`^\s*[{/]`).Match(text) {
		slips = []slip{{`^\s*(//|/\*)`, noComments}, fence, noBreakSpace}
	}
	return remedyFor(slips, lines[line], lines[line-1], lines[line+1], lines[1])
}

// CheckJSON says where and why text is not one JSON value, or returns nil.
func CheckJSON(text []byte) error {
	if len(bytes.TrimSpace(text)) == 0 {
		return errors.New("it is empty")
	}
	if !utf8.Valid(text) {
		return errors.New("it is not UTF-8")
	}
	err := json.Unmarshal(text, new(json.RawMessage))
	syntax, ok := errors.AsType[*json.SyntaxError](err)
	if !ok {
		return err
	}
	before := text[:max(syntax.Offset-1, 0)]
	rest := text[len(before):]
	if bytes.HasSuffix(bytes.TrimSpace(before), []byte(",")) {
		rest = text[bytes.LastIndexByte(before, ','):]
	}
	return fmt.Errorf("line %d: %w%s", 1+bytes.Count(before, []byte("\n")), err, remedyFor(jsonSlips, string(rest)))
}
