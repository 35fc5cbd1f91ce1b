package asc_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"unicode/utf16"
)

// A document is a random text for a shape, with at most one value that may not suit its place.
type document struct {
	random *rand.Rand
	text   strings.Builder
	// forGo lacks the earlier of two arrays or objects with one key, which Go would merge and JavaScript would not.
	forGo strings.Builder
	// hidden counts the open members that forGo lacks.
	hidden int

	mayBeOdd bool
	oddPath  string
	// nullItem says that the odd value is a null in a list or map of a type that has none. Go makes that a zero.
	nullItem bool
}

func newDocument(seed uint64, s *shape) *document {
	d := &document{random: rand.New(rand.NewPCG(seed, 1)), mayBeOdd: seed%2 == 1}
	d.value(s, "$", false)
	d.write("")
	return d
}

func (d *document) chance(oneIn int) bool { return d.random.IntN(oneIn) == 0 }

func (d *document) write(token string) { d.writeEither(token, token) }

func (d *document) writeEither(token, forGo string) {
	if d.chance(6) {
		space := pick(d.random, " ", "\n", "\t", "\r\n    ")
		token, forGo = space+token, space+forGo
	}
	d.text.WriteString(token)
	if d.hidden == 0 {
		d.forGo.WriteString(forGo)
	}
}

func (d *document) value(s *shape, path string, isField bool) {
	kind := s.goType.Kind()
	switch {
	case s == valueShape || s == rawShape:
		d.anything(3)
	case d.mayBeOdd && d.chance(12):
		d.odd(s, path, isField)
	case kind == reflect.Pointer && d.chance(3):
		d.write("null")
	case kind == reflect.Pointer:
		d.value(s.item, path, true)
	case s == dateShape:
		date := goodDate(d.random)
		d.writeEither(d.quote(date), `"`+date+`"`) // Go does not undo the escapes in a time.
	case kind == reflect.Struct:
		d.class(s, path)
	case kind == reflect.Slice:
		d.list("[]", d.random.IntN(4), func(i int) { d.value(s.item, fmt.Sprintf("%s[%d]", path, i), false) })
	case kind == reflect.Map:
		d.list("{}", d.random.IntN(4), func(i int) {
			key := fmt.Sprint(d.random.IntN(5) - 2)
			if s.goType.Key().Kind() == reflect.String && !d.chance(3) {
				key = fmt.Sprint(i, randomText(d.random, 3))
			}
			d.value(s.item, d.key(path, key), false)
		})
	case kind == reflect.String:
		d.write(d.quote(randomText(d.random, 20)))
	case kind == reflect.Bool:
		d.write(pick(d.random, "true", "false"))
	default:
		d.write(goodNumber(d.random, s.goType))
	}
}

// odd writes a value of any type or size. Go says whether it suits.
func (d *document) odd(s *shape, path string, isField bool) {
	d.mayBeOdd, d.oddPath = false, path
	for s.goType.Kind() == reflect.Pointer {
		s, isField = s.item, true
	}
	text := pick(d.random, "true", "false", `"7"`, `"true!"`, "[]", "{}", "7", "1.5", "-1", "1e2", "1.0", "null")
	switch {
	case d.chance(3):
	case s == dateShape:
		text = `"` + badDate(d.random) + `"`
	case s.item == nil && s.goType.Kind() >= reflect.Int8 && s.goType.Kind() <= reflect.Float64:
		text = edgeNumber(d.random, s.goType)
	}
	if text == "null" && isField {
		text = "7.5" // class writes the nulls of fields, where no earlier member has the key.
	}
	d.nullItem = text == "null"
	d.write(text)
}

func (d *document) class(s *shape, path string) {
	var members []func()
	for _, f := range s.fields {
		switch d.random.IntN(10) {
		case 0, 1:
		case 2:
			members = append(members, func() { d.key(path, f.key); d.write("null") })
		case 3:
			members = append(members, func() { d.earlier(f); d.value(f.shape, d.key(path, f.key), true) })
		default:
			members = append(members, func() { d.value(f.shape, d.key(path, f.key), true) })
		}
		if d.chance(4) {
			key := pick(d.random, f.key[:len(f.key)-1]+"x", f.key+"x", "?"+f.key, "", "?"+randomText(d.random, 4))
			members = append(members, func() { d.key(path, key); d.anything(2) })
		}
	}
	if d.chance(2) {
		d.random.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
	}
	d.list("{}", len(members), func(i int) { members[i]() })
}

// earlier writes a good member that a later one with the same key replaces.
func (d *document) earlier(f field) {
	mayBeOdd, hidden := d.mayBeOdd, d.hidden
	d.mayBeOdd = false
	if f.item != nil || f.fields != nil {
		d.hidden++
	}
	d.value(f.shape, d.key("", f.key), true)
	d.write(",")
	d.mayBeOdd, d.hidden = mayBeOdd, hidden
}

func (d *document) anything(depth int) {
	switch d.random.IntN(3 + min(depth, 2)) {
	case 0:
		d.write(pick(d.random, "null", "true", "false"))
	case 1:
		d.write(goodNumber(d.random, pick(d.random, numbers...).goType))
	case 2:
		d.write(d.quote(randomText(d.random, 8)))
	case 3:
		d.list("[]", d.random.IntN(4), func(int) { d.anything(depth - 1) })
	default:
		d.list("{}", d.random.IntN(4), func(i int) {
			d.key("", pick(d.random, "same", fmt.Sprint(i, randomText(d.random, 3))))
			d.anything(depth - 1)
		})
	}
}

func (d *document) list(brackets string, count int, item func(i int)) {
	d.write(brackets[:1])
	for i := range count {
		if i > 0 {
			d.write(",")
		}
		item(i)
	}
	d.write(brackets[1:])
}

var plainKey = regexp.MustCompile(`^"\w+"$`)

// key writes a key, and returns the path of its value.
func (d *document) key(path, key string) string {
	quoted := d.quote(key)
	for len(quoted) > 64 { // An error would shorten it.
		quoted = d.quote(key)
	}
	d.write(quoted)
	d.write(":")
	if plainKey.MatchString(quoted) {
		return path + "." + strings.Trim(quoted, `"`)
	}
	return path + "[" + quoted + "]"
}

// These stand for lone surrogates, which a Go string cannot hold.
const loneHigh, loneLow = '\uE000', '\uE001'

func randomText(random *rand.Rand, longest int) string {
	text := make([]rune, random.IntN(longest+1))
	for i := range text {
		text[i] = pick(random, pick(random, []rune("abu0 \"\"\\\\/\b\f\n\r\t\x00\x1f\x7f[]{},:é語\u2028\uFFFF😀😀\U0010FFFF")...), 'x', pick(random, 'y', loneHigh, loneLow))
	}
	return string(text)
}

// quote spells each character in any of the ways that JSON has for it.
func (d *document) quote(text string) string {
	quoted, eager := `"`, d.chance(3)
	for _, r := range text {
		short := strings.IndexRune("\"\\/\b\f\n\r\t", r)
		format := pick(d.random, `\u%04x`, `\u%04X`)
		switch {
		case r == loneHigh || r == loneLow:
			quoted += fmt.Sprintf(format, 0xd83d+0x400*(r-loneHigh))
		case short >= 0 && !d.chance(3):
			quoted += `\` + `"\/bfnrt`[short:short+1]
		case r < ' ' || r == '"' || r == '\\' || eager && d.chance(2):
			for _, unit := range utf16.AppendRune(nil, r) {
				quoted += fmt.Sprintf(format, unit)
			}
		default:
			quoted += string(r)
		}
	}
	return quoted + `"`
}
