// Package metrics derives the manager's Prometheus metrics from the statuses of
// Functions, so they agree with what users see, wherever a build ran.
package metrics

import (
	"cmp"
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"k8s.io/apimachinery/pkg/api/meta"
	toolscache "k8s.io/client-go/tools/cache"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/metrics"

	"davit.dev/davit/api/v1alpha1"
)

// The outcomes of a build.
const (
	succeeded = "Succeeded"
	failed    = "Failed"
	retried   = "Retried"
)

// Labels take their values from enums of the CRD.
var (
	functions = promauto.With(metrics.Registry).NewGaugeVec(prometheus.GaugeOpts{
		Name: "davit_functions", Help: "Functions in each phase.",
	}, []string{"phase"})
	builds = promauto.With(metrics.Registry).NewCounterVec(prometheus.CounterOpts{
		Name: "davit_builds_total", Help: "Builds that succeeded, failed for good, or broke and will be retried.",
	}, []string{"language", "outcome"})
	buildTime = promauto.With(metrics.Registry).NewHistogramVec(prometheus.HistogramOpts{
		Name: "davit_build_duration_seconds", Help: "Time from Pending to Ready or Failed.",
		Buckets: []float64{.05, .1, .25, .5, 1, 2.5, 5, 10, 30, 60, 120, 300},
	}, []string{"language"})
)

// Watcher is a manager's Runnable. Only the leader runs it, so replicas count nothing twice.
type Watcher struct{ Cache cache.Informers }

// Start keeps the metrics until ctx ends.
func (w Watcher) Start(ctx context.Context) error {
	informer, err := w.Cache.GetInformer(ctx, &v1alpha1.Function{}, cache.BlockUntilSynced(false))
	if err != nil {
		return err
	}
	// Builds are rare, and a counter that appears at 1 shows no increase.
	for _, language := range []v1alpha1.Language{
		v1alpha1.LanguageJavaScript, v1alpha1.LanguageTypeScript, v1alpha1.LanguageAssemblyScript, v1alpha1.LanguageWASM,
	} {
		buildTime.WithLabelValues(string(language))
		for _, outcome := range []string{succeeded, failed, retried} {
			builds.WithLabelValues(string(language), outcome)
		}
	}
	registration, err := informer.AddEventHandler(&tally{now: time.Now, began: map[toolscache.ObjectName]time.Time{}})
	if err != nil {
		return err
	}
	<-ctx.Done()
	defer functions.Reset()
	return informer.RemoveEventHandler(registration)
}

// tally hears of one change at a time.
type tally struct {
	now func() time.Time
	// began holds the builds that are under way.
	began map[toolscache.ObjectName]time.Time
}

func (t *tally) OnAdd(object any, _ bool) {
	function := object.(*v1alpha1.Function)
	inPhase(function).Inc()
	if isBuilding(function) {
		t.began[toolscache.MetaObjectToName(function)] = t.now()
	}
}

func (t *tally) OnUpdate(was, is any) {
	before, after := was.(*v1alpha1.Function), is.(*v1alpha1.Function)
	inPhase(before).Dec()
	inPhase(after).Inc()
	name, language := toolscache.MetaObjectToName(after), string(after.Spec.Language)
	switch {
	case isBuilding(after):
		if !isBuilding(before) || before.Status.BuildKey != after.Status.BuildKey {
			t.began[name] = t.now()
		}
		if isBroken(after) && !isBroken(before) {
			builds.WithLabelValues(language, retried).Inc()
		}
	case isBuilding(before):
		outcome := succeeded
		if after.Status.Phase == v1alpha1.FunctionFailed {
			outcome = failed
		}
		buildTime.WithLabelValues(language).Observe(t.now().Sub(t.began[name]).Seconds())
		builds.WithLabelValues(language, outcome).Inc()
		delete(t.began, name)
	}
}

func (t *tally) OnDelete(object any) {
	if missed, ok := object.(toolscache.DeletedFinalStateUnknown); ok {
		object = missed.Obj
	}
	if function, ok := object.(*v1alpha1.Function); ok {
		inPhase(function).Dec()
		delete(t.began, toolscache.MetaObjectToName(function))
	}
}

func inPhase(function *v1alpha1.Function) prometheus.Gauge {
	return functions.WithLabelValues(string(cmp.Or(function.Status.Phase, v1alpha1.FunctionPending)))
}

func isBuilding(function *v1alpha1.Function) bool {
	return function.Status.Phase != v1alpha1.FunctionReady && function.Status.Phase != v1alpha1.FunctionFailed
}

func isBroken(function *v1alpha1.Function) bool {
	ready := meta.FindStatusCondition(function.Status.Conditions, v1alpha1.ConditionReady)
	return ready != nil && ready.Reason == v1alpha1.ReasonBuildFailed
}
