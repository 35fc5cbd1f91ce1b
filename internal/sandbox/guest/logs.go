package guest

import (
	"fmt"
	"strings"
)

// Level is the severity of a log line.
type Level string

// The levels that guests log at.
const (
	LevelDebug Level = "debug"
	LevelInfo  Level = "info"
	LevelWarn  Level = "warn"
	LevelError Level = "error"
)

// LogLine is one line that a guest logged.
type LogLine struct {
	Level   Level
	Message string
}

// lineCost is charged for each line, so that empty ones run out too.
const lineCost = 16

// LogBudget keeps the lines of one call within MaxLogBytes.
type LogBudget struct {
	used int
}

// Admit returns the line as it may be kept. The line that uses up the budget
// is cut and says so; later ones are refused.
func (b *LogBudget) Admit(line LogLine) (LogLine, bool) {
	const noticeRoom = 64
	if b.used >= MaxLogBytes {
		return LogLine{}, false
	}
	switch line.Level {
	case LevelDebug, LevelWarn, LevelError:
	default:
		line.Level = LevelInfo
	}
	line.Message = strings.ToValidUTF8(line.Message[:min(len(line.Message), MaxLogBytes)], "\uFFFD")
	room := MaxLogBytes - noticeRoom - b.used
	b.used += len(line.Message) + lineCost
	if b.used > MaxLogBytes-noticeRoom {
		b.used = MaxLogBytes
		notice := fmt.Sprintf("[log cut at the limit of %d KiB]", MaxLogBytes>>10)
		// A line passes the worker's budget and then the parent's.
		line.Message = cut(strings.TrimSuffix(line.Message, notice), room-lineCost) + notice
	}
	return line, true
}

// cut returns at most size bytes of valid text, ending on a whole character.
func cut(text string, size int) string {
	return strings.ToValidUTF8(text[:max(0, min(len(text), size))], "")
}
