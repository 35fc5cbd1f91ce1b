package schedule

import (
	"strings"
	"testing"
	"time"
)

const layout = "2006-01-02 15:04:05"

func utc(t *testing.T, text string) time.Time {
	t.Helper()
	instant, err := time.Parse(layout, text)
	if err != nil {
		t.Fatal(err)
	}
	return instant
}

func TestInstants(t *testing.T) {
	for name, test := range map[string]struct {
		text, zone string
		// series is a start, and then the instants that follow it, in UTC.
		series string
	}{
		"UTC by default":              {"0 9 * * *", "", "2026-01-01 09:00:00, 2026-01-02 09:00:00"},
		"a zone off the hour":         {"@daily", "Asia/Kathmandu", "2026-01-01 00:00:00, 2026-01-01 18:15:00, 2026-01-02 18:15:00"},
		"an interval":                 {"@every 90s", "", "2026-01-01 00:00:10, 2026-01-01 00:01:30, 2026-01-01 00:03:00"},
		"a leap day":                  {"0 0 29 2 *", "", "2026-01-01 00:00:00, 2028-02-29 00:00:00, 2032-02-29 00:00:00"},
		"a skipped time, in the east": {"30 2 * * *", "Europe/Berlin", "2026-03-28 01:30:00, 2026-03-29 01:00:00, 2026-03-30 00:30:00"},
		"a skipped time, in the west": {"30 2 * * *", "America/New_York", "2026-03-07 07:30:00, 2026-03-08 07:00:00, 2026-03-09 06:30:00"},
		"a repeated time, in the east": {
			"30 2 * * *", "Europe/Berlin", "2026-10-24 00:30:00, 2026-10-25 00:30:00, 2026-10-26 01:30:00",
		},
		"a repeated time, in the west": {
			"30 1 * * *", "America/New_York", "2026-10-31 05:30:00, 2026-11-01 05:30:00, 2026-11-02 06:30:00",
		},
		"every hour, the repeated one too": {
			"@hourly", "Europe/Berlin", "2026-10-24 23:00:00, 2026-10-25 00:00:00, 2026-10-25 01:00:00, 2026-10-25 02:00:00",
		},
	} {
		t.Run(name, func(t *testing.T) {
			schedule, err := Parse(test.text, test.zone)
			if err != nil {
				t.Fatal(err)
			}
			series := strings.Split(test.series, ", ")
			start := utc(t, series[0])
			for i, text := range series[1:] {
				previous, want := utc(t, series[i]), utc(t, text)
				if got := schedule.Next(previous); !got.Equal(want) {
					t.Errorf("after %s comes %s, want %s", previous, got.UTC(), want)
				}
				if got := schedule.Latest(start, want); !got.Equal(want) {
					t.Errorf("the latest at %s is %s", want, got.UTC())
				}
				if got := schedule.Latest(previous, want.Add(-time.Millisecond)); !got.IsZero() {
					t.Errorf("%s is due before %s", got.UTC(), want)
				}
			}
		})
	}
}

func TestLatestAfterACentury(t *testing.T) {
	schedule, err := Parse("@every 1s", "")
	now := utc(t, "2126-01-01 00:00:00")
	if got := schedule.Latest(now.AddDate(-100, 0, 0), now.Add(time.Millisecond)); err != nil || !got.Equal(now) {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	for _, test := range [][3]string{
		{"61 * * * *", "", "above maximum"},
		{"* * * *", "", "5 fields"},
		{"0 0 30 2 *", "", "no such day"},
		{"TZ=UTC", "", "goes in timeZone"},
		{"@every 0s", "", "shortest"},
		{"@daily", "Mars/Olympus", "IANA name"},
		{"@daily", "Local", "IANA name"},
		{"@daily", "../etc/passwd", "IANA name"},
	} {
		if _, err := Parse(test[0], test[1]); err == nil || !strings.Contains(err.Error(), test[2]) {
			t.Errorf("%q: %v", test, err)
		}
	}
}
