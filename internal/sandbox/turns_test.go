package sandbox

import (
	"strings"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

func TestAWorkerThatBreaksTheProtocolIsCaught(t *testing.T) {
	for name, test := range map[string]struct {
		turns   []turn
		message wire.Message
		want    string
	}{
		"speaks while idle":       {nil, &wire.Done{}, "out of turn"},
		"answers while loading":   {[]turn{{kind: loadTurn, attempt: &attempt{}}}, &wire.Done{}, "not running"},
		"asks for an ended call":  {[]turn{{kind: resumeTurn, attempt: &attempt{over: true}}}, &wire.Request{}, "not running"},
		"keeps an aborted call":   {[]turn{{kind: abortTurn, attempt: &attempt{}}}, &wire.Yield{}, "aborted"},
		"sends the parent's kind": {[]turn{{kind: startTurn, attempt: &attempt{}}}, &wire.Load{}, "unexpected"},
		"floods with requests": {
			[]turn{{kind: startTurn, attempt: &attempt{requests: guest.MaxOutbound}}}, &wire.Request{}, "more than 100",
		},
	} {
		err := new(Pool).handle(&process{turns: test.turns}, test.message, time.Now())
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAWorkerCannotBlameTheHost(t *testing.T) {
	for _, reason := range []guest.Reason{guest.QueueFull, guest.Canceled, "RunnerLost", "\x1b[2J"} {
		if got := vetError(&guest.Error{Reason: reason}).Reason; got != guest.GuestError {
			t.Errorf("%q became %q", reason, got)
		}
	}
}
