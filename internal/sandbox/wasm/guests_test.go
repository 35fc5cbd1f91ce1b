package wasm

import (
	"context"
	"errors"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

// recorder is a guest.Host that answers every request with reply.
type recorder struct {
	logs     []guest.LogLine
	requests []guest.Request
	reply    guest.Reply
	sendErr  error
	awaitErr error
	// awaiting runs while the guest waits, as other calls do in a worker.
	awaiting func()
}

func (r *recorder) Log(level guest.Level, message string) {
	r.logs = append(r.logs, guest.LogLine{Level: level, Message: message})
}

func (r *recorder) Send(request guest.Request) (uint32, error) {
	r.requests = append(r.requests, request)
	return 0, r.sendErr
}

func (r *recorder) Await() (guest.Reply, error) {
	if r.awaiting != nil {
		r.awaiting()
	}
	return r.reply, r.awaitErr
}

func load(t testing.TB, abi guest.ABI, module []byte) guest.Program {
	t.Helper()
	// Loading first lets Check find the module compiled.
	program, err := Load(abi, module, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(program.Close)
	if detected, err := Check(module); err != nil || detected != abi {
		t.Fatalf("Check = %q, %v; want %q", detected, err, abi)
	}
	return program
}

func smallLimits() guest.Limits {
	limits := guest.DefaultLimits()
	limits.MemoryBytes, limits.MaxOutputBytes = 32<<20, 64<<10
	return limits
}

func mustRun(t testing.TB, program guest.Program, input string, host guest.Host) string {
	t.Helper()
	output, err := program.Run(context.Background(), []byte(input), smallLimits(), host)
	if err != nil {
		t.Fatalf("Run(%.80s): %v", input, err)
	}
	return string(output)
}

func mustFail(t *testing.T, program guest.Program, input string, host guest.Host, reason guest.Reason, words string) {
	t.Helper()
	_, err := program.Run(t.Context(), []byte(input), smallLimits(), host)
	expectFailure(t, err, reason, words)
}

func expectFailure(t *testing.T, err error, reason guest.Reason, words string) {
	t.Helper()
	failure, ok := errors.AsType[*guest.Error](err)
	if !ok || failure.Reason != reason || !strings.Contains(failure.Message, words) {
		t.Errorf("got %#v, want %s with %q", err, reason, words)
	}
}
