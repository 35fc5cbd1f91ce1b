package builds

import (
	"context"
	"errors"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"k8s.io/utils/lru"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/names"
)

// undeletable holds an empty ConfigMap of Davit's under every name.
type undeletable struct{ client.Client }

func (undeletable) Get(_ context.Context, _ client.ObjectKey, into client.Object, _ ...client.GetOption) error {
	into.SetLabels(owned.Labels(names.ComponentArtifact))
	return nil
}

func (undeletable) Delete(context.Context, client.Object, ...client.DeleteOption) error {
	return errors.New("denied by a policy")
}

func TestADamagedRecordStopsServingEvenIfItCannotBeDeleted(t *testing.T) {
	g := NewWithT(t)
	records := &Records{client: owned.NewClient(undeletable{}, undeletable{}, time.Now), verified: lru.New(1)}
	g.Expect(records.Intact(t.Context(), "shop", v1alpha1.Artifact{ConfigMap: "a-1"})).To(BeFalse())
	g.Expect(records.Outcome(t.Context(), Build{Name: "a-1"}, v1alpha1.FunctionStatus{})).Error().To(
		MatchError(MatchRegexp("is damaged.*denied by a policy")))
}
