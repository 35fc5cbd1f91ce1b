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
	"davit.dev/davit/internal/sandbox"
)

func ensure(t *testing.T, local *Local, namespace, name, language, key string) Progress {
	t.Helper()
	function := &v1alpha1.Function{ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: name}}
	progress, err := local.Ensure(t.Context(), New(function, key, builder.Source{Language: language}, v1alpha1.RunnerSpec{}))
	if err != nil {
		t.Fatal(err)
	}
	synctest.Wait()
	return progress
}

// hanging returns a Local whose builds never end by themselves, and counts them.
func hanging() (local *Local, started, running *atomic.Int32) {
	started, running = new(atomic.Int32), new(atomic.Int32)
	return NewLocal(nil, func(ctx context.Context, _ builder.Source) (sandbox.Artifact, error) {
		started.Add(1)
		running.Add(1)
		defer running.Add(-1)
		<-ctx.Done()
		return sandbox.Artifact{}, ctx.Err()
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

func TestABrokenBuildIsRetriedAfterAPause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var attempts atomic.Int32
		local := NewLocal(nil, func(context.Context, builder.Source) (sandbox.Artifact, error) {
			attempts.Add(1)
			return sandbox.Artifact{}, errors.New("node is not installed")
		})
		defer local.Close()
		ensure(t, local, "shop", "add", "assemblyscript", "key")
		progress := ensure(t, local, "shop", "add", "assemblyscript", "key")
		if attempts.Load() != 1 || !strings.Contains(progress.Verdict.Message, "node is not installed") {
			t.Fatalf("after %d attempts: %+v", attempts.Load(), progress)
		}
		time.Sleep(progress.Recheck)
		if ensure(t, local, "shop", "add", "assemblyscript", "key"); attempts.Load() != 2 {
			t.Errorf("%d attempts, want 2", attempts.Load())
		}
	})
}
