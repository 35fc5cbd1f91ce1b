package jsdate

import (
	"math"
	"slices"
	"time"
)

// fields is what has been read of a date so far.
type fields struct {
	// day holds up to three numbers, whose order is decided at the end unless iso is set.
	day        []int
	namedMonth int
	iso        bool

	// clock holds the hour, minute, second and millisecond.
	clock    []int
	meridiem string

	// zoneSign is 0 for local time. zoneHour and zoneMinute are unset until they are read.
	zoneSign, zoneHour, zoneMinute int
}

const (
	unset       = -1
	clockFields = 4
	maxTime     = 8.64e15
)

func (f *fields) setZone(hours int) {
	f.zoneSign, f.zoneHour, f.zoneMinute = 1, hours, 0
	if hours < 0 {
		f.zoneSign, f.zoneHour = -1, -hours
	}
}

func (f *fields) addToClock(value int) bool {
	f.clock = append(f.clock, value)
	return len(f.clock) <= clockFields
}

// endClock adds the last number of a time of day.
func (f *fields) endClock(value int) {
	if len(f.clock) < clockFields {
		f.clock = append(f.clock, value)
		f.clock = append(f.clock, make([]int, clockFields-len(f.clock))...)
	}
}

// clockExpects reports whether value could be the next number of a time of day that has begun.
func (f *fields) clockExpects(value int) bool {
	return (len(f.clock) == 1 || len(f.clock) == 2) && value < 60 || len(f.clock) == 3 && value < 1000
}

func (f *fields) calendarDay() (year, month, day int, ok bool) {
	parts := append(slices.Clip(f.day), 1, 1, 1)
	switch startsWithDay := 1 <= parts[0] && parts[0] <= 31; {
	case f.namedMonth != 0 && startsWithDay:
		year, month, day = parts[1], f.namedMonth, parts[0]
	case f.namedMonth != 0:
		year, month, day = parts[0], f.namedMonth, parts[1]
	case startsWithDay && !f.iso:
		year, month, day = parts[2], parts[0], parts[1]
	default:
		year, month, day = parts[0], parts[1], parts[2]
	}
	switch {
	case f.iso:
	case 0 <= year && year < 50:
		year += 2000
	case 50 <= year && year < 100:
		year += 1900
	}
	return year, month, day, len(f.day) > 0 && 1 <= month && month <= 12 && 1 <= day && day <= 31
}

func (f *fields) timeOfDay() (sinceMidnight time.Duration, ok bool) {
	parts := append(slices.Clip(f.clock), 0, 0, 0, 0)
	hour, minute, second, millisecond := parts[0], parts[1], parts[2], parts[3]
	if f.meridiem != "" {
		if hour > 12 {
			return 0, false
		}
		if hour %= 12; f.meridiem == "pm" {
			hour += 12
		}
	}
	ok = hour < 24 && minute < 60 && second < 60 && millisecond < 1000 || hour == 24 && minute+second+millisecond == 0
	return time.Duration(((hour*60+minute)*60+second)*1000+millisecond) * time.Millisecond, ok
}

// time returns the milliseconds since 1970, or NaN.
func (f *fields) time(local *time.Location) float64 {
	const maxYear, maxOffset = 1e6, math.MaxInt32
	year, month, day, validDay := f.calendarDay()
	sinceMidnight, validTime := f.timeOfDay()
	offset := max(f.zoneHour, 0)*3600 + max(f.zoneMinute, 0)*60
	if !validDay || !validTime || year > maxYear || offset > maxOffset {
		return math.NaN()
	}
	if f.zoneSign != 0 {
		local = time.FixedZone("", f.zoneSign*offset)
	}
	instant := float64(time.Date(year, time.Month(month), day, 0, 0, 0, int(sinceMidnight), local).UnixMilli())
	if math.Abs(instant) > maxTime {
		return math.NaN()
	}
	return instant
}
