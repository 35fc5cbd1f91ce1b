// Package davittest runs Davit inside your own envtest suite.
//
// [Start] needs only an API server. Functions are built and run as in a
// cluster, but in child processes of the test binary, and their outbound calls
// go to stubs and never to the network. Every step returns an error, so the
// package suits the testing package and Ginkgo alike.
package davittest

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"k8s.io/apimachinery/pkg/runtime"
	clientgoscheme "k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/config"
	"davit.dev/davit/controllers"
	"davit.dev/davit/internal/salvage"
)

// Options adapt Davit to a suite. The zero value works.
type Options struct {
	// Logger takes Davit's logs and the Functions' own. The default is slog.Default().
	Logger *slog.Logger
}

// Davit is a running manager with its runners. It is safe for concurrent use,
// so tests with a namespace each can run in parallel.
type Davit struct {
	client client.Client
	stubs  *stubs

	stop context.CancelFunc
	// failure may be read once stopped is closed.
	stopped chan struct{}
	failure error
}

// Start installs Davit's CRDs in an API server, and runs Davit against it until
// [Davit.Stop]. restConfig must be an administrator's, as envtest's is.
func Start(restConfig *rest.Config, options Options) (*Davit, error) {
	if restConfig == nil {
		return nil, errors.New("davittest needs the configuration that envtest's Environment.Start returns, not nil")
	}
	crds, err := config.CRDs()
	if err != nil {
		return nil, err
	}
	if _, err := envtest.InstallCRDs(restConfig, envtest.CRDInstallOptions{CRDs: crds, MaxTime: patience}); err != nil {
		return nil, fmt.Errorf("installing Davit's CRDs: %w", err)
	}
	scheme := runtime.NewScheme()
	if err := errors.Join(clientgoscheme.AddToScheme(scheme), v1alpha1.AddToScheme(scheme)); err != nil {
		return nil, err
	}
	live, err := client.New(salvage.Config(restConfig), client.Options{Scheme: scheme, FieldOwner: "davittest"})
	if err != nil {
		return nil, fmt.Errorf("connecting to the API server: %w", err)
	}

	ctx, stop := context.WithCancel(context.Background())
	d := &Davit{client: live, stubs: newStubs(), stop: stop, stopped: make(chan struct{})}
	go func() {
		defer close(d.stopped)
		defer d.stubs.close()
		err := controllers.Run(ctx, restConfig, controllers.Options{Local: true, Transport: d.stubs.network, Logger: options.Logger})
		if !errors.Is(err, context.Canceled) {
			d.failure = err
		}
	}()
	return d, nil
}

// Stop ends Davit and its processes, and reports whether it had failed. Call it
// before you stop the API server. Objects and CRDs stay.
func (d *Davit) Stop() error {
	d.stop()
	<-d.stopped
	return d.failure
}
