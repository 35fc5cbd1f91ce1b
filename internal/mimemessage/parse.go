package mimemessage

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// Parse reads a message whose lines end in CRLF or LF. Text bodies come out with LF.
// If isText, raw has been decoded already, and so is UTF-8 whatever charsets it names.
// The bodies of the result may share raw's memory.
func Parse(raw []byte, isText bool) (Message, error) {
	if len(raw) == 0 {
		return Message{}, errors.New("it is empty")
	}
	return parser{isText: isText}.parse(withoutMboxLine(bytes.TrimPrefix(raw, []byte("\uFEFF"))), "text/plain")
}

// withoutMboxLine drops the "From " line that a mailbox file puts before the headers.
func withoutMboxLine(raw []byte) []byte {
	line, rest := cutLine(raw)
	sender, found := bytes.CutPrefix(line, []byte("From "))
	isHeader := bytes.HasPrefix(bytes.TrimLeft(sender, " \t"), []byte(":"))
	if next, _ := cutLine(rest); found && !isHeader && len(next) > 0 {
		return rest
	}
	return raw
}

type parser struct {
	isText bool
	depth  int
}

func (p parser) parse(raw []byte, defaultType string) (Message, error) {
	fields, body, err := splitHeaders(raw)
	if err != nil {
		return Message{}, err
	}
	media, err := fields.mediaType(defaultType)
	if err != nil {
		return Message{}, err
	}
	encoding, err := fields.only(transferEncoding)
	if err != nil {
		return Message{}, err
	}
	encoding = encodingNamed(encoding)
	if body, err = decodeBody(body, encoding); err != nil {
		return Message{}, err
	}
	p.isText = p.isText && isIdentity(encoding)
	for i, field := range fields {
		field.Value = headerText(field.Value, media.params["charset"])
		fields[i].Value = decodeHeader(field)
	}
	message := Message{Headers: fields}
	switch {
	case media.is("multipart"):
		message.Parts, err = p.parts(body, media)
	case media.is("text"):
		label := media.params["charset"]
		if p.isText && !isASCII(body) {
			label = "utf-8"
		}
		var text string
		text, err = decodeText(body, label)
		message.Body, message.IsText = []byte(withLF(text)), true
	default:
		message.Body = body
	}
	return message, err
}

// headerText reads a value that is not UTF-8 in the charset of the body, or else as Western text.
func headerText(value, label string) string {
	if utf8.ValidString(value) {
		return value
	}
	// No header is in UTF-16, where ASCII reads as something else.
	if probe, _ := decodeText([]byte("a"), label); probe == "a" {
		if text, err := decodeText([]byte(value), label); err == nil {
			return text
		}
	}
	text, _ := decodeText([]byte(value), "windows-1252") // in which every byte is a character
	return text
}

// splitHeaders unfolds the headers, and returns what follows the blank line after them.
func splitHeaders(raw []byte) (fields headers, body []byte, err error) {
	for len(raw) > 0 {
		var line []byte
		if line, raw = cutLine(raw); len(line) == 0 {
			break
		}
		line = bytes.Clone(line)
		for len(raw) > 0 && (raw[0] == ' ' || raw[0] == '\t') {
			var more []byte
			more, raw = cutLine(raw)
			line = append(line, more...)
		}
		name, value, found := strings.Cut(string(line), ":")
		if name = strings.TrimRight(name, " \t"); !found || !isHeaderName(name) {
			return nil, nil, fmt.Errorf("the line %.60q is not a header; a blank line must come before the body", line)
		}
		if strings.ContainsAny(value, "\r\x00") {
			return nil, nil, fmt.Errorf("its header %.60s holds a CR or a NUL", name)
		}
		fields = append(fields, Header{name, strings.Trim(value, " \t")})
	}
	return fields, raw, nil
}

func cutLine(text []byte) (line, rest []byte) {
	line, rest, _ = bytes.Cut(text, []byte("\n"))
	return bytes.TrimSuffix(line, []byte("\r")), rest
}

func (p parser) parts(body []byte, media mediaType) ([]Message, error) {
	if p.depth++; p.depth > MaxDepth {
		return nil, ErrTooDeep
	}
	sections, err := split(body, media.params["boundary"])
	if err != nil {
		return nil, err
	}
	defaultType := "text/plain"
	if media.name == "multipart/digest" {
		defaultType = "message/rfc822"
	}
	parts := make([]Message, len(sections))
	for i, section := range sections {
		if parts[i], err = p.parse(section, defaultType); err != nil {
			return nil, InPart(i, err)
		}
	}
	return parts, nil
}

// split returns what lies between the boundaries, and drops what is before the first and after the last.
func split(body []byte, boundary string) ([][]byte, error) {
	if boundary == "" {
		return nil, fmt.Errorf("its %s names no boundary", contentType)
	}
	var sections [][]byte
	delimiter, start, end, lineBreak := []byte("--"+boundary), -1, 0, ""
	for line := range bytes.Lines(body) {
		end += len(line)
		rest, found := bytes.CutPrefix(line, delimiter)
		rest, closes := bytes.CutPrefix(rest, []byte("--"))
		if !found || len(bytes.Trim(rest, " \t\r\n")) > 0 {
			continue
		}
		if start >= 0 {
			// The line break before a boundary belongs to it. Where lines end in LF, a CR before that is data.
			section := bytes.TrimSuffix(body[start:end-len(line)], []byte("\n"))
			sections = append(sections, bytes.TrimSuffix(section, []byte(strings.TrimSuffix(lineBreak, "\n"))))
		}
		if closes && sections == nil {
			break
		}
		if closes {
			return sections, nil
		}
		if start, lineBreak = end, "\n"; bytes.HasSuffix(line, []byte(crlf)) {
			lineBreak = crlf
		}
	}
	if start < 0 {
		return nil, fmt.Errorf("no part starts with its boundary %.100q", boundary)
	}
	return nil, fmt.Errorf("it ends before its closing boundary %.100q, so it may have been cut short", "--"+boundary+"--")
}
