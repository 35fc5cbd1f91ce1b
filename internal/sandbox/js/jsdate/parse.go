// Package jsdate reads dates as Date.parse does in Node and Chrome. The standard
// defines only the ISO form, but code relies on what V8 makes of the rest.
package jsdate

import (
	"math"
	"slices"
	"strconv"
	"time"
)

var (
	months = []string{"jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"}
	zones  = []struct {
		name  string
		hours int
	}{
		{"z", 0}, {"ut", 0}, {"utc", 0}, {"gmt", 0},
		{"edt", -4}, {"est", -5}, {"cdt", -5}, {"cst", -6}, {"mdt", -6}, {"mst", -7}, {"pdt", -7}, {"pst", -8},
	}
)

// Parse returns the milliseconds since 1970, or NaN for text that is no date.
// A time with no zone is in local.
func Parse(text string, local *time.Location) float64 {
	p := parser{tokens: scan(text), fields: fields{zoneHour: unset, zoneMinute: unset}}
	if !p.readISO() || !p.readFreeForm() {
		return math.NaN()
	}
	return p.time(local)
}

type parser struct {
	tokens
	fields
	// afterNumber is set once a number has been read. Unknown words may only come before.
	afterNumber bool
}

// readISO reads as much as has the ISO form. Once it has read a T, the rest must have that form too.
func (p *parser) readISO() bool {
	switch {
	case p.peek().isSign() && p.tokens[1:].peek().hasDigits(6):
		negative, year := p.next().is("-"), p.next().value
		if negative && year == 0 {
			return true
		}
		if negative {
			year = -year
		}
		p.day = append(p.day, year)
	case p.peek().hasDigits(4):
		p.day = append(p.day, p.next().value)
	default:
		return true
	}
	for _, limit := range []int{12, 31} {
		if !p.skip("-") {
			break
		}
		value, ok := p.twoDigits(1, limit)
		if !ok {
			return true
		}
		p.day = append(p.day, value)
	}
	switch {
	case p.peek().kind == end:
		p.setZone(0)
	case !p.skip("t"):
		return true
	case !p.readISOTime() || !p.readISOZone() || p.peek().kind != end:
		return false
	}
	p.iso = true
	return true
}

func (p *parser) twoDigits(least, most int) (int, bool) {
	if next := p.peek(); !next.hasDigits(2) || next.value < least || next.value > most {
		return 0, false
	}
	return p.next().value, true
}

func (p *parser) readISOTime() bool {
	for i, limit := range []int{24, 59, 59} {
		if i > 0 && !p.skip(":") {
			return i == 2
		}
		value, ok := p.twoDigits(0, limit)
		if !ok {
			return false
		}
		p.addToClock(value)
	}
	if !p.skip(".") {
		return true
	}
	fraction := p.next()
	return fraction.kind == number && (p.clock[0] < 24 || fraction.value == 0) && p.addToClock(milliseconds(fraction))
}

func (p *parser) readISOZone() (ok bool) {
	if p.skip("z") {
		p.setZone(0)
		return true
	}
	if !p.peek().isSign() {
		return true
	}
	p.zoneSign = sign(p.next())
	if p.peek().hasDigits(4) {
		both := p.next().value
		p.zoneHour, p.zoneMinute = both/100, both%100
		return p.zoneHour < 24 && p.zoneMinute < 60
	}
	if p.zoneHour, ok = p.twoDigits(0, 23); !ok || !p.skip(":") {
		return false
	}
	p.zoneMinute, ok = p.twoDigits(0, 59)
	return ok
}

func sign(t token) int {
	if t.is("-") {
		return -1
	}
	return 1
}

// milliseconds reads a number as the digits after a decimal point.
func milliseconds(fraction token) int {
	length := min(len(fraction.text), significantDigits)
	digits := strconv.Itoa(1e9 + fraction.value)[1+significantDigits-length:] + "000"
	value, _ := strconv.Atoi(digits[:3]) // they are digits
	return value
}

func (p *parser) readFreeForm() bool {
	p.afterNumber = len(p.day) > 0
	for ok := true; ok; {
		switch next := p.next(); {
		case next.kind == end:
			return true
		case next.kind == number:
			p.afterNumber, ok = true, p.readNumber(next.value)
		case next.kind == word:
			ok = p.readWord(next.text)
		case next.isSign() && (len(p.clock) > 0 || p.zoneHour == 0 && p.zoneMinute == 0):
			p.afterNumber, ok = true, p.readOffset(sign(next))
		case next.isSign() || next.is(")"):
			ok = !p.afterNumber
		}
	}
	return false
}

func (p *parser) readNumber(value int) bool {
	switch {
	case p.skip(":"):
		if p.skip(":") {
			return len(p.clock) == 0 && p.addToClock(value) && p.addToClock(0)
		}
		p.skip(".")
		return p.addToClock(value)
	case p.skip(".") && p.clockExpects(value):
		p.addToClock(value)
		fraction := p.next()
		p.endClock(milliseconds(fraction))
		return fraction.kind == number
	case p.zoneHour != unset && p.zoneMinute == unset && value < 60:
		p.zoneMinute = value
		return true
	case p.clockExpects(value):
		p.endClock(value)
		next := p.peek()
		return next.kind == end || next.kind == space || next.is("z") || next.isSign()
	}
	p.day = append(p.day, value)
	p.skip("-")
	return len(p.day) <= 3
}

func (p *parser) readWord(text string) bool {
	if (text == "am" || text == "pm") && len(p.clock) > 0 {
		p.meridiem = text
		return true
	}
	if month := slices.Index(months, text[:min(len(text), 3)]); month >= 0 {
		p.namedMonth = month + 1
		p.skip("-")
		return true
	}
	for _, zone := range zones {
		if zone.name == text && p.afterNumber {
			p.setZone(zone.hours)
			return true
		}
	}
	return !p.afterNumber && p.peek().kind != number
}

// readOffset reads what follows the sign in GMT+1, +0530 or -08:00.
func (p *parser) readOffset(sign int) bool {
	var digits token
	if p.peek().kind == number {
		digits = p.next()
	}
	p.zoneSign = sign
	switch length := len(digits.text); {
	case p.peek().is(":"):
		p.zoneHour, p.zoneMinute = digits.value, unset
	case length == 1 || length == 2:
		p.zoneHour, p.zoneMinute = digits.value, 0
	case length == 3 || length == 4:
		p.zoneHour, p.zoneMinute = digits.value/100, digits.value%100
	default:
		return false
	}
	return true
}
