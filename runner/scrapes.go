package runner

import (
	"errors"
	"log/slog"
	"net"
	"net/http"

	"golang.org/x/net/netutil"
)

const maxScrapeConnections = 64

// serveMetrics answers scrapes until stop is called. Calls go on without them.
func (c *core) serveMetrics(listener net.Listener) (stop func()) {
	server := &http.Server{
		Handler:        c.metrics.Handler(),
		ReadTimeout:    headerTimeout,
		WriteTimeout:   requestTimeout,
		IdleTimeout:    idleTimeout,
		MaxHeaderBytes: maxHeaderBytes,
		ErrorLog:       slog.NewLogLogger(c.logger.Handler(), slog.LevelWarn),
	}
	c.logger.Info("serving metrics", "address", listener.Addr().String())
	go func() {
		if err := server.Serve(netutil.LimitListener(listener, maxScrapeConnections)); !errors.Is(err, http.ErrServerClosed) {
			c.logger.Error("serving metrics", "error", err)
		}
	}()
	return func() { _ = server.Close() }
}
