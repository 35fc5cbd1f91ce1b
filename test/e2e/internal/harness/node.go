package harness

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/internal/names"
)

// OwnNode labels the specs that work only inside the node of hack/cluster.
// hack/test-e2e leaves them out on any other cluster.
var OwnNode = Label("own-node")

// ownContext is the context of kubectl that leads to the node.
const ownContext = "davit-node"

// nodeAddress is where pods reach a server of the suite.
const nodeAddress = "10.200.0.1"

// Node is the node of hack/cluster, seen from inside: its processes, cgroups and
// Service addresses are within the suite's reach.
type Node struct{ name string }

// Node fails unless the suite runs inside the node that it tests, so that no
// signal can reach another's process.
func (c *Cluster) Node() *Node {
	GinkgoHelper()
	node := &Node{name: "davit-" + os.Getenv("DAVIT_NODE")}
	const remedy = "this spec needs the node of hack/cluster: run `make test-e2e` without E2E_CONTEXT"
	Expect(os.Hostname()).To(Equal(node.name), remedy)
	Expect(c.context).To(Equal(ownContext), remedy)
	return node
}

// WithoutAPIServer kills the API server, calls during, and starts it again.
func (n *Node) WithoutAPIServer(ctx context.Context, during func()) {
	GinkgoHelper()
	component := func(action string) {
		output, err := exec.CommandContext(context.WithoutCancel(ctx), "../../hack/cluster", action, "kube-apiserver").CombinedOutput()
		Expect(err).NotTo(HaveOccurred(), "%s", output)
	}
	defer component("start")
	component("stop")
	during()
}

// StoppedListening reports whether a runner's pod refuses connections.
func (n *Node) StoppedListening(pod *corev1.Pod) bool {
	connection, err := net.DialTimeout("tcp", net.JoinHostPort(pod.Status.PodIP, strconv.Itoa(names.RunnerPort)), time.Second)
	if err == nil {
		_ = connection.Close()
	}
	return errors.Is(err, syscall.ECONNREFUSED)
}

// Container is a container that has started on the node.
type Container struct{ cgroup string }

// Container finds a pod's current container of this name.
func (n *Node) Container(pod *corev1.Pod, name string) Container {
	GinkgoHelper()
	var id string
	for _, status := range pod.Status.ContainerStatuses {
		if status.Name == name && status.State.Running != nil {
			id = strings.TrimPrefix(status.ContainerID, "containerd://")
		}
	}
	Expect(id).NotTo(BeEmpty(), "container %s of pod %s does not run", name, pod.Name)
	hierarchy := "/sys/fs/cgroup"
	if !hasCgroupV2() {
		hierarchy += "/memory"
	}
	return Container{cgroup: filepath.Join(hierarchy, n.name, "kubepods/burstable", "pod"+string(pod.UID), id)}
}

func hasCgroupV2() bool {
	_, err := os.Stat("/sys/fs/cgroup/cgroup.controllers")
	return err == nil
}

// Processes returns the ids of the container's processes: none once it has ended.
func (c Container) Processes() []string {
	ids, _ := os.ReadFile(filepath.Join(c.cgroup, "cgroup.procs")) // The cgroup goes with the container.
	return strings.Fields(string(ids))
}

// Signal sends a signal to the container's first process.
func (c Container) Signal(signal syscall.Signal) {
	GinkgoHelper()
	for _, id := range c.Processes() {
		status, _ := os.ReadFile("/proc/" + id + "/status") // A worker may just have ended.
		if strings.Contains(string(status), "NSpid:\t"+id+"\t1\n") {
			pid, err := strconv.Atoi(id)
			Expect(err).NotTo(HaveOccurred())
			Expect(syscall.Kill(pid, signal)).To(Succeed())
			return
		}
	}
	Fail("no process is left in " + c.cgroup)
}

// Memory returns the most bytes that the container's pod has used, and how many
// of the container's processes the kernel has killed for lack of memory.
func (c Container) Memory() (peak, kills int64) {
	GinkgoHelper()
	peakFile, eventsFile := "../memory.max_usage_in_bytes", "memory.oom_control"
	if hasCgroupV2() {
		peakFile, eventsFile = "../memory.peak", "memory.events"
	}
	return c.number(peakFile, ""), c.number(eventsFile, "oom_kill ")
}

func (c Container) number(file, after string) (value int64) {
	GinkgoHelper()
	text, err := os.ReadFile(filepath.Join(c.cgroup, file))
	Expect(err).NotTo(HaveOccurred())
	_, rest, _ := strings.Cut(string(text), after)
	_, err = fmt.Sscan(rest, &value)
	Expect(err).NotTo(HaveOccurred(), "%s: %s", file, text)
	return value
}
