package main

import (
	"fmt"
	"slices"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/config"
)

const batchSize = 2000

// executions makes Executions with new names.
type executions struct {
	*tenant
	made int
	// bare writes to a copy of the Execution CRD that nothing watches.
	bare client.Client
	// outcome is the status of a real Execution, for bare writes of the same size.
	outcome v1alpha1.ExecutionStatus
}

func measureExecutions(l *lab) {
	e := &executions{tenant: l.newTenant(), bare: l.bareClient()}
	one := func(run func(int) float64) func() float64 {
		return func() float64 { return median(repeat(20, func(int) float64 { return run(1) })) }
	}
	e.run(1)
	idle := alternate(one(e.run), one(e.writeBare))
	idle.report("One Execution, created to Completed", "three bare writes", seconds, itself)

	alternate(
		func() float64 { return batchSize / e.run(batchSize) },
		func() float64 { return batchSize / e.writeBare(batchSize) },
	).report("2,000 Executions, created to Completed", "three bare writes each", perSecond, itself)
	reportAgainst(fmt.Sprintf("One Execution with %d stored", e.stored()), "up to 100", seconds, one(e.run)(), median(idle.ours))
}

func (e *executions) stored() int { return e.made / 2 }

func (e *executions) next(count int) []*v1alpha1.Execution {
	batch := make([]*v1alpha1.Execution, count)
	for i := range batch {
		e.made++
		batch[i] = &v1alpha1.Execution{ObjectMeta: e.meta(fmt.Sprint("run-", e.made)), Spec: v1alpha1.ExecutionSpec{
			FunctionRef: v1alpha1.LocalReference{Name: "echo"}, Input: &apiextensionsv1.JSON{Raw: []byte(smallInput)},
		}}
	}
	return batch
}

// run returns the time from the first create until a watch has seen the last one Completed.
func (e *executions) run(count int) float64 {
	batch := e.next(count)
	changes := e.watch(&v1alpha1.ExecutionList{}, client.MatchingFields{"status.phase": string(v1alpha1.ExecutionCompleted)})
	defer changes.Stop()
	return timed(func() {
		inParallel(count, writers, func(i int) error { return e.client.Create(e.ctx, batch[i]) })
		await(changes, count, func(execution *v1alpha1.Execution) bool {
			e.outcome = execution.Status
			return true
		})
	})
}

// writeBare returns the time that the same Executions' create, claim and result take alone.
func (e *executions) writeBare(count int) float64 {
	batch := e.next(count)
	return timed(func() {
		inParallel(count, writers, func(i int) error {
			execution := batch[i]
			err := e.bare.Create(e.ctx, execution)
			running := *e.outcome.DeepCopy()
			running.Phase, running.Output, running.CompletedAt, running.Duration = v1alpha1.ExecutionRunning, nil, nil, nil
			for _, status := range []v1alpha1.ExecutionStatus{running, *e.outcome.DeepCopy()} {
				if execution.Status = status; err == nil {
					err = e.bare.Status().Update(e.ctx, execution)
				}
			}
			return err
		})
	})
}

func (l *lab) bareClient() client.Client {
	version := schema.GroupVersion{Group: "bare." + v1alpha1.GroupVersion.Group, Version: v1alpha1.GroupVersion.Version}
	crds := must(config.CRDs())
	twin := crds[slices.IndexFunc(crds, func(crd *apiextensionsv1.CustomResourceDefinition) bool {
		return crd.Spec.Names.Kind == "Execution"
	})].DeepCopy()
	twin.Name, twin.Spec.Group = twin.Spec.Names.Plural+"."+version.Group, version.Group
	must(envtest.InstallCRDs(l.env.Config, envtest.CRDInstallOptions{CRDs: []*apiextensionsv1.CustomResourceDefinition{twin}}))

	scheme := runtime.NewScheme()
	scheme.AddKnownTypes(version, &v1alpha1.Execution{})
	metav1.AddToGroupVersion(scheme, version)
	return must(client.New(l.env.Config, client.Options{Scheme: scheme}))
}
