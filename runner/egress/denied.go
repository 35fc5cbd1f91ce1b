package egress

import (
	"errors"
	"fmt"
	"net/netip"
)

// ErrDenied matches every [DeniedError] in errors.Is.
var ErrDenied = errors.New("egress denied")

// DeniedError is a request that the Policy refused. Nothing was sent.
type DeniedError struct {
	// Host is the host that the request named.
	Host string
	// Addr is the non-public address that an allowed Host led to. It is the
	// zero Addr when Host itself is not allowed.
	Addr netip.Addr

	remedy string
}

func (e *DeniedError) Error() string {
	if e.Addr.IsValid() {
		return fmt.Sprintf("%v: host %q resolves to %s, which is not a public address; "+
			"add that address, or a CIDR that holds it, to %s", ErrDenied, e.Host, e.Addr, e.remedy)
	}
	return fmt.Sprintf("%v: host %.255q is not allowlisted; add it to %s", ErrDenied, e.Host, e.remedy)
}

// Unwrap returns [ErrDenied].
func (e *DeniedError) Unwrap() error { return ErrDenied }
