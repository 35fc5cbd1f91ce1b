package controllers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/go-logr/logr"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/runtime"
	clientgoscheme "k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/rest"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/config"
	"sigs.k8s.io/controller-runtime/pkg/healthz"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/controllers/internal/builds"
	"davit.dev/davit/controllers/internal/metrics"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/internal/salvage"
)

const leaseName = "davit-manager"

// Run runs a manager until ctx ends, and returns once its builds and local
// runners have stopped. Davit's CRDs must be installed.
func Run(ctx context.Context, restConfig *rest.Config, options Options) error {
	if err := options.validate(); err != nil {
		return err
	}
	options.Logger = cmp.Or(options.Logger, slog.Default())
	restConfig = rest.CopyConfig(restConfig)
	// The API server's own fairness takes the place of client-go's five requests a second.
	restConfig.QPS = cmp.Or(restConfig.QPS, -1)

	manager, err := newManager(ctx, salvage.Config(restConfig), options)
	if err != nil {
		return fmt.Errorf("setting up the manager: %w", err)
	}
	writer := owned.NewClient(manager.GetClient(), manager.GetAPIReader(), time.Now)
	local := localHosts{
		builds:  builds.NewLocal(writer, builder.Build),
		runners: runners.NewLocal(restConfig, options.Transport, options.Logger),
	}
	defer local.builds.Close()
	err = register(ctx, manager, writer, options, local)
	if meta.IsNoMatchError(err) {
		return fmt.Errorf("the cluster lacks Davit's CRDs; install them with kubectl apply -k config/crd: %w", err)
	}
	if err != nil {
		return fmt.Errorf("setting up the controllers: %w", err)
	}
	return errors.Join(manager.Start(ctx), local.runners.Close())
}

func newManager(ctx context.Context, restConfig *rest.Config, options Options) (ctrl.Manager, error) {
	scheme := runtime.NewScheme()
	if err := errors.Join(clientgoscheme.AddToScheme(scheme), v1alpha1.AddToScheme(scheme)); err != nil {
		return nil, err
	}
	manager, err := ctrl.NewManager(restConfig, ctrl.Options{
		Scheme:   scheme,
		Logger:   logr.FromSlogHandler(options.Logger.Handler()),
		Cache:    cacheOptions(),
		NewCache: newCache(ctx),
		Client:   client.Options{FieldOwner: owned.FieldManager},
		// A test suite may run many managers in one process.
		Controller:                    config.Controller{SkipNameValidation: new(true)},
		LeaderElection:                options.LeaderElection,
		LeaderElectionID:              leaseName,
		LeaderElectionNamespace:       options.LeaderElectionNamespace,
		LeaderElectionReleaseOnCancel: true,
		HealthProbeBindAddress:        options.HealthProbeAddress,
		Metrics:                       metricsserver.Options{BindAddress: cmp.Or(options.MetricsAddress, "0")},
	})
	if err != nil {
		return nil, err
	}
	synced := func(request *http.Request) error {
		ctx, cancel := context.WithTimeout(request.Context(), 500*time.Millisecond)
		defer cancel()
		if !manager.GetCache().WaitForCacheSync(ctx) {
			return errors.New("the cache has not synced")
		}
		return nil
	}
	return manager, errors.Join(
		manager.AddHealthzCheck("ping", healthz.Ping),
		manager.AddReadyzCheck("cache", synced),
		manager.Add(metrics.Watcher{Cache: manager.GetCache()}),
	)
}
