// Package schedule says when a cron schedule is due in a time zone.
package schedule

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // The image has no zone files.

	"github.com/robfig/cron/v3"
)

// everyHour is the hour field of a schedule that names no time of day.
const everyHour = 1<<24 - 1

// maxWindow keeps the steps of a search from overflowing.
const maxWindow = 100 * 365 * 24 * time.Hour

// Schedule is a series of instants that depends on nothing but its text and
// zone, so every manager computes the same ones.
type Schedule struct {
	// fields is nil if the schedule is an interval.
	fields   *cron.SpecSchedule
	interval time.Duration
	zone     *time.Location
}

// Parse reads a CronExecution's schedule and timeZone. The empty zone is UTC.
func Parse(text, timeZone string) (Schedule, error) {
	zone, err := time.LoadLocation(timeZone)
	if err != nil || zone == time.Local {
		return Schedule{}, fmt.Errorf("timeZone %q is unknown; use an IANA name such as Europe/Berlin", timeZone)
	}
	schedule := Schedule{zone: zone}
	if err := schedule.parse(strings.TrimSpace(text)); err != nil {
		return Schedule{}, fmt.Errorf("schedule %q is invalid: %w", text, err)
	}
	return schedule, nil
}

func (s *Schedule) parse(text string) (err error) {
	if strings.Contains(text, "TZ=") {
		return errors.New("a zone goes in timeZone")
	}
	if interval, found := strings.CutPrefix(text, "@every "); found {
		if s.interval, err = time.ParseDuration(interval); err == nil && s.interval < time.Second {
			return errors.New("the shortest interval is 1s")
		}
		return err
	}
	parsed, err := cron.ParseStandard(sundayAsZero(text))
	if err != nil {
		return explain(err)
	}
	s.fields = parsed.(*cron.SpecSchedule)
	if slices.Contains([]uint64{s.fields.Minute, s.fields.Hour, s.fields.Dom, s.fields.Month, s.fields.Dow}, 0) {
		return errors.New("a field has only commas; give it a value or *")
	}
	if s.fields.Next(time.Unix(0, 0).UTC()).IsZero() {
		return errors.New("no such day exists")
	}
	return nil
}

// explain rewords the parser's errors where they mislead or speak of Go.
func explain(err error) error {
	message := strings.Replace(err.Error(), "above maximum (6)", "above maximum (7)", 1)
	if rest, found := strings.CutPrefix(message, "failed to parse int from "); found {
		word, _, _ := strings.Cut(rest, ": ")
		message = fmt.Sprintf("%q is neither a number nor a name of three letters, such as sun or jan", word)
	}
	return errors.New(message)
}

// Next returns the first instant after t, or the zero time if there is none
// within five years.
func (s Schedule) Next(t time.Time) time.Time {
	if s.fields == nil {
		return t.Truncate(s.interval).Add(s.interval)
	}
	if s.fields.Hour&everyHour == everyHour {
		return s.fields.Next(t.In(s.zone))
	}
	// A time of day comes once, even on a day whose clock skips or repeats it.
	for reading := s.fields.Next(clock(t.In(s.zone))); !reading.IsZero(); reading = s.fields.Next(reading) {
		if instant := s.firstReaches(reading); instant.After(t) {
			return instant
		}
	}
	return time.Time{}
}

// Latest returns the last instant after since and up to now, or the zero time.
// It searches back from now, so a long downtime costs little.
func (s Schedule) Latest(since, now time.Time) (latest time.Time) {
	for from, window := now, time.Second; latest.IsZero() && from.After(since); window = min(2*window, maxWindow) {
		if from = from.Add(-window); from.Before(since) {
			from = since
		}
		for next := s.Next(from); !next.IsZero() && !next.After(now); next = s.Next(next) {
			latest = next
		}
	}
	return latest
}

// firstReaches returns when the zone's clock first shows a reading, or jumps over it.
func (s Schedule) firstReaches(reading time.Time) time.Time {
	instant := time.Date(reading.Year(), reading.Month(), reading.Day(), reading.Hour(), reading.Minute(), 0, 0, s.zone)
	start, end := instant.ZoneBounds()
	switch clock(instant).Compare(reading) {
	case -1:
		return end
	case +1:
		return start
	}
	_, offset := instant.Zone()
	_, earlierOffset := start.Add(-time.Second).Zone()
	if earlier := instant.Add(time.Duration(offset-earlierOffset) * time.Second); earlier.Before(start) {
		return earlier
	}
	return instant
}

// clock returns what a clock in t's zone shows at t, as a time in UTC.
func clock(t time.Time) time.Time {
	_, offset := t.Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}
