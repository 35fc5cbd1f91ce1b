package terminal

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestProgressKeepsToOneLineAndMakesWay(t *testing.T) {
	var screen strings.Builder
	progress := &Progress{screen: &screen, width: 20, stop: make(chan struct{})}
	progress.Set("a\n\x1b[2J and much more")
	progress.draw(2100 * time.Millisecond)
	_, _ = fmt.Fprintln(progress.Writer(&screen), "log")
	progress.Set("b")
	progress.draw(0)
	progress.Stop()
	progress.draw(0)
	want := eraseLine + `- 2s a \u001b[2J an` + eraseLine + "log\n" + eraseLine + "| 0s b" + eraseLine
	if screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}
