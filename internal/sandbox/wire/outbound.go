package wire

import "davit.dev/davit/internal/sandbox/guest"

// MaxUnannouncedBytes is the size up to which a Request needs no Announce.
const MaxUnannouncedBytes = 16 << 10

// Request is an outbound call from the call whose turn it is.
type Request struct {
	ID      uint32
	Request guest.Request
}

func (*Request) kind() kind { return kindRequest }
func (m *Request) fields(c *codec) {
	number(c, &m.ID)
	number(c, &m.Request.Kind)
	c.pairs(&m.Request.Headers)
	c.body(&m.Request.Body)
	text(c, &m.Request.Endpoint)
	c.pairs(&m.Request.URLParams)
	c.pairs(&m.Request.Queries)
	text(c, &m.Request.Method)
	text(c, &m.Request.URL)
}

// Announce asks for room for a large Request, which stays in the worker's
// memory until then. A call announces one at a time.
type Announce struct {
	Size int
}

func (*Announce) kind() kind        { return kindAnnounce }
func (m *Announce) fields(c *codec) { number(c, &m.Size) }

// Admit asks a waiting call for the Request that it announced.
type Admit struct {
	Call uint64
}

func (*Admit) kind() kind        { return kindAdmit }
func (m *Admit) fields(c *codec) { number(c, &m.Call) }

// Resume hands a waiting call the outcome of one of its requests.
type Resume struct {
	Call  uint64
	Reply guest.Reply
}

func (*Resume) kind() kind { return kindResume }
func (m *Resume) fields(c *codec) {
	number(c, &m.Call)
	number(c, &m.Reply.ID)
	number(c, &m.Reply.Status)
	c.pairs(&m.Reply.Headers)
	c.list(&m.Reply.Cookies)
	c.body(&m.Reply.Body)
	c.failure(&m.Reply.Err)
}
