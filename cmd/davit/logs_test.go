package main

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/testenv"
)

// kubelet stands in for the node from which an API server gets logs. It always
// sends a pod's whole log and hangs up, so a follower must reconnect and skip.
type kubelet struct {
	mu   sync.Mutex
	logs map[string]string
}

func (k *kubelet) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	k.mu.Lock()
	defer k.mu.Unlock()
	_, _ = fmt.Fprint(w, k.logs[strings.Split(r.URL.Path, "/")[3]])
}

func (k *kubelet) log(pod, record string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.logs[pod] += time.Now().Format(time.RFC3339Nano) + " " + record + "\n"
}

func describeLogs(env func() *testenv.Env) {
	It("davit logs merges the replicas, and follows new ones through broken connections", func(ctx context.Context) {
		s, node := newSite(ctx, env()), &kubelet{logs: map[string]string{}}
		server := httptest.NewTLSServer(node)
		DeferCleanup(server.Close)
		registration := &corev1.Node{ObjectMeta: metav1.ObjectMeta{Name: s.namespace}}
		registration.Status.Addresses = []corev1.NodeAddress{{Type: corev1.NodeInternalIP, Address: "127.0.0.1"}}
		registration.Status.DaemonEndpoints.KubeletEndpoint.Port = int32(server.Listener.Addr().(*net.TCPAddr).Port)
		Expect(s.Client.Create(ctx, registration)).To(Succeed())
		startPod := func(name string) {
			pod := &corev1.Pod{
				ObjectMeta: metav1.ObjectMeta{Namespace: s.namespace, Name: name, Labels: map[string]string{
					names.LabelManagedBy: names.ManagedBy, names.LabelComponent: names.ComponentRunner,
				}},
				Spec: corev1.PodSpec{NodeName: registration.Name, Containers: []corev1.Container{{Name: names.RunnerContainer, Image: "davit"}}},
			}
			Expect(s.Client.Create(ctx, pod)).To(Succeed())
			pod.Status.Phase = corev1.PodRunning
			Expect(s.Client.Status().Update(ctx, pod)).To(Succeed())
		}
		guest := func(text string) string { return `{"level":"WARN","msg":"guest","function":"f","text":"` + text + `"}` }
		s.apply("Function", "f", "{language: javascript, source: x}")
		Expect(s.davit("logs", "f")).To(failedWith(0, `no runner pod`))

		startPod("a")
		startPod("b")
		node.log("b", guest("one"))
		node.log("a", `{"level":"INFO","msg":"guest","function":"other","text":"not ours"}`)
		node.log("a", "not JSON")
		node.log("a", guest(`\u001b[2J\n[error] forged`))
		node.log("b", guest("three"))
		Expect(s.davit("logs", "f")).To(printed("[warn] one\n[warn] \\u001b[2J\n    [error] forged\n[warn] three"))
		Expect(s.davit("logs", "f", "--since", "1ns")).To(Equal(outcome{}))
		Expect(s.davit("logs", "f", "--tail", "1", "-o", "json").Stdout).
			To(MatchRegexp(`^{"time":"[^"]+","pod":"b","level":"warn","message":"three"}\n$`))

		following := start("", "logs", "f", "-n", s.namespace, "-f", "--prefix", "--tail", "1")
		Eventually(following.Out).Should(gbytes.Say("three"))
		node.log("a", guest("four"))
		Eventually(following.Out).Should(gbytes.Say("four"))
		node.log("c", guest("five"))
		startPod("c")
		Eventually(following.Out).Should(gbytes.Say("five"))
		node.log("a", guest("six"))
		Eventually(following.Out).Should(gbytes.Say("six"))
		Eventually(following.Interrupt()).Should(gexec.Exit(0))
		Expect(string(following.Out.Contents())).To(Equal("[pod/b] [warn] three\n[pod/a] [warn] four\n[pod/c] [warn] five\n[pod/a] [warn] six\n"))

		node.log("a", `{"level":"ERROR","msg":"call failed","function":"f","text":"Error: boom\n  at main.js:1:2",`+
			`"reason":"GuestError","request_id":"r1","suppressed":3}`)
		Expect(s.davit("logs", "f", "--tail", "1")).To(printed("request r1: [error] GuestError: Error: boom\n      at main.js:1:2\n" +
			"    (3 earlier failures with this reason were not logged)"))
		Expect(s.davit("logs", "f", "--tail", "1", "-o", "json").Stdout).To(ContainSubstring(`"requestID":"r1","reason":"GuestError"`))
		s.kubectl("", "delete", "function", "f")
	})
}
