package js_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js"
	"davit.dev/davit/internal/sandbox/jsbuild"
)

// host answers the newest request first, so that replies come out of order.
type host struct {
	answer   func(guest.Request) guest.Reply
	onAwait  func() error
	requests []guest.Request
	waiting  []uint32
	logs     []string
}

func (h *host) Log(_ guest.Level, message string) { h.logs = append(h.logs, message) }

func (h *host) Send(request guest.Request) (uint32, error) {
	if len(h.requests) == guest.MaxOutbound {
		return 0, guest.Errorf(guest.GuestError, "too many outbound requests")
	}
	id := uint32(len(h.requests))
	h.requests, h.waiting = append(h.requests, request), append(h.waiting, id)
	return id, nil
}

func (h *host) Await() (guest.Reply, error) {
	if h.onAwait != nil {
		if err := h.onAwait(); err != nil {
			return guest.Reply{}, err
		}
	}
	id := h.waiting[len(h.waiting)-1]
	h.waiting = h.waiting[:len(h.waiting)-1]
	reply := guest.Reply{Status: 200, Body: h.requests[id].Body}
	if h.answer != nil {
		reply = h.answer(h.requests[id])
	}
	reply.ID = id
	return reply, nil
}

func load(t testing.TB, file, source string) guest.Program {
	t.Helper()
	artifact, err := jsbuild.Build(file, []byte(source), strings.HasSuffix(file, ".ts"))
	if err != nil {
		t.Fatalf("building %s: %v", source, err)
	}
	program, err := js.Load(artifact)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(program.Close)
	return program
}

// example is a module and its output, or else its reason and a part of its message.
type example struct {
	source, input string
	limits        func(*guest.Limits)
	host          *host

	output  string
	reason  guest.Reason
	message string
}

func (e example) check(t *testing.T) {
	t.Helper()
	e.checkWith(t.Context(), t, load(t, "main.js", e.source))
}

func (e example) checkWith(ctx context.Context, t *testing.T, program guest.Program) {
	t.Helper()
	limits := guest.DefaultLimits()
	if e.limits != nil {
		e.limits(&limits)
	}
	if e.host == nil {
		e.host = &host{}
	}
	output, err := program.Run(ctx, []byte(e.input), limits, e.host)
	if e.reason == "" {
		if err != nil || string(output) != e.output {
			t.Fatalf("got %s, %v; want %s", output, err, e.output)
		}
		return
	}
	failure, ok := errors.AsType[*guest.Error](err)
	if !ok || failure.Reason != e.reason || !strings.Contains(failure.Message, e.message) {
		t.Fatalf("got %s, %#v; want %s with %q", output, err, e.reason, e.message)
	}
}

func checkAll(t *testing.T, examples map[string]example) {
	t.Helper()
	for name, e := range examples {
		t.Run(name, e.check)
	}
}

func returning(expression string) string {
	return "export default async (arg) => (" + expression + ")"
}
