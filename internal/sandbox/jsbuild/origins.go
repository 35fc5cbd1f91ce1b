package jsbuild

import (
	"regexp"
	"sort"
	"strings"
	"sync"
	"unicode"
	"unicode/utf16"

	"github.com/dop251/goja/file"
	"github.com/go-sourcemap/sourcemap"
)

// origins tells what the user wrote where linked code has a token.
type origins struct {
	script     *file.File
	lineStarts []int
	sourceMap  *sourcemap.Consumer
	source     [][]uint16
}

var lineBreak = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("\r\n|[\r\n\u2028\u2029]") })

// newOrigins takes esbuild's own map, for the code that follows header in script.
func newOrigins(script *file.File, sourceMap []byte, source string) (*origins, error) {
	consumer, err := sourcemap.Parse("", sourceMap)
	if err != nil {
		return nil, err
	}
	o := &origins{script: script, sourceMap: consumer}
	for _, match := range lineBreak().FindAllStringIndex(script.Source(), -1) {
		o.lineStarts = append(o.lineStarts, match[1])
	}
	for _, line := range lineBreak().Split(source, -1) {
		o.source = append(o.source, utf16.Encode([]rune(line)))
	}
	return o, nil
}

// at returns the rest of the line in the user's source that the token at idx comes from, if any.
func (o *origins) at(idx file.Idx) []uint16 {
	offset := int(idx) - o.script.Base()
	row := sort.SearchInts(o.lineStarts, offset+1)
	if row == 0 {
		return nil
	}
	column := 0
	for _, char := range o.script.Source()[o.lineStarts[row-1]:offset] {
		column += utf16.RuneLen(char)
	}
	source, _, row, column, ok := o.sourceMap.Source(row, column)
	if !ok || !strings.HasPrefix(source, userNamespace+":") || row > len(o.source) || column > len(o.source[row-1]) {
		return nil
	}
	return o.source[row-1][column:]
}

// word returns the word that the token at idx comes from.
func (o *origins) word(idx file.Idx) string {
	word, _ := cutWord(o.at(idx))
	return word
}

// cutWord returns the word that opens text, and what follows the spaces after it.
func cutWord(text []uint16) (word string, rest []uint16) {
	rest = text
	for len(rest) > 0 && isWordPart(rune(rest[0])) {
		rest = rest[1:]
	}
	word = string(utf16.Decode(text[:len(text)-len(rest)]))
	for len(rest) > 0 && unicode.IsSpace(rune(rest[0])) {
		rest = rest[1:]
	}
	return word, rest
}

func isWordPart(char rune) bool {
	return char == '_' || char == '$' || unicode.IsLetter(char) || unicode.IsDigit(char)
}
