package guest

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func admitAll(lines []LogLine) (kept []LogLine) {
	var budget LogBudget
	for _, line := range lines {
		if line, ok := budget.Admit(line); ok {
			kept = append(kept, line)
		}
	}
	return kept
}

func TestLogFloodsAreCutOnceAndSaySo(t *testing.T) {
	for _, message := range []string{"", "x", "\xff", strings.Repeat("é", 333), strings.Repeat("😀", MaxLogBytes)} {
		kept := admitAll(slices.Repeat([]LogLine{{Level: "\x1b[31m", Message: message}}, 2000))
		size := 0
		for _, line := range kept {
			size += len(line.Message)
			if !utf8.ValidString(line.Message) || line.Level != LevelInfo {
				t.Fatalf("kept %q at level %q", line.Message, line.Level)
			}
		}
		if last := kept[len(kept)-1].Message; size > MaxLogBytes || !strings.HasSuffix(last, "limit of 16 KiB]") {
			t.Errorf("kept %d bytes, ending in %q", size, last)
		}
		// The worker and its parent both apply the budget.
		if again := admitAll(kept); !slices.Equal(again, kept) {
			t.Errorf("a second pass over lines of %d bytes changed them", len(message))
		}
	}
}

func TestBoundedErrorsAreShortValidText(t *testing.T) {
	got := Errorf(GuestError, "\xff%s", strings.Repeat("😀", 5000)).Bounded().Message
	if len(got) > 4<<10 || !utf8.ValidString(got) || !strings.HasSuffix(got, "😀...") {
		t.Errorf("got %d bytes ending in %q", len(got), got[len(got)-8:])
	}
}
