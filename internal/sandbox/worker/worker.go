// Package worker is the jailed process that runs guests. Importing it makes a
// program able to be its own worker.
package worker

import (
	"fmt"
	"runtime/debug"

	"davit.dev/davit/internal/resident"
	"davit.dev/davit/internal/sandbox/child"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js"
	"davit.dev/davit/internal/sandbox/meter"
	"davit.dev/davit/internal/sandbox/wasm"
	"davit.dev/davit/internal/sandbox/wire"
)

// Role starts a worker.
const Role child.Role = "davit-worker"

const (
	// spareRoutines is how many finished coroutines keep their grown stacks.
	spareRoutines = 32
	// minStackBytes is the least Go stack that an engine may use.
	minStackBytes = 8 << 20
)

func init() { Role.Enter(setUp) }

type worker struct {
	writer   *wire.Writer
	programs map[uint64]loaded
	waiting  map[uint64]*routine
	spare    []*routine
	memory   memory
	// stackBytes is the bound on a Go stack.
	stackBytes int64
	// used says that a call has run, so that a fresh worker would do better.
	used bool
}

// loaded keeps a failure too, to report it to each call of that code.
type loaded struct {
	program guest.Program
	err     error
	// allocated is what loading took, and mapped the part outside Go's heap.
	allocated, mapped int64
}

func setUp(writer *wire.Writer) child.Handler {
	w := &worker{writer: writer, programs: map[uint64]loaded{}, waiting: map[uint64]*routine{}}
	w.memory.ledger.calls = map[uint64]int64{}
	resident.TuneWorker()
	resident.ShedStartup()
	return w.handle
}

// handle flushes at the end of every turn: a result must not wait behind the
// next call, which may never return.
func (w *worker) handle(message wire.Message) error {
	switch message := message.(type) {
	case *wire.Limit:
		w.memory.setLimit(*message)
		return nil
	case *wire.Load:
		w.programs[message.Code] = load(message)
		w.memory.count()
		return w.writer.Send(&wire.Yield{})
	case *wire.Unload:
		if program := w.programs[message.Code].program; program != nil {
			program.Close()
		}
		meter.Unmap(w.programs[message.Code].mapped)
		delete(w.programs, message.Code)
		return nil
	case *wire.Start:
		return w.writer.Send(w.start(message))
	case *wire.Resume:
		return w.writer.Send(w.resume(message.Call, &message.Reply))
	case *wire.Admit:
		if r, ok := w.waiting[message.Call]; ok {
			r.sendAnnounced()
		}
		return w.writer.Send(&wire.Yield{})
	case *wire.Abort:
		return w.writer.Send(w.resume(message.Call, nil))
	}
	return fmt.Errorf("unexpected %T", message)
}

func load(message *wire.Load) (code loaded) {
	before := meter.Allocated()
	if message.ABI == guest.ABIMechanics {
		code.program, code.err = js.Load(message.Artifact)
	} else {
		code.program, code.err = wasm.Load(message.ABI, message.Artifact, message.Native)
	}
	if code.err != nil {
		return loaded{err: guest.Errorf(guest.FunctionNotReady, "loading the code: %v", code.err)}
	}
	if size := int64(len(message.Native)); meter.Map(size) {
		code.mapped = size
	}
	code.allocated = meter.Allocated() - before
	return code
}

func (w *worker) start(message *wire.Start) wire.Message {
	code := w.programs[message.Code]
	if code.err != nil {
		return &wire.Done{Err: guest.AsError(code.err)}
	}
	if w.used && len(w.waiting) == 0 && w.cluttered(code, message) {
		return &wire.Postpone{}
	}
	if postponed := w.memory.admit(message.Call); postponed != nil {
		return postponed
	}
	w.used = true
	// A growing stack is copied, so a larger one would meet the memory limit first.
	if bytes := max(minStackBytes, message.Limits.MemoryBytes/4); bytes != w.stackBytes {
		w.stackBytes = bytes
		debug.SetMaxStack(int(bytes))
	}
	var r *routine
	if last := len(w.spare) - 1; last >= 0 {
		r, w.spare = w.spare[last], w.spare[:last]
	} else {
		r = newRoutine(w.writer)
	}
	r.call = call{program: code.program, start: message}
	return w.advance(message.Call, r)
}

// resume wakes a waiting call with a reply, or with nil to end it.
func (w *worker) resume(id uint64, reply *guest.Reply) wire.Message {
	r, ok := w.waiting[id]
	if !ok {
		return &wire.Yield{} // it ended while this message was on its way
	}
	if reply != nil {
		if postponed := w.memory.admit(id); postponed != nil {
			return postponed
		}
	}
	delete(w.waiting, id)
	r.reply = reply
	return w.advance(id, r)
}

func (w *worker) advance(id uint64, r *routine) wire.Message {
	done, _ := r.next()
	w.memory.settle(id, done == nil)
	if done == nil {
		w.waiting[id] = r
		return &wire.Yield{}
	}
	r.call = call{}
	if len(w.spare) < spareRoutines {
		w.spare = append(w.spare, r)
	} else {
		r.stop()
	}
	return done
}
