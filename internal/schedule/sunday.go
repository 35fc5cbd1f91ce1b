package schedule

import (
	"slices"
	"strconv"
	"strings"
)

// lastSunday is the number that Sunday has at the end of a week.
const lastSunday = 7

var weekdays = []string{"sun", "mon", "tue", "wed", "thu", "fri", "sat"}

// sundayAsZero rewrites the days of the week for the parser, which knows only
// 0 to 6. Crontabs also write Sunday as 7, and end ranges with it, as in fri-sun.
func sundayAsZero(schedule string) string {
	fields := strings.Fields(schedule)
	if len(fields) != 5 {
		return schedule
	}
	items := strings.Split(fields[4], ",")
	for i, item := range items {
		if days, ok := daysOf(item); ok {
			items[i] = strings.Join(days, ",")
		}
	}
	fields[4] = strings.Join(items, ",")
	return strings.Join(fields, " ")
}

// daysOf lists the days of a range, or of a 7. It leaves any other
// item, right or wrong, to the parser.
func daysOf(item string) (days []string, ok bool) {
	span, stepText, stepped := strings.Cut(item, "/")
	firstText, lastText, ranged := strings.Cut(span, "-")
	first, last, step := weekday(firstText), weekday(lastText), 1
	if stepped {
		step, _ = strconv.Atoi(stepText)
	}
	switch {
	case !ranged && first == lastSunday:
		last = first
	case first > 0 && last == 0:
		last = lastSunday
	case first == lastSunday && last < lastSunday:
		first = 0
	}
	if first < 0 || first > last || last > lastSunday || step < 1 {
		return nil, false
	}
	for day := first; day <= last; day += min(step, lastSunday+1) {
		days = append(days, strconv.Itoa(day%lastSunday))
	}
	return days, true
}

// weekday returns the number of a day, or -1.
func weekday(text string) int {
	if number, err := strconv.Atoi(text); err == nil {
		return number
	}
	return slices.Index(weekdays, strings.ToLower(text))
}
