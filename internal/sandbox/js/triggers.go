package js

import (
	"regexp"
	"strings"
	"sync"
)

// The functions here tell from a script's text, as esbuild prints it, whether it may need a polyfill.

func mentions(words ...string) func(string) bool {
	return func(script string) bool {
		for _, word := range words {
			if strings.Contains(script, word) {
				return true
			}
		}
		return false
	}
}

// usesDates spares the scripts that only ask for the time.
func usesDates(script string) bool {
	return strings.Count(script, "Date") > strings.Count(script, "Date.now")+strings.Count(script, "new Date()).toISOString")
}

// makesPatterns looks for RegExp, and for a method that would make one of a string.
func makesPatterns(script string) bool {
	for _, call := range []string{".match(", ".matchAll(", ".search("} {
		if strings.Count(script, call) > strings.Count(script, call+"/") {
			return true
		}
	}
	return strings.Contains(script, "RegExp")
}

// usesNewRegExpFlags looks for a line such as RegExp(pattern, "dg"), which is
// also what the build makes of a literal with the d or v flag.
func usesNewRegExpFlags(script string) bool {
	for line := range strings.Lines(script) {
		_, arguments, _ := strings.Cut(line, "RegExp(")
		for _, argument := range strings.Split(arguments, `, "`)[1:] {
			flags, _, closed := strings.Cut(argument, `")`)
			if closed && strings.Trim(flags, "dgimsuvy") == "" && strings.ContainsAny(flags, "dv") {
				return true
			}
		}
	}
	return false
}

var plainComparison = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`localeCompare\([\w$.?]+(\(\))?\)`) })

// usesLocales spares the scripts that only compare in the default order, which goja has right.
func usesLocales(script string) bool {
	comparisons := strings.Count(script, "localeCompare")
	return strings.Contains(script, "toLocale") || comparisons > 0 && comparisons > len(plainComparison().FindAllStringIndex(script, -1))
}

// indentsWithEscapes looks for a last argument such as "\xA0" beside JSON.stringify.
func indentsWithEscapes(script string) bool {
	return strings.Contains(script, "JSON.stringify") && mentions(`, "\x`, `, "\u`)(script)
}
