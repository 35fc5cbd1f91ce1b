package runner_test

import (
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

// deployRelay deploys a Function "relay" whose calls last until the upstream is released.
func (c *cluster) deployRelay() *upstream {
	c.t.Helper()
	api := newUpstream(c.t, true)
	c.create(api.config())
	function := relay(c.t, "relay").public()
	function.Spec.Limits.Timeout = &metav1.Duration{Duration: time.Minute}
	c.deploy(function)
	return api
}

func TestAnExecutionTakesTwoWritesAndKeepsItsOutput(t *testing.T) {
	c := newCluster(t)
	echo := module(t, "echo", guest.ABIHandle, testguest.Echo)
	c.deploy(echo)
	r := c.startRunner()

	const exact = `{"a":null,"b":9223372036854775807,"c":[null]}`
	status := c.outcome(c.submit("echo", exact))
	c.Expect(status).To(hasOutput(exact))
	c.Expect(status).To(And(HaveField("Digest", echo.Status.Artifact.Digest), HaveField("Attempts", int32(1)), HaveField("OutputJSON", "")))
	c.Expect(status.FunctionUID).NotTo(BeEmpty())
	c.Eventually(r.statusWrites.Load).Should(BeEquivalentTo(2))

	_, since, _ := strings.Cut(status.Runner, "@")
	c.Expect(time.Parse(time.RFC3339, since)).To(BeTemporally("<=", status.StartedAt.Time))

	for _, unstorable := range []string{`{"n":18446744073709551615}`, `{"n":1e999}`} {
		c.Expect(c.outcome(c.submit("echo", unstorable))).To(
			And(HaveField("Phase", v1alpha1.ExecutionCompleted), HaveField("OutputJSON", unstorable)))
	}
}

func TestAnOutputThatOutgrowsEtcdWhenEscapedStillEnds(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "angles", `export default () => "<".repeat(262140)`))
	c.startRunner()
	run := c.submit("angles", `"`+strings.Repeat("x", 100_000)+`"`)
	c.Expect(c.outcome(run)).To(hasError("InvalidOutput", "cannot store"))
}

func TestAnExecutionWaitsForItsFunctionAndItsEndpoints(t *testing.T) {
	c := newCluster(t)
	r := c.startRunner()
	run := c.submit("relay", "")
	waitsAfterRead := func(reads int) {
		c.Eventually(r.functionReads.Load).Should(BeNumerically(">=", reads))
		c.Consistently(r.statusWrites.Load).Should(BeZero())
	}
	waitsAfterRead(1)
	c.deploy(relay(t, "relay").unbuilt(v1alpha1.FunctionCompiling))
	waitsAfterRead(2)
	c.settle(relay(t, "relay"))
	waitsAfterRead(3)
	c.create(newUpstream(t, false).config())
	c.Expect(c.outcome(run)).To(hasOutput(`"pong"`))
}

func TestAfterAFailedBuildWhatStillServesRuns(t *testing.T) {
	c := newCluster(t)
	kept := script(t, "kept", echoSource)
	kept.Status.Phase = v1alpha1.FunctionFailed
	c.deploy(kept)
	c.deploy(script(t, "dropped", echoSource).unbuilt(v1alpha1.FunctionFailed))
	corrupt := script(t, "corrupt", `export default () => 1`)
	corrupt.code = kept.code
	c.deploy(corrupt)
	c.startRunner()

	c.Expect(c.outcome(c.submit("dropped", "1"))).To(hasError("FunctionNotReady", "failed to build"))
	c.Expect(c.outcome(c.submit("corrupt", "1"))).To(hasError("FunctionNotReady", "corrupt artifact"))
	c.Expect(c.outcome(c.submit("kept", "1"))).To(hasOutput("1"))
}

func TestALaggingCacheNeverRunsOlderCode(t *testing.T) {
	c := newCluster(t)
	first := script(t, "version", `export default () => 1`)
	c.deploy(first)
	r := c.startRunner()
	c.Expect(c.outcome(c.submit("version", ""))).To(hasOutput("1"))

	defer r.holdFunctionCache()()
	c.patch(first.Function, `{"spec":{"source":"// edited"}}`)
	c.settle(script(t, "version", `export default () => 2`))
	c.Expect(c.outcome(c.submit("version", ""))).To(hasOutput("2"))
}

func TestReplicasShareTheWorkAndRunNothingTwice(t *testing.T) {
	c := newCluster(t)
	api := c.deployRelay()
	var runs []*v1alpha1.Execution
	for range 60 {
		runs = append(runs, c.submit("relay", ""))
	}
	first, second := c.startRunner(), c.startRunner()
	c.Eventually(api.calls.Load).Should(BeEquivalentTo(len(runs)))
	api.release()

	runners := map[string]bool{}
	for _, run := range runs {
		c.Expect(c.outcome(run)).To(hasOutput(`"pong"`))
		runners[run.Status.Runner] = true
	}
	c.Expect(runners).To(HaveLen(2))
	c.Expect(api.calls.Load()).To(BeEquivalentTo(len(runs)))
	c.Expect(first.functionReads.Load()+second.functionReads.Load()).To(BeNumerically("<", len(runs)/2), "reads are batched")
}

func TestABacklogOfOneFunctionDelaysNoOther(t *testing.T) {
	c := newCluster(t)
	api := c.deployRelay()
	c.deploy(script(t, "echo", echoSource))
	var last *v1alpha1.Execution
	for range 40 {
		last = c.submit("relay", "")
	}
	c.startRunner()
	c.Eventually(api.calls.Load).Should(BeEquivalentTo(32))
	c.Expect(c.outcome(c.submit("echo", "1"))).To(hasOutput("1"))
	c.Expect(api.calls.Load()).To(BeEquivalentTo(32))
	api.release()
	c.Expect(c.outcome(last)).To(hasOutput(`"pong"`))
}

func TestDeletingAnExecutionCancelsIt(t *testing.T) {
	c := newCluster(t)
	api := c.deployRelay()
	c.startRunner()
	run := c.submit("relay", "")
	c.Eventually(api.calls.Load).Should(BeEquivalentTo(1))
	c.remove(run)
	c.Eventually(api.canceled.Load, 30*time.Second).Should(BeEquivalentTo(1), "well before its timeout")
}

func TestAResultOutlivesAnOutageAndAnEdit(t *testing.T) {
	c := newCluster(t)
	api := c.deployRelay()
	r := c.startRunner()
	run := c.submit("relay", "")
	c.Eventually(api.calls.Load).Should(BeEquivalentTo(1))

	r.down.Store(true)
	c.patch(run, `{"metadata":{"labels":{"team":"a"}}}`)
	api.release()
	c.Eventually(r.refused.Load).Should(BeNumerically(">=", 3))
	r.down.Store(false)
	c.Expect(c.outcome(run)).To(hasOutput(`"pong"`))
	c.Expect(run.Labels).To(HaveKey("team"))
	c.Expect(api.calls.Load()).To(BeEquivalentTo(1))
}

func TestAnOutageBetweenTheClaimAndTheLoadCostsNoAttempt(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "echo", echoSource))
	r := c.startRunner()
	r.downAfterWrite.Store(true)
	run := c.submit("echo", "1")
	c.Eventually(r.log.String).Should(ContainSubstring("retrying the status"))
	r.down.Store(false)
	c.Expect(c.outcome(run)).To(And(hasOutput("1"), HaveField("Attempts", BeEquivalentTo(1))))
}

func TestAClaimWhoseAnswerIsLostRunsOnce(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "echo", `export default (arg) => { console.log("ran"); return arg }`))
	r := c.startRunner()
	r.answersToLose.Store(1)
	c.Expect(c.outcome(c.submit("echo", "5"))).To(And(hasOutput("5"), HaveField("Attempts", int32(1))))
	c.Expect(strings.Count(r.log.String(), `"text":"ran"`)).To(Equal(1))
}

func TestARunnerNeverOverwritesTheManagersVerdict(t *testing.T) {
	c := newCluster(t)
	api := c.deployRelay()
	r := c.startRunner()
	run := c.submit("relay", "")
	c.Eventually(api.calls.Load).Should(BeEquivalentTo(1))

	c.Expect(c.status(run).Phase).To(Equal(v1alpha1.ExecutionRunning))
	run.Status.Phase, run.Status.Error = v1alpha1.ExecutionFailed, &v1alpha1.ExecutionError{Reason: "RunnerLost"}
	c.Expect(c.client.Status().Update(t.Context(), run)).To(Succeed())
	api.release()
	r.shutDown()
	c.Expect(r.wait()).To(Succeed())
	c.Expect(c.status(run)).To(hasError("RunnerLost", ""))
}

func TestAnExecutionThatIsPendingAgainRunsAgain(t *testing.T) {
	c := newCluster(t)
	api := c.deployRelay()
	c.startRunner()
	run := c.submit("relay", "")
	c.Eventually(api.calls.Load).Should(BeEquivalentTo(1))

	c.status(run)
	run.Status.Phase, run.Status.Runner = v1alpha1.ExecutionPending, ""
	c.Expect(c.client.Status().Update(t.Context(), run)).To(Succeed())
	api.release()
	c.Expect(c.outcome(run)).To(And(hasOutput(`"pong"`), HaveField("Attempts", int32(2))))
}
