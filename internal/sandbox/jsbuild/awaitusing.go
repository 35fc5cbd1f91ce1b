package jsbuild

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf16"

	"davit.dev/davit/internal/sandbox/guest"
)

// esbuild refuses "for (await using x = r; ;)", which the standard allows. Such a
// head passes through it as a "using" of the same length, with one more variable.
const (
	awaitUsing          = "await using "
	disguisedAwaitUsing = "using $ω$=0,"
)

var printedDisguise = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`for \(using \$\\u03C9\$\d* = 0, `) })

// disguiseAwaitUsing disguises the heads that esbuild has refused, and reports whether there were any.
func disguiseAwaitUsing(source string, refusals []guest.Diagnostic) (string, bool) {
	starts, found := []int{0}, false
	for _, match := range lineBreak().FindAllStringIndex(source, -1) {
		starts = append(starts, match[1])
	}
	for _, at := range slices.Backward(refusals) {
		if at.Message != `"await using" declarations are not allowed here` {
			continue
		}
		offset := starts[at.Line-1]
		offset += len(string(utf16.Decode(utf16.Encode([]rune(source[offset:]))[:at.Column-1])))
		if rest, ok := strings.CutPrefix(source[offset:], awaitUsing); ok {
			source, found = source[:offset]+disguisedAwaitUsing+rest, true
		}
	}
	return source, found
}

func revealAwaitUsing(code string) string {
	if !strings.Contains(code, "for (using $") {
		return code
	}
	return printedDisguise().ReplaceAllStringFunc(code, func(disguise string) string {
		const head = "for (" + awaitUsing
		return head + strings.Repeat(" ", len(disguise)-len(head))
	})
}
