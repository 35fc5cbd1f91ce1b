package runner_test

import (
	"context"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
)

func TestAFullQueueRefusesCallsAndLeavesExecutionsPending(t *testing.T) {
	c := newCluster(t)
	busy := script(t, "busy", `export default (spin) => { while (spin) {} return "done" }`).public()
	busy.Spec.Limits = v1alpha1.FunctionLimits{Timeout: &metav1.Duration{Duration: time.Minute}, MaxLoopIterations: 1 << 50}
	c.deploy(busy)
	c.deploy(script(t, "echo", echoSource).public())
	r := c.startRunner()

	// Each caller comes back when it is refused, so the queue stays full.
	flooding, stop := context.WithCancel(t.Context())
	var callers sync.WaitGroup
	var refusal atomic.Pointer[http.Response]
	for range 1060 {
		callers.Go(func() {
			for flooding.Err() == nil {
				request, _ := http.NewRequestWithContext(flooding, "POST", r.url+"/invoke/busy", strings.NewReader("true"))
				if response, err := http.DefaultClient.Do(request); err == nil {
					refusal.Store(response)
					_ = response.Body.Close()
				}
				time.Sleep(200 * time.Millisecond)
			}
		})
	}
	c.Eventually(refusal.Load).ShouldNot(BeNil())
	c.Expect(refusal.Load()).To(And(HaveHTTPStatus(429), HaveHTTPHeaderWithValue("Retry-After", "1")))
	c.Expect(r.invoke("echo", "1")).To(answers(200, "1"))

	run := c.submit("busy", "false")
	c.Eventually(r.statusWrites.Load).Should(BeNumerically(">=", 2), "a claim and its return")
	c.Expect(c.status(run).Phase.Finished()).To(BeFalse())
	stop()
	callers.Wait()
	c.Expect(c.outcome(run)).To(And(hasOutput(`"done"`), HaveField("Attempts", int32(1))))
}
