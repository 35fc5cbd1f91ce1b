package buildjob

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testenv"
	"davit.dev/davit/internal/testguest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// startPublisher returns an API server, a namespace, and a user who may only create ConfigMaps there.
func startPublisher(t *testing.T) (client.Client, string, *rest.Config) {
	t.Helper()
	env, err := testenv.Start()
	must(t, err)
	t.Cleanup(func() { must(t, env.Stop()) })
	namespace, err := env.Namespace(t.Context())
	must(t, err)
	meta := metav1.ObjectMeta{Name: "publisher", Namespace: namespace}
	must(t, env.Client.Create(t.Context(), &rbacv1.Role{ObjectMeta: meta, Rules: []rbacv1.PolicyRule{
		{APIGroups: []string{""}, Resources: []string{"configmaps"}, Verbs: []string{"create"}},
	}}))
	must(t, env.Client.Create(t.Context(), &rbacv1.RoleBinding{
		ObjectMeta: meta,
		RoleRef:    rbacv1.RoleRef{Kind: "Role", Name: meta.Name},
		Subjects:   []rbacv1.Subject{{Kind: rbacv1.UserKind, Name: meta.Name}},
	}))
	user, err := env.AddUser(envtest.User{Name: meta.Name}, nil)
	must(t, err)
	return env.Client, namespace, user.Config()
}

func TestJobSteps(t *testing.T) {
	admin, namespace, publisher := startPublisher(t)
	metaOf := func(name string) metav1.ObjectMeta {
		return metav1.ObjectMeta{Name: name, Namespace: namespace, Labels: map[string]string{"made-for": name}}
	}
	stored := func(name string) (*corev1.ConfigMap, error) {
		configMap := &corev1.ConfigMap{}
		return configMap, admin.Get(t.Context(), client.ObjectKey{Namespace: namespace, Name: name}, configMap)
	}
	runJob := func(t *testing.T, name, source string) (*corev1.ConfigMap, string) {
		t.Helper()
		path, workspace := filepath.Join(t.TempDir(), "main.ts"), t.TempDir()
		must(t, os.WriteFile(path, []byte(source), 0o600))
		var steps errgroup.Group
		steps.Go(func() error {
			return Publish(t.Context(), publisher, Publication{Workspace: workspace, Record: metaOf(name)})
		})
		steps.Go(func() error { return Compile(t.Context(), path, workspace) })
		must(t, steps.Wait())
		configMap, err := stored(name)
		must(t, err)
		return configMap, workspace
	}

	t.Run("a module is published, also twice", func(t *testing.T) {
		configMap, workspace := runJob(t, "good", testguest.Echo)
		info, err := artifact.Describe(configMap)
		must(t, err)
		_, err = artifact.Open(configMap, artifact.Digest(testguest.AssemblyScript(t, testguest.Echo)))
		if err != nil || info.ABI != guest.ABIHandle || configMap.Labels["made-for"] != "good" {
			t.Errorf("got %+v with the labels %v and %v", info, configMap.Labels, err)
		}
		must(t, Publish(t.Context(), publisher, Publication{Workspace: workspace, Record: metaOf("good")}))

		elsewhere := metav1.ObjectMeta{Name: "good", Namespace: "default"}
		if err := Publish(t.Context(), publisher, Publication{Workspace: workspace, Record: elsewhere}); !apierrors.IsForbidden(err) {
			t.Errorf("publishing without the right gave %v", err)
		}
	})
	t.Run("a compile error is published with its place", func(t *testing.T) {
		configMap, _ := runJob(t, "bad", "\nlet = 1;")
		_, err := artifact.Describe(configMap)
		if _, final := errors.AsType[*guest.BuildError](err); !final || !strings.HasPrefix(err.Error(), "main.ts:2:1: ") {
			t.Errorf("got %v", err)
		}
	})
	t.Run("a failed step fails both and publishes nothing", func(t *testing.T) {
		workspace := t.TempDir()
		if err := Compile(t.Context(), filepath.Join(workspace, "absent.ts"), workspace); !errors.Is(err, os.ErrNotExist) {
			t.Errorf("Compile = %v", err)
		}
		if err := Publish(t.Context(), publisher, Publication{Workspace: workspace, Record: metaOf("lost")}); err == nil || !strings.Contains(err.Error(), "absent.ts") {
			t.Errorf("Publish = %v", err)
		}
		if _, err := stored("lost"); !apierrors.IsNotFound(err) {
			t.Errorf("reading the ConfigMap gave %v", err)
		}
	})
}
