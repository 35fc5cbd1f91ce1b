package runners

import (
	"sync"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/conditions"
)

// faults remembers why runners could not be set up, for the statuses that wait on them.
type faults struct {
	verdicts sync.Map // by namespace
	changed  wake.Signal[string]
}

// record keeps the outcome of an attempt, and returns err.
func (f *faults) record(namespace string, err error) error {
	if err == nil {
		f.clear(namespace)
		return nil
	}
	verdict := owned.ConflictOr(err, waiting(err.Error()))
	if apierrors.IsInvalid(err) {
		verdict = conditions.Stalled(v1alpha1.ReasonInvalidSpec, "The runner is refused; correct the Tenant: "+err.Error())
	}
	// Only the first fault wakes anyone, or faults that differ would outrun the backoff.
	if _, had := f.verdicts.Swap(namespace, verdict); !had {
		f.changed.Send(namespace)
	}
	return err
}

func (f *faults) clear(namespace string) {
	if _, had := f.verdicts.LoadAndDelete(namespace); had {
		f.changed.Send(namespace)
	}
}

func (f *faults) verdict(namespace string) (conditions.Verdict, bool) {
	stored, _ := f.verdicts.Load(namespace)
	verdict, found := stored.(conditions.Verdict)
	return verdict, found
}
