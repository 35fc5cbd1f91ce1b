package wire

// Limit says how much memory a worker may use from here on. It opens no turn.
type Limit struct {
	// Bytes is for its code and for the call that computes.
	Bytes int64
	// SharedBytes is for what the other calls hold meanwhile.
	SharedBytes int64
}

func (*Limit) kind() kind { return kindLimit }
func (m *Limit) fields(c *codec) {
	number(c, &m.Bytes)
	number(c, &m.SharedBytes)
}

// Postpone closes the turn of a Start or a Resume that the worker has ignored,
// because the call could not have had all the memory that is its due.
type Postpone struct {
	// SharedBytes is what the Limit would have to grant. It is zero if no grant
	// would help, since calls that have ended still hold the memory.
	SharedBytes int64
}

func (*Postpone) kind() kind        { return kindPostpone }
func (m *Postpone) fields(c *codec) { number(c, &m.SharedBytes) }
