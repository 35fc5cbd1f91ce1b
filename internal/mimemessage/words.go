package mimemessage

import (
	"fmt"
	"io"
	"mime"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"
)

const (
	encodedWord  = `=\?[^?\s]+\?[bBqQ]\?[^?]*\?=`
	quotedString = `"(?:[^"\\]|\\.)*"`
)

func isPrintable(text string) bool {
	return !strings.ContainsFunc(text, func(char rune) bool { return char > '~' || char < ' ' && char != '\t' })
}

// needsEncoding also holds for text that a reader would take for an encoded word.
func needsEncoding(text string) bool {
	_, after, opens := strings.Cut(text, "=?")
	return !isPrintable(text) || opens && strings.Contains(after, "?=")
}

// encodeWords Q-encodes text in words of at most room bytes, where that is possible. mime.QEncoding
// would pass over ASCII text, and leave in the commas and quotes that end a name in an address.
func encodeWords(text string, room int) string {
	const opening, closing = "=?UTF-8?Q?", "?="
	var words strings.Builder
	length := 0
	for _, char := range text {
		encoded := string(char)
		switch {
		case char == ' ':
			encoded = "_"
		case 'a' <= char && char <= 'z', 'A' <= char && char <= 'Z', '0' <= char && char <= '9', strings.ContainsRune("!*+-/", char):
		default:
			encoded = "=" + strings.ReplaceAll(fmt.Sprintf("% X", encoded), " ", "=")
		}
		if length > 0 && len(opening)+length+len(encoded)+len(closing) > room {
			words.WriteString(closing + " " + opening)
			length, room = 0, foldedLine-len(" ")
		}
		words.WriteString(encoded)
		length += len(encoded)
	}
	return opening + words.String() + closing
}

func decodeWords(text string) string {
	decoder := mime.WordDecoder{CharsetReader: func(label string, word io.Reader) (io.Reader, error) {
		data, _ := io.ReadAll(word)           // it is in memory
		label, _, _ = strings.Cut(label, "*") // a language may follow
		decoded, err := decodeText(data, label)
		return strings.NewReader(decoded), err
	}}
	if decoded, err := decoder.DecodeHeader(withPadding(text)); err == nil && utf8.ValidString(decoded) {
		return decoded
	}
	return text
}

// base64Word captures the start of a B-encoded word, and its digits.
var base64Word = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(=\?[^?\s]+\?[bB]\?)([A-Za-z0-9+/]+)=*\?=`) })

// withPadding corrects the padding of B-encoded words, which some mailers leave out.
func withPadding(text string) string {
	if !strings.Contains(text, "=?") {
		return text
	}
	return base64Word().ReplaceAllStringFunc(text, func(word string) string {
		match := base64Word().FindStringSubmatch(word)
		start, digits := match[1], match[2]
		if len(digits)%4 == 1 { // no padding makes that base64
			return word
		}
		return start + digits + strings.Repeat("=", (4-len(digits)%4)%4) + "?="
	})
}

// addressToken matches an address in angle brackets, a comment, or the words between punctuation.
var addressToken = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`<[^>]*>|\([^()]*\)|(?:` + encodedWord + `|` + quotedString + `|[^",:;<>()])+<?`)
})

var quoted = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(quotedString) })

// changeNames rewrites the names and comments in a list of addresses, and leaves the addresses alone.
func changeNames(list string, change func(text string, isComment bool) (string, bool)) string {
	var out strings.Builder
	for {
		at := addressToken().FindStringIndex(list)
		if at == nil {
			return out.String() + list
		}
		token, beforeAddress := strings.CutSuffix(list[at[0]:at[1]], "<")
		out.WriteString(list[:at[0]])
		list = list[at[0]+len(token):]
		words := strings.Trim(token, " \t")
		switch {
		case strings.HasPrefix(token, "("):
			if changed, ok := change(token[1:len(token)-1], true); ok {
				token = "(" + changed + ")"
			}
		case strings.HasPrefix(token, "<"), !beforeAddress && strings.Contains(quoted().ReplaceAllString(words, ""), "@"):
		default:
			if changed, ok := change(quoted().ReplaceAllStringFunc(words, unquote), false); ok {
				if token = strings.Replace(token, words, changed, 1); beforeAddress && strings.HasSuffix(token, "?=") {
					token += " "
				}
			}
		}
		out.WriteString(token)
	}
}

func unquote(text string) string {
	var plain strings.Builder
	for i := 1; i < len(text)-1; i++ {
		if text[i] == '\\' {
			i++
		}
		plain.WriteByte(text[i])
	}
	return plain.String()
}

func encodeNames(list string, room int) string {
	if !needsEncoding(list) {
		return list
	}
	return changeNames(list, func(text string, _ bool) (string, bool) { return encodeWords(text, room), needsEncoding(text) })
}

// decodeNames quotes what it decodes where it must, so that a name cannot pass for an address.
func decodeNames(list string) string {
	if !strings.Contains(list, "=?") {
		return list
	}
	return changeNames(list, func(text string, isComment bool) (string, bool) {
		decoded := decodeWords(text)
		switch {
		case decoded == text:
			return "", false
		case isComment:
			return decoded, !strings.ContainsAny(decoded, `()\`)
		case strings.ContainsAny(decoded, `()<>[]:;@\,"`) || decoded != strings.Trim(decoded, " \t"):
			return quote(decoded), true
		}
		return decoded, true
	})
}
