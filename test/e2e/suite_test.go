//go:build e2e

package e2e

import (
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"davit.dev/davit/test/e2e/internal/harness"
)

var cluster *harness.Cluster

func TestEndToEnd(t *testing.T) {
	RegisterFailHandler(Fail)
	// Long enough for a pod to start on a busy machine; a passing spec never waits for it.
	SetDefaultEventuallyTimeout(2 * time.Minute)
	SetDefaultEventuallyPollingInterval(250 * time.Millisecond)
	EnforceDefaultTimeoutsWhenUsingContexts()
	log.SetLogger(GinkgoLogr)

	suite, reporter := GinkgoConfiguration()
	suite.FailOnEmpty = true
	RunSpecs(t, "End to end", suite, reporter)
}

var _ = SynchronizedBeforeSuite(func(ctx SpecContext) {
	harness.Connect(ctx).EnforcePolicies(ctx)
}, func(ctx SpecContext) {
	cluster = harness.Connect(ctx)
})
