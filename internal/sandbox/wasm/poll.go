package wasm

import (
	"encoding/binary"
	"math"
	"slices"
	"time"
)

// Sizes and numbers of WASI preview 1.
const (
	subscriptionBytes, eventBytes = 48, 32

	eventClock, eventRead, eventWrite             = 0, 1, 2
	clockRealtime, clockMonotonic, clockThreadCPU = 0, 1, 3
	flagAbsolute, flagHangup                      = 1, 1
	stdinFD, stdoutFD, stderrFD                   = 0, 1, 2

	errnoBadDescriptor, errnoFault, errnoInvalid = 8, 21, 28
)

var processStart = time.Now()

// monotonic is a guest's monotonic clock. It starts far from zero, because
// programs subtract from its readings.
func monotonic(now time.Time) int64 { return processStart.UnixNano() + int64(now.Sub(processStart)) }

// event is the answer to one subscription, once wait has passed.
type event struct {
	wait     time.Duration
	userData uint64
	errno    uint16
	kind     byte
	bytes    uint64
	flags    uint16
}

// pollOneoff stands in for wazero's poll_oneoff, which sleeps although a
// descriptor is ready, reports clocks that are not due, and refuses absolute times.
func pollOneoff(c *call, stack []uint64) error {
	stack[0] = c.poll(uint32(stack[0]), uint32(stack[1]), uint32(stack[2]), uint32(stack[3]))
	return nil
}

func (c *call) poll(from, to, count, counted uint32) (errno uint64) {
	if count == 0 {
		return errnoInvalid
	}
	memory := c.instance.Memory()
	subscriptions, readable := memory.Read(from, count*subscriptionBytes)
	events, writable := memory.Read(to, count*eventBytes)
	total, countable := memory.Read(counted, 4)
	if count > math.MaxUint32/subscriptionBytes || !readable || !writable || !countable {
		return errnoFault
	}

	began, wait := time.Now(), time.Duration(math.MaxInt64)
	for subscription := range slices.Chunk(subscriptions, subscriptionBytes) {
		coming, valid := c.eventFor(subscription, began)
		if !valid {
			return errnoInvalid
		}
		wait = min(wait, coming.wait)
	}
	if wait > 0 {
		c.sleep(wait)
	}

	waited, written := max(wait, time.Since(began)), 0
	for subscription := range slices.Chunk(subscriptions, subscriptionBytes) {
		if coming, _ := c.eventFor(subscription, began); coming.wait <= waited {
			coming.encode(events[written*eventBytes:][:eventBytes])
			written++
		}
	}
	binary.LittleEndian.PutUint32(total, uint32(written))
	return 0
}

// eventFor never waits for a stream: the input is all there, and output never blocks.
func (c *call) eventFor(subscription []byte, now time.Time) (coming event, valid bool) {
	coming = event{userData: binary.LittleEndian.Uint64(subscription), kind: subscription[8]}
	target := binary.LittleEndian.Uint32(subscription[16:])
	switch {
	case coming.kind == eventClock:
		timeout, flags := binary.LittleEndian.Uint64(subscription[24:]), binary.LittleEndian.Uint16(subscription[40:])
		coming.wait, coming.errno = untilDue(target, time.Duration(min(timeout, math.MaxInt64)), flags == flagAbsolute, now)
		return coming, flags <= flagAbsolute
	case coming.kind == eventRead && target == stdinFD && c.isOpen(target):
		if coming.bytes = uint64(c.stdin.Len()); coming.bytes == 0 {
			coming.flags = flagHangup
		}
	case coming.kind == eventWrite && (target == stdoutFD || target == stderrFD) && c.isOpen(target):
		coming.bytes = uint64(c.limits.MaxOutputBytes)
	default:
		coming.errno = errnoBadDescriptor
	}
	return coming, coming.kind <= eventWrite
}

func untilDue(clock uint32, timeout time.Duration, absolute bool, now time.Time) (wait time.Duration, errno uint16) {
	switch {
	case !absolute && clock <= clockThreadCPU:
		return timeout, 0
	case clock == clockRealtime:
		return timeout - time.Duration(now.UnixNano()), 0
	case clock == clockMonotonic:
		return timeout - time.Duration(monotonic(now)), 0
	default:
		return 0, errnoInvalid
	}
}

// isOpen asks wazero, which keeps its descriptors private, by a call that has no effect on a stream.
func (c *call) isOpen(descriptor uint32) bool {
	stack := []uint64{uint64(descriptor)}
	c.program.engine.datasync.Call(c.ctx, c.instance, stack)
	return stack[0] != errnoBadDescriptor
}

func (e event) encode(into []byte) {
	clear(into)
	binary.LittleEndian.PutUint64(into, e.userData)
	binary.LittleEndian.PutUint16(into[8:], e.errno)
	into[10] = e.kind
	binary.LittleEndian.PutUint64(into[16:], e.bytes)
	binary.LittleEndian.PutUint16(into[24:], e.flags)
}
