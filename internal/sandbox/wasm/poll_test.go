package wasm

import (
	"context"
	"encoding/binary"
	"math"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

// poller reads a pollCall and its subscriptions from stdin, and writes the errno and the events to stdout.
// It adds the present time to each absolute timeout, and fails if that clock is reported early.
const poller = `
@external("wasi_snapshot_preview1", "fd_read") declare function read(fd: i32, vectors: usize, count: i32, done: usize): i32;
@external("wasi_snapshot_preview1", "fd_write") declare function write(fd: i32, vectors: usize, count: i32, done: usize): i32;
@external("wasi_snapshot_preview1", "fd_close") declare function close(fd: i32): i32;
@external("wasi_snapshot_preview1", "clock_time_get") declare function clock(id: i32, precision: i64, time: usize): i32;
@external("wasi_snapshot_preview1", "poll_oneoff") declare function poll(from: usize, to: usize, count: i32, done: usize): i32;
const scratch = memory.data(16, 8), call = memory.data(16, 8), subscriptions = memory.data(480, 8), result = memory.data(328, 8);
function vector(start: usize, length: i32): usize { store<usize>(scratch, start); store<i32>(scratch, length, 4); return scratch; }
function now(id: i32): i64 { clock(id, 0, scratch); return load<i64>(scratch); }
export function _start(): void {
  read(0, vector(call, 16), 1, scratch + 8);
  const sent = load<i32>(call);
  if (sent) read(0, vector(subscriptions, 48 * sent), 1, scratch + 8);
  for (let s = subscriptions; s < subscriptions + 48 * sent; s += 48) {
    if (load<u16>(s, 40) == 1) store<i64>(s, load<i64>(s, 24) + now(load<i32>(s, 16)), 24);
  }
  if (load<i32>(call, 8)) close(load<i32>(call, 8));
  const events = load<i32>(call, 12) ? subscriptions : result + 8;
  store<i32>(result, poll(subscriptions, events, load<i32>(call, 4), result + 4));
  const count = load<i32>(result) ? 0 : load<i32>(result, 4);
  for (let e = result + 8; e < result + 8 + 32 * count; e += 32) {
    const s = subscriptions + 48 * (load<i32>(e) - 1);
    if (events != subscriptions && !load<u16>(e, 8) && load<u16>(s, 40) == 1) assert(now(load<i32>(s, 16)) >= load<i64>(s, 24), "early");
  }
  memory.copy(result + 8, events, 32 * count);
  write(1, vector(result, 8 + 32 * count), 1, scratch + 8);
}`

// These mirror the layouts of WASI preview 1.
type (
	pollCall struct{ Sent, Claimed, Close, InPlace uint32 }
	awaited  struct {
		UserData, Kind, Target uint64
		Timeout                time.Duration
		_, Flags               uint64
	}
	happened struct {
		UserData uint64
		Errno    uint16
		Kind     uint8
		_        [5]byte
		Bytes    uint64
		Flags    uint64
	}
)

func pollInput(call pollCall, subscriptions []awaited, unread string) []byte {
	call.Sent = uint32(len(subscriptions))
	call.Claimed = max(call.Claimed, call.Sent)
	input, _ := binary.Append(nil, binary.LittleEndian, call)
	for i, subscription := range subscriptions {
		subscription.UserData = uint64(i + 1)
		input, _ = binary.Append(input, binary.LittleEndian, subscription)
	}
	return append(input, unread...)
}

func TestPollReportsWhatIsReadyAndWaitsForNothingElse(t *testing.T) {
	program := load(t, guest.ABIWASI, testguest.AssemblyScript(t, poller))
	const badf, fault, inval = 8, 21, 28
	read := func(fd uint64) awaited { return awaited{Kind: 1, Target: fd} }
	write := func(fd uint64) awaited { return awaited{Kind: 2, Target: fd} }
	after := func(clock uint64, timeout time.Duration) awaited { return awaited{Target: clock, Timeout: timeout} }
	at := func(clock uint64, fromNow time.Duration) awaited {
		return awaited{Target: clock, Timeout: fromNow, Flags: 1}
	}
	const soon, room = 20 * time.Millisecond, 64 << 10
	for name, test := range map[string]struct {
		call   pollCall
		on     []awaited
		unread string
		errno  uint32
		want   []happened
	}{
		"stdout":            {on: []awaited{write(1)}, want: []happened{{UserData: 1, Kind: 2, Bytes: room}}},
		"stderr or a clock": {on: []awaited{after(1, time.Hour), write(2)}, want: []happened{{UserData: 2, Kind: 2, Bytes: room}}},
		"stdin or a clock":  {on: []awaited{read(0), after(1, time.Hour)}, unread: "abc", want: []happened{{UserData: 1, Kind: 1, Bytes: 3}}},
		"stdin at its end":  {on: []awaited{read(0)}, want: []happened{{UserData: 1, Kind: 1, Flags: 1}}},
		"stdout and a clock that is due": {
			on: []awaited{after(0, 0), write(1)}, want: []happened{{UserData: 1}, {UserData: 2, Kind: 2, Bytes: room}},
		},
		"bad descriptors": {
			on: []awaited{read(9), after(1, time.Hour), write(math.MaxUint32), read(1), write(0)},
			want: []happened{
				{UserData: 1, Kind: 1, Errno: badf}, {UserData: 3, Kind: 2, Errno: badf},
				{UserData: 4, Kind: 1, Errno: badf}, {UserData: 5, Kind: 2, Errno: badf},
			},
		},
		"a closed descriptor":    {call: pollCall{Close: 2}, on: []awaited{write(2)}, want: []happened{{UserData: 1, Kind: 2, Errno: badf}}},
		"the first of clocks":    {on: []awaited{after(0, time.Hour), after(1, soon), after(1, -1)}, want: []happened{{UserData: 2}}},
		"a time of day":          {on: []awaited{at(0, soon), at(1, time.Hour)}, want: []happened{{UserData: 1}}},
		"a monotonic time":       {on: []awaited{at(0, time.Hour), at(1, soon)}, want: []happened{{UserData: 2}}},
		"a time that has passed": {on: []awaited{at(0, -time.Hour)}, want: []happened{{UserData: 1}}},
		"an unknown clock":       {on: []awaited{after(9, time.Hour)}, want: []happened{{UserData: 1, Errno: inval}}},
		"events over their subscriptions": {
			call: pollCall{InPlace: 1}, on: []awaited{write(1), write(2)},
			want: []happened{{UserData: 1, Kind: 2, Bytes: room}, {UserData: 2, Kind: 2, Bytes: room}},
		},
		"nothing":                {errno: inval},
		"an unknown kind":        {on: []awaited{{Kind: 3}}, errno: inval},
		"an unknown flag":        {on: []awaited{{Flags: 2}}, errno: inval},
		"a count that overflows": {call: pollCall{Claimed: 1 << 28}, on: []awaited{write(1)}, errno: fault},
	} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
			defer cancel()
			output, err := program.Run(ctx, pollInput(test.call, test.on, test.unread), smallLimits(), &recorder{})
			if err != nil {
				t.Fatal(err)
			}
			events := make([]happened, len(output[8:])/32)
			if _, err := binary.Decode(output[8:], binary.LittleEndian, events); err != nil {
				t.Fatal(err)
			}
			if errno := binary.LittleEndian.Uint32(output); errno != test.errno {
				t.Errorf("the errno is %d, want %d", errno, test.errno)
			}
			if diff := cmp.Diff(append([]happened{}, test.want...), events); diff != "" {
				t.Error(diff)
			}
		})
	}

	ctx, cancel := context.WithTimeout(t.Context(), soon)
	defer cancel()
	_, err := program.Run(ctx, pollInput(pollCall{}, []awaited{after(1, -1)}, ""), smallLimits(), &recorder{})
	expectFailure(t, err, guest.Timeout, "Maximum execution time exceeded")
}
