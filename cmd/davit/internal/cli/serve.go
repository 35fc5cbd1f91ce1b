package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"davit.dev/davit/cmd/davit/internal/loopback"
	"davit.dev/davit/cmd/davit/internal/watch"
)

// requestTimeout bounds the reading of a request, and so how long a silent
// client can hold up the shutdown.
const requestTimeout = time.Minute

func newServeCommand() *cobra.Command {
	var (
		served  site
		address string
	)
	cmd := &cobra.Command{
		Use:   "serve -f PATH...",
		Short: "Serve the Functions of some manifests on this machine, with no cluster",
		Long: `Serve /invoke and /v1/execute as a runner does, and reload the manifests when
they change. After a bad edit, what served before goes on serving.

Callers need no token, so only this machine may call.`,
		Example: `  davit serve -f config/samples
  curl -d '{"name":"Ada"}' http://127.0.0.1:8080/invoke/greet`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(served.manifests.Paths) == 0 {
				return usageError(cmd, errors.New("name the manifests to serve with -f PATH"))
			}
			served.manifests.Paths = append(served.manifests.Paths, args...)
			if err := errors.Join(served.allowedHosts.validate(), loopback.CheckAddress(address)); err != nil {
				return usageError(cmd, err)
			}
			listener, err := new(net.ListenConfig).Listen(cmd.Context(), "tcp", address)
			if err != nil {
				return fmt.Errorf("%w; choose another address with --listen", err)
			}
			defer func() { _ = listener.Close() }()
			return served.serve(cmd, listener)
		},
	}
	bindManifests(cmd, &served.manifests, "namespace to serve, and of objects that name none (default the one that has Functions)")
	cmd.Flags().StringVar(&address, "listen", "127.0.0.1:8080", "loopback address to serve on; port 0 takes a free one")
	served.allowedHosts.bind(cmd)
	return cmd
}

// serve answers until the command's context ends and the calls in flight are done.
func (s *site) serve(cmd *cobra.Command, listener net.Listener) error {
	s.url, s.log = "http://"+listener.Addr().String(), cmd.ErrOrStderr()
	logger := slog.New(slog.NewTextHandler(s.log, nil))
	// Watching starts first, so that an edit during the first build is not missed.
	files := watch.New(s.manifests.Files)
	if err := s.open(cmd.Context(), cmd.InOrStdin(), logger); err != nil {
		return err
	}
	defer s.runner.Close()

	var watching sync.WaitGroup
	defer watching.Wait()
	ctx, cancel := context.WithCancel(cmd.Context())
	defer cancel()
	watching.Go(func() {
		for files.Wait(ctx) {
			if err := s.reload(ctx); err != nil && ctx.Err() == nil {
				s.say("error: %v\nnothing was reloaded; the last good manifests still serve", err)
			}
		}
	})

	server := &http.Server{
		Handler:     loopback.Only(s.runner),
		ReadTimeout: requestTimeout,
		ErrorLog:    slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	}
	broken := make(chan error, 1)
	go func() { broken <- server.Serve(listener) }()
	select {
	case err := <-broken:
		return failed(err)
	case <-ctx.Done():
		s.say("stopping after the calls in flight; interrupt again to stop at once")
		return failed(server.Shutdown(context.WithoutCancel(ctx)))
	}
}
