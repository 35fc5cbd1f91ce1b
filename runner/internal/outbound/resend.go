package outbound

import (
	"context"
	"errors"
	"net/http/httptrace"
	"sync/atomic"
)

// maxNewConnections is how many connections one request may be the first to use.
const maxNewConnections = 3

var errKeepsRefusing = errors.New("the upstream refused the request on one HTTP/2 connection after another; check its URL and headers")

// limitResends calls cancel when a request has used up its connections. If an
// HTTP/2 server resets a stream as malformed, net/http sends the request again
// on a new connection, at once and without end.
func limitResends(ctx context.Context, cancel context.CancelCauseFunc) context.Context {
	var connections atomic.Int64
	return httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) {
		if !info.Reused && connections.Add(1) > maxNewConnections {
			cancel(errKeepsRefusing)
		}
	}})
}
