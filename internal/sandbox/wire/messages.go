// Package wire is the protocol between the supervisor and its workers.
//
// A worker says Hello, then answers what it is sent strictly in order. Load,
// Start, Resume, Admit and Abort each open a turn, which the worker closes with
// one Yield, Done or Postpone. So the supervisor always knows which call is computing.
package wire

import "davit.dev/davit/internal/sandbox/guest"

// Message is one frame's content.
type Message interface {
	kind() kind
	// fields visits each field in order, to encode or to decode it.
	fields(c *codec)
}

type kind byte

const (
	kindHello kind = iota + 1
	kindLoad
	kindUnload
	kindStart
	kindResume
	kindAbort
	kindLog
	kindRequest
	kindYield
	kindDone
	kindBuild
	kindPrecompile
	kindBuilt
	kindAnnounce
	kindAdmit
	kindLimit
	kindPostpone
)

func newMessage(k kind) Message {
	switch k {
	case kindHello:
		return new(Hello)
	case kindLoad:
		return new(Load)
	case kindUnload:
		return new(Unload)
	case kindStart:
		return new(Start)
	case kindResume:
		return new(Resume)
	case kindAbort:
		return new(Abort)
	case kindLog:
		return new(Log)
	case kindRequest:
		return new(Request)
	case kindYield:
		return new(Yield)
	case kindDone:
		return new(Done)
	case kindBuild:
		return new(Build)
	case kindPrecompile:
		return new(Precompile)
	case kindBuilt:
		return new(Built)
	case kindAnnounce:
		return new(Announce)
	case kindAdmit:
		return new(Admit)
	case kindLimit:
		return new(Limit)
	case kindPostpone:
		return new(Postpone)
	}
	return nil
}

// Hello says that a worker is in its jail.
type Hello struct {
	// Missing names the parts of the jail that this system lacks, if any.
	Missing string
}

func (*Hello) kind() kind        { return kindHello }
func (m *Hello) fields(c *codec) { text(c, &m.Missing) }

// Load gives a worker code to keep.
type Load struct {
	Code     uint64
	ABI      guest.ABI
	Artifact []byte
	Native   []byte
}

func (*Load) kind() kind { return kindLoad }
func (m *Load) fields(c *codec) {
	number(c, &m.Code)
	text(c, &m.ABI)
	c.bytes(&m.Artifact)
	c.bytes(&m.Native)
}

// Unload frees loaded code. It opens no turn.
type Unload struct {
	Code uint64
}

func (*Unload) kind() kind        { return kindUnload }
func (m *Unload) fields(c *codec) { number(c, &m.Code) }

// Start begins a call of loaded code.
type Start struct {
	Call   uint64
	Code   uint64
	Limits guest.Limits
	Input  []byte
}

func (*Start) kind() kind { return kindStart }
func (m *Start) fields(c *codec) {
	number(c, &m.Call)
	number(c, &m.Code)
	number(c, &m.Limits.Timeout)
	number(c, &m.Limits.MemoryBytes)
	number(c, &m.Limits.MaxOutputBytes)
	number(c, &m.Limits.MaxLoopIterations)
	number(c, &m.Limits.MaxRecursionDepth)
	number(c, &m.Limits.MaxStackSize)
	c.bytes(&m.Input)
}

// Abort ends a waiting call.
type Abort struct {
	Call uint64
}

func (*Abort) kind() kind        { return kindAbort }
func (m *Abort) fields(c *codec) { number(c, &m.Call) }

// Log is a line from the call whose turn it is.
type Log struct {
	Line guest.LogLine
}

func (*Log) kind() kind { return kindLog }
func (m *Log) fields(c *codec) {
	text(c, &m.Line.Level)
	text(c, &m.Line.Message)
}

// Yield closes a turn without ending a call.
type Yield struct{}

func (*Yield) kind() kind    { return kindYield }
func (*Yield) fields(*codec) {}

// Done closes a turn and ends its call.
type Done struct {
	Output []byte
	Err    *guest.Error
}

func (*Done) kind() kind { return kindDone }
func (m *Done) fields(c *codec) {
	c.bytes(&m.Output)
	c.failure(&m.Err)
}

// Build asks a build worker to turn a source into an artifact.
type Build struct {
	Language string
	File     string
	Source   []byte
}

func (*Build) kind() kind { return kindBuild }
func (m *Build) fields(c *codec) {
	text(c, &m.Language)
	text(c, &m.File)
	c.bytes(&m.Source)
}

// Precompile asks a build worker for a module's machine code.
type Precompile struct {
	Module []byte
}

func (*Precompile) kind() kind        { return kindPrecompile }
func (m *Precompile) fields(c *codec) { c.bytes(&m.Module) }

// Built answers Build and Precompile. Any diagnostic means failure.
type Built struct {
	ABI         guest.ABI
	Output      []byte
	Diagnostics []guest.Diagnostic
}

func (*Built) kind() kind { return kindBuilt }
func (m *Built) fields(c *codec) {
	text(c, &m.ABI)
	c.bytes(&m.Output)
	if count := c.count(len(m.Diagnostics)); c.decoding && count > 0 {
		m.Diagnostics = make([]guest.Diagnostic, count)
	}
	for i := range m.Diagnostics {
		diagnostic := &m.Diagnostics[i]
		text(c, &diagnostic.File)
		number(c, &diagnostic.Line)
		number(c, &diagnostic.Column)
		text(c, &diagnostic.Message)
	}
}
