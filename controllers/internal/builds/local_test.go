package builds

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/controllers/internal/owned"
)

func ensure(t *testing.T, local *Local, namespace, name, language, code string) Progress {
	t.Helper()
	function := &v1alpha1.Function{ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: name}}
	function.Spec.Language = v1alpha1.Language(language)
	progress, err := local.Ensure(t.Context(), New(function, []byte(code), v1alpha1.TenantSpec{}))
	if err != nil {
		t.Fatal(err)
	}
	synctest.Wait()
	return progress
}

// hanging returns a Local whose builds never end by themselves, and counts them.
func hanging() (local *Local, started, running *atomic.Int32) {
	started, running = new(atomic.Int32), new(atomic.Int32)
	return NewLocal(owned.Client{}, func(ctx context.Context, _ builder.Source) (builder.Artifact, error) {
		started.Add(1)
		running.Add(1)
		defer running.Add(-1)
		<-ctx.Done()
		return builder.Artifact{}, ctx.Err()
	}), started, running
}

func TestSlowBuildsLeaveRoomForOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		local, _, running := hanging()
		defer local.Close()
		for _, step := range []struct {
			namespace, language string
			want                int32
		}{{"a", "assemblyscript", 2}, {"b", "assemblyscript", 4}, {"c", "assemblyscript", 4}, {"a", "javascript", 6}} {
			for i := range 5 {
				ensure(t, local, step.namespace, fmt.Sprint(step.language, i), step.language, "key")
			}
			if running.Load() != step.want {
				t.Fatalf("after %+v, %d builds run", step, running.Load())
			}
		}
	})
}

func TestANewerBuildEndsTheOlder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		local, started, running := hanging()
		defer local.Close()
		for _, key := range []string{"old", "old", "new"} {
			ensure(t, local, "shop", "greet", "javascript", key)
		}
		if started.Load() != 2 || running.Load() != 1 {
			t.Errorf("%d builds started and %d run, want 2 and 1", started.Load(), running.Load())
		}
	})
}

func TestABrokenBuildIsRetriedWithBackoff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var attempts atomic.Int32
		local := NewLocal(owned.Client{}, func(context.Context, builder.Source) (builder.Artifact, error) {
			attempts.Add(1)
			return builder.Artifact{}, errors.New("node is not installed")
		})
		defer local.Close()
		var pauses []time.Duration
		for attempt := range int32(8) {
			started := ensure(t, local, "shop", "add", "assemblyscript", "key")
			if (started.Verdict.Reason == v1alpha1.ReasonBuildFailed) != (attempt > 0) {
				t.Errorf("attempt %d starts as %+v", attempt, started)
			}
			progress := ensure(t, local, "shop", "add", "assemblyscript", "key")
			if attempts.Load() != attempt+1 || !strings.Contains(progress.Verdict.Message, "node is not installed") {
				t.Fatalf("after %d attempts: %+v", attempts.Load(), progress)
			}
			pauses = append(pauses, progress.Recheck)
			time.Sleep(progress.Recheck)
		}
		if got := fmt.Sprint(pauses); got != "[2s 4s 8s 16s 32s 1m4s 2m0s 2m0s]" {
			t.Errorf("paused for %s", got)
		}
	})
}
