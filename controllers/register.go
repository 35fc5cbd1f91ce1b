package controllers

import (
	"context"
	"os"
	"time"

	"k8s.io/client-go/util/workqueue"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/controllers/internal/builds"
	"davit.dev/davit/controllers/internal/cronexecution"
	"davit.dev/davit/controllers/internal/endpointconfig"
	"davit.dev/davit/controllers/internal/execution"
	"davit.dev/davit/controllers/internal/function"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/pods"
	"davit.dev/davit/controllers/internal/report"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/controllers/internal/tenant"
)

const (
	// Reconciles wait for the API server and never for a build.
	concurrentReconciles = 8
	// Some failures end without an event, as when a quota is raised, so retries stay frequent.
	minRetryDelay, maxRetryDelay = 20 * time.Millisecond, 15 * time.Second
)

// localHosts run work inside the manager.
type localHosts struct {
	builds  *builds.Local
	runners *runners.Local
}

type reconciler interface {
	Register(context.Context, ctrl.Manager, *builder.Builder) error
}

// register adds the controllers of every kind. Where builds and runners run is all
// that sets local mode apart.
func register(ctx context.Context, manager ctrl.Manager, client owned.Client, options Options, local localHosts) error {
	reporter := report.Reporter{Client: client, Events: manager.GetEventRecorder("davit-manager")}
	records, err := builds.NewRecords(ctx, client, manager.GetCache())
	if err != nil {
		return err
	}

	buildHost, runnerHost := builds.Host(local.builds), runners.Host(local.runners)
	if !options.Local {
		images := pods.Images{
			Davit: options.RunnerImage, Toolchain: options.BuilderImage,
			PullPolicy: options.ImagePullPolicy, PullSecrets: options.ImagePullSecrets,
		}
		var network pods.Network
		if !options.DisableNetworkPolicies {
			if network, err = pods.DiscoverNetwork(ctx, manager, options.APIServerByPort); err != nil {
				return err
			}
		}
		runnerHost = &runners.Cluster{
			Client: client, Cache: manager.GetCache(), Images: images, Network: network,
			Telemetry: runners.InheritTelemetry(os.Environ(), options.Logger),
		}
		buildHost, err = builds.NewCluster(ctx, client, manager.GetCache(), images, network, options.jobLimits(), local.builds)
		if err != nil {
			return err
		}
	}

	for _, kind := range []reconciler{
		&function.Reconciler{Client: client, Reporter: reporter, Builds: buildHost, Records: records, Runners: runnerHost},
		&endpointconfig.Reconciler{Cache: client, Reporter: reporter},
		&tenant.Reconciler{Cache: client, Reporter: reporter, Builds: buildHost, Runners: runnerHost},
		&execution.Reconciler{Client: client, Reporter: reporter, Runners: runnerHost, Now: time.Now},
		&execution.Expiry{Client: client, Now: time.Now},
		&execution.History{Client: client, Now: time.Now},
		&execution.Backlog{Cache: client, Reporter: reporter, Now: time.Now},
		&cronexecution.Reconciler{Client: client, Reporter: reporter, Now: time.Now},
	} {
		settings := controller.Options{
			MaxConcurrentReconciles: concurrentReconciles,
			RateLimiter:             workqueue.NewTypedItemExponentialFailureRateLimiter[reconcile.Request](minRetryDelay, maxRetryDelay),
		}
		if err := kind.Register(ctx, manager, ctrl.NewControllerManagedBy(manager).WithOptions(settings)); err != nil {
			return err
		}
	}
	return nil
}
