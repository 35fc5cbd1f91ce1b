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

func TestSundayIsAlsoSeven(t *testing.T) {
	for days, want := range map[string]string{
		"7": "Sun", "07": "Sun", "0": "Sun", "7-7": "Sun", "0-0": "Sun", "1,7": "Mon Sun", "7/2": "Sun",
		"5-7": "Fri Sat Sun", "FRI-SUN": "Fri Sat Sun", "6-0": "Sat Sun", "sat-7": "Sat Sun", "7-2": "Mon Tue Sun",
		"1-7/2": "Mon Wed Fri Sun", "2-7/2": "Tue Thu Sat", "0-7": "Mon Tue Wed Thu Fri Sat Sun",
		"*/7": "Sun", "5/2": "Fri", "mon-fri": "Mon Tue Wed Thu Fri", "1-7/9223372036854775807": "Mon",
	} {
		schedule, err := Parse("7 7 * * "+days, "")
		if err != nil {
			t.Errorf("%s: %v", days, err)
			continue
		}
		var got []string
		monday := utc(t, "2026-01-05 00:00:00")
		for next := schedule.Next(monday); next.Before(monday.AddDate(0, 0, 7)); next = schedule.Next(next) {
			got = append(got, next.Format("Mon"))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s is %s, want %s", days, got, want)
		}
	}
}

func TestLatestOfALongIntervalEnds(t *testing.T) {
	schedule, err := Parse("@every 999999h", "")
	now := utc(t, "2026-01-01 00:00:00")
	if got := schedule.Latest(time.Time{}, now); err != nil || got.IsZero() || !schedule.Next(got).After(now) {
		t.Errorf("got %s, %v", got, err)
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
		{"0 9 * * 8", "", "above maximum (7)"},
		{"0 9 ? * Sunday", "", `"Sunday" is neither a number nor a name of three letters`},
		{"0 9 * * 5-8", "", "above maximum"},
		{"0 9 * * 5-7/0", "", "invalid"},
		{"0 9 * * 5-2", "", "beyond end"},
		{", 9 * * *", "", "only commas"},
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
