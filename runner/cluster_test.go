package runner_test

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	authenticationv1 "k8s.io/api/authentication/v1"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/rest"
	"k8s.io/klog/v2"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testenv"
	"davit.dev/davit/runner"
)

var (
	// sharedEnv starts with the first test that needs it.
	sharedEnv *testenv.Env
	startEnv  = sync.OnceValue(func() (err error) {
		sharedEnv, err = testenv.Start()
		return err
	})
)

func TestMain(m *testing.M) {
	log.SetLogger(klog.Background())
	SetDefaultEventuallyTimeout(time.Minute)
	m.Run()
	if sharedEnv != nil {
		if err := sharedEnv.Stop(); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
	}
}

// cluster is a fresh namespace of a real API server. The test plays the manager.
type cluster struct {
	*WithT
	t         *testing.T
	client    client.Client
	namespace string
	// runnerUser, if set, is who runners act as, in place of an administrator.
	runnerUser string
}

func newCluster(t *testing.T) *cluster {
	t.Parallel()
	g := NewWithT(t)
	g.Expect(startEnv()).To(Succeed())
	namespace, err := sharedEnv.Namespace(t.Context())
	g.Expect(err).NotTo(HaveOccurred())
	return &cluster{WithT: g, t: t, client: client.NewNamespacedClient(sharedEnv.Client, namespace), namespace: namespace}
}

func (c *cluster) create(object client.Object) {
	c.t.Helper()
	c.Expect(c.client.Create(c.t.Context(), object)).To(Succeed())
}

func (c *cluster) remove(object client.Object) {
	c.t.Helper()
	c.Expect(c.client.Delete(c.t.Context(), object)).To(Succeed())
}

func (c *cluster) patch(object client.Object, merge string) {
	c.t.Helper()
	c.Expect(c.client.Patch(c.t.Context(), object, client.RawPatch(types.MergePatchType, []byte(merge)))).To(Succeed())
}

func (c *cluster) deploy(function built) {
	c.t.Helper()
	c.create(function.DeepCopy())
	c.settle(function)
}

// settle gives the stored Function of that name the code and status of function.
func (c *cluster) settle(function built) {
	c.t.Helper()
	var stored v1alpha1.Function
	c.Expect(c.client.Get(c.t.Context(), client.ObjectKey{Name: function.Name}, &stored)).To(Succeed())
	stored.Status = *function.Status.DeepCopy()
	stored.Status.ObservedGeneration = stored.Generation
	if stored.Status.Artifact != nil {
		configMap, err := artifact.NewConfigMap(metav1.ObjectMeta{GenerateName: "code-"}, guest.ABI(stored.Status.ABI), function.code)
		c.Expect(err).NotTo(HaveOccurred())
		c.create(configMap)
		stored.Status.Artifact.ConfigMap = configMap.Name
	}
	c.Expect(c.client.Status().Update(c.t.Context(), &stored)).To(Succeed())
}

func (c *cluster) submit(function, inputJSON string) *v1alpha1.Execution {
	c.t.Helper()
	run := execution(function, inputJSON)
	c.create(run)
	return run
}

func (c *cluster) status(run *v1alpha1.Execution) v1alpha1.ExecutionStatus {
	c.t.Helper()
	c.Expect(c.client.Get(c.t.Context(), client.ObjectKeyFromObject(run), run)).To(Succeed())
	return run.Status
}

func (c *cluster) outcome(run *v1alpha1.Execution) v1alpha1.ExecutionStatus {
	c.t.Helper()
	c.Eventually(func() bool { return c.status(run).Phase.Finished() }).Should(BeTrue())
	c.Expect(testenv.CheckConditions(run.Generation, run.Status.CommonStatus)).To(Succeed())
	return run.Status
}

// token returns the token of a new ServiceAccount that has just these rights.
func (c *cluster) token(audience string, rules ...rbacv1.PolicyRule) string {
	c.t.Helper()
	account := &corev1.ServiceAccount{ObjectMeta: metav1.ObjectMeta{GenerateName: "caller-"}}
	c.create(account)
	named := metav1.ObjectMeta{Name: account.Name}
	c.create(&rbacv1.Role{ObjectMeta: named, Rules: rules})
	c.create(&rbacv1.RoleBinding{
		ObjectMeta: named,
		RoleRef:    rbacv1.RoleRef{Kind: "Role", Name: account.Name},
		Subjects:   []rbacv1.Subject{{Kind: "ServiceAccount", Name: account.Name}},
	})
	request := &authenticationv1.TokenRequest{Spec: authenticationv1.TokenRequestSpec{Audiences: []string{audience}}}
	c.Expect(c.client.SubResource("token").Create(c.t.Context(), account, request)).To(Succeed())
	return request.Status.Token
}

func may(verb, resource string, objects ...string) rbacv1.PolicyRule {
	return rbacv1.PolicyRule{APIGroups: []string{"davit.dev"}, Verbs: []string{verb}, Resources: []string{resource}, ResourceNames: objects}
}

// replica is a running runner.
type replica struct {
	caller
	*network
	log *logBuffer
	// shutDown begins the drain, and wait returns what Run returned.
	shutDown context.CancelFunc
	wait     func() error
}

func (c *cluster) startRunner(changes ...func(*runner.Options)) *replica {
	c.t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	c.Expect(err).NotTo(HaveOccurred())
	r := &replica{caller: caller{t: c.t, url: "http://" + listener.Addr().String()}, network: &network{}, log: &logBuffer{}}
	config := rest.CopyConfig(sharedEnv.Config)
	config.Impersonate.UserName = c.runnerUser
	config.Wrap(r.wrap)

	ready, ended := make(chan struct{}), make(chan error, 1)
	options := runner.Options{
		Namespace: c.namespace, Name: fmt.Sprint("pod-", listener.Addr().(*net.TCPAddr).Port), Listener: listener, Workers: 1,
		Tenant: loopbackOnly, Logger: slog.New(slog.NewJSONHandler(r.log, nil)), Ready: func() { close(ready) },
	}
	for _, change := range changes {
		change(&options)
	}
	var ctx context.Context
	ctx, r.shutDown = context.WithCancel(c.t.Context())
	go func() { ended <- runner.Run(ctx, config, options) }()
	r.wait = sync.OnceValue(func() error { return <-ended })
	c.t.Cleanup(func() { c.Expect(r.wait()).To(Succeed()) })
	c.Eventually(ready).Should(BeClosed())
	return r
}
