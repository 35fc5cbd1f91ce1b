package harness

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"strings"
	"sync"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/internal/names"
)

// InvokeURL returns the prefix of a namespace's Functions at its Service's own
// address, once that answers. Unlike a forwarded port, it spreads calls over the pods.
func (n *Node) InvokeURL(ctx context.Context, ns *Namespace) string {
	GinkgoHelper()
	service := "http://" + ns.Kubectl(ctx, "get", "service/"+names.Runner, "--output=jsonpath={.spec.clusterIP}")
	Eventually(ctx, func() error {
		response, err := (&http.Client{Timeout: time.Second}).Get(service + "/readyz")
		if err != nil {
			return err
		}
		return response.Body.Close()
	}).Should(Succeed())
	return service + "/invoke/"
}

// Load describes callers that each POST, wait for the answer, pause and repeat.
// None of them ever retries.
type Load struct {
	URL     string
	Callers int
	Pause   time.Duration
	// Reconnect makes a new connection for each call.
	Reconnect bool
	// ReadAfter is how long a caller leaves an output unread.
	ReadAfter time.Duration
}

// Traffic is a Load under way.
type Traffic struct {
	stop    context.CancelFunc
	callers sync.WaitGroup

	mutex    sync.Mutex
	outcomes map[string]int
	slowest  time.Duration
}

// Start keeps calling until Stop, or until the calling spec or ordered container ends.
func (l Load) Start() *Traffic {
	calling, hangUp := context.WithCancel(context.Background())
	going, stop := context.WithCancel(calling)
	traffic := &Traffic{stop: stop, outcomes: map[string]int{}}
	DeferCleanup(func() {
		hangUp()
		traffic.callers.Wait()
	})
	for range l.Callers {
		traffic.callers.Go(func() {
			client := &http.Client{Transport: &http.Transport{DisableKeepAlives: l.Reconnect}, Timeout: 2 * time.Minute}
			defer client.CloseIdleConnections()
			for ; going.Err() == nil; pause(going, l.Pause) {
				started := time.Now()
				outcome := l.call(calling, client)
				traffic.mutex.Lock()
				traffic.outcomes[outcome]++
				traffic.slowest = max(traffic.slowest, time.Since(started))
				traffic.mutex.Unlock()
			}
		})
	}
	return traffic
}

func (l Load) call(ctx context.Context, client *http.Client) string {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, l.URL, strings.NewReader("{}"))
	if err != nil {
		return err.Error()
	}
	response, err := client.Do(request)
	if err != nil {
		return err.Error()
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusOK {
		pause(ctx, l.ReadAfter)
	}
	start, err := io.ReadAll(io.LimitReader(response.Body, 8<<10))
	if err == nil {
		_, err = io.Copy(io.Discard, response.Body)
	}
	if err != nil {
		return fmt.Sprint(response.StatusCode, " cut off")
	}
	var problem struct{ Reason string }
	if response.StatusCode != http.StatusOK && json.Unmarshal(start, &problem) == nil {
		return fmt.Sprint(response.StatusCode, " ", problem.Reason)
	}
	return fmt.Sprintf("%d %.16s", response.StatusCode, start)
}

func pause(ctx context.Context, duration time.Duration) {
	select {
	case <-time.After(duration):
	case <-ctx.Done():
	}
}

// Outcomes counts the calls so far by how they ended: the status and then the
// start of the output or the problem's reason, or else the transport's error.
func (t *Traffic) Outcomes() map[string]int {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return maps.Clone(t.outcomes)
}

// Stop lets the calls in flight end, and returns the Outcomes.
func (t *Traffic) Stop() map[string]int {
	t.stop()
	t.callers.Wait()
	return t.Outcomes()
}

// String sums the Traffic up, for a report.
func (t *Traffic) String() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return fmt.Sprintf("%v, slowest %s", t.outcomes, t.slowest.Round(time.Millisecond))
}
