package controllers_test

import (
	"context"
	"log/slog"
	"testing"
	"time"

	"github.com/go-logr/logr"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers"
	"davit.dev/davit/internal/testenv"
)

var (
	env *testenv.Env
	ctx = context.Background()
	// namespace is fresh for each spec.
	namespace string
)

func TestControllers(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(time.Minute)
	SetDefaultEventuallyPollingInterval(25 * time.Millisecond)
	SetDefaultConsistentlyDuration(500 * time.Millisecond)
	SetDefaultConsistentlyPollingInterval(50 * time.Millisecond)
	RunSpecs(t, "Controllers")
}

var _ = BeforeSuite(func() {
	log.SetLogger(logr.FromSlogHandler(logger().Handler()))
	var err error
	env, err = testenv.Start()
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(env.Stop)
})

var _ = BeforeEach(func() {
	var err error
	namespace, err = env.Namespace(ctx)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(func() {
		// These would keep the managers of later specs busy.
		for _, kind := range []client.Object{&v1alpha1.CronExecution{}, &v1alpha1.Function{}, &v1alpha1.Execution{}} {
			Expect(env.Client.DeleteAllOf(ctx, kind, client.InNamespace(namespace))).To(Succeed())
		}
	})
})

func logger() *slog.Logger { return slog.New(slog.NewTextHandler(GinkgoWriter, nil)) }

// startManager runs a manager until stop is called.
func startManager(config *rest.Config, options controllers.Options) (stop func()) {
	options.Logger = logger()
	return inBackground(func(ctx context.Context) error { return controllers.Run(ctx, config, options) })
}

func inBackground(run func(context.Context) error) (stop func()) {
	running, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer GinkgoRecover()
		defer close(done)
		Expect(run(running)).To(Succeed())
	}()
	return func() {
		cancel()
		Eventually(done).Should(BeClosed())
	}
}

var _ = DescribeTable("Run refuses", func(options controllers.Options, message string) {
	Expect(controllers.Run(ctx, env.Config, options)).To(MatchError(ContainSubstring(message)))
},
	Entry("a missing image", controllers.Options{RunnerImage: "davit"}, "builder image"),
	Entry("an unknown pull policy",
		controllers.Options{RunnerImage: "a", BuilderImage: "b", ImagePullPolicy: "never"}, `"never" is unknown`),
)
