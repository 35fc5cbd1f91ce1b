//go:build e2e

package install

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gexec"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"

	"davit.dev/davit/internal/testenv"
)

var (
	checkout string
	cluster  *testenv.Env
)

func TestInstall(t *testing.T) {
	RegisterFailHandler(Fail)
	ctrllog.SetLogger(GinkgoLogr)
	SetDefaultEventuallyTimeout(3 * time.Minute)
	SetDefaultEventuallyPollingInterval(time.Second / 4)
	RunSpecs(t, "Installing")
}

var _ = BeforeSuite(func() {
	var err error
	checkout, err = filepath.Abs("../..")
	Expect(err).NotTo(HaveOccurred())
	cluster, err = testenv.Start()
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(cluster.Stop)
})

// shell runs programs in a folder, with variables laid over the suite's own.
type shell struct {
	folder    string
	variables []string
}

func (s shell) start(program string, args ...string) *gexec.Session {
	GinkgoHelper()
	command := exec.Command(program, args...)
	command.Dir = s.folder
	command.Env = append(command.Environ(), s.variables...)
	session, err := gexec.Start(command, GinkgoWriter, GinkgoWriter)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(func() { session.Kill().Wait() })
	return session
}

// run returns the output of a program that must succeed. It may have to compile from cold.
func (s shell) run(program string, args ...string) string {
	GinkgoHelper()
	session := s.start(program, args...).Wait(15 * time.Minute)
	Expect(session).To(gexec.Exit(0))
	return string(session.Out.Contents())
}

func (s shell) path(name string) string { return filepath.Join(s.folder, name) }

func (s shell) write(name string, content []byte) {
	GinkgoHelper()
	Expect(os.WriteFile(s.path(name), content, 0o600)).To(Succeed())
}
