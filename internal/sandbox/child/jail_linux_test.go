package child

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"davit.dev/davit/internal/sandbox/wire"
)

// probe stands in for a worker whose guest has escaped its engine.
const probe Role = "davit-test-probe"

var hoard [][]byte

var actions = map[string]func(path string) error{
	"read a file":   func(path string) error { _, err := os.ReadFile(path); return err },
	"create a file": func(path string) error { return os.WriteFile(path+".new", nil, 0o600) },
	"remove a file": os.Remove,
	"stat a file":   func(path string) error { _, err := os.Stat(path); return err },
	"open a TCP socket": func(string) error {
		_, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM, 0)
		return err
	},
	"open a Unix socket": func(string) error {
		_, err := unix.Socket(unix.AF_UNIX, unix.SOCK_DGRAM, 0)
		return err
	},
	"replace its program": func(string) error { return syscall.Exec("/bin/true", []string{"true"}, nil) },
	"start a program": func(string) error {
		_, err := syscall.ForkExec("/bin/true", []string{"true"}, nil)
		return err
	},
	"signal its parent": func(parent string) error {
		pid, _ := strconv.Atoi(filepath.Base(parent))
		return errors.Join(unix.Kill(pid, 0), unix.Tgkill(pid, pid, 0))
	},
	"raise its memory limit": func(string) error {
		return unix.Setrlimit(unix.RLIMIT_DATA, &unix.Rlimit{Cur: unix.RLIM_INFINITY, Max: unix.RLIM_INFINITY})
	},
	"outlive its parent": func(string) error { return unix.Prctl(unix.PR_SET_PDEATHSIG, 0, 0, 0, 0) },
}

func init() {
	probe.Enter(func(writer *wire.Writer) Handler {
		return func(message wire.Message) error {
			order := message.(*wire.Build)
			switch order.Language {
			case "hoard":
				for {
					hoard = append(hoard, make([]byte, 1<<20))
				}
			case "sleep":
				time.Sleep(time.Minute)
			}
			return writer.Send(&wire.Hello{Missing: fmt.Sprint(actions[order.Language](order.File))})
		}
	})
	if os.Getenv("DAVIT_TEST_BE_PARENT") != "" {
		process, err := probe.Start(1 << 10)
		if err != nil || process.Writer.Send(&wire.Build{Language: "sleep"}) != nil {
			os.Exit(1)
		}
		fmt.Println(process.command.Process.Pid)
		time.Sleep(time.Minute)
	}
}

func startProbe(t *testing.T) *Process {
	t.Helper()
	process, err := probe.Start(1 << 10)
	if err != nil {
		t.Fatal(err)
	}
	if slices.Contains(process.Missing, "seccomp") {
		t.Fatalf("this kernel lacks %s; run the tests on one that has seccomp filters", process.Missing)
	}
	return process
}

func TestJailRefuses(t *testing.T) {
	process := startProbe(t)
	defer process.Wait()
	path := filepath.Join(t.TempDir(), strconv.Itoa(os.Getpid()))
	if err := os.WriteFile(path, []byte("secret"), 0o600); err != nil {
		t.Fatal(err)
	}
	for name := range actions {
		if err := process.Writer.Send(&wire.Build{Language: name, File: path}); err != nil {
			t.Fatal(err)
		}
		answer, err := process.Reader.Read()
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for outcome := range strings.SplitSeq(answer.(*wire.Hello).Missing, "\n") {
			if !strings.Contains(outcome, "operation not permitted") {
				t.Errorf("asked to %s, the child got: %s", name, outcome)
			}
		}
	}
}

func TestChildInheritsNothing(t *testing.T) {
	t.Setenv("DAVIT_TEST_CREDENTIAL", "secret")
	process := startProbe(t)
	defer process.Wait()
	proc := fmt.Sprintf("/proc/%d/", process.command.Process.Pid)

	environment, err := os.ReadFile(proc + "environ")
	if got := strings.Split(strings.Trim(string(environment), "\x00"), "\x00"); err != nil || !slices.Equal(got, childEnvironment) {
		t.Errorf("environment %q, error %v", got, err)
	}
	descriptors, _ := filepath.Glob(proc + "fd/*")
	for _, descriptor := range descriptors {
		target, _ := os.Readlink(descriptor)
		if target != os.DevNull && !strings.HasPrefix(target, "pipe:") && !strings.HasPrefix(target, "anon_inode:") {
			t.Errorf("the child holds %s", target)
		}
	}
	threads, _ := filepath.Glob(proc + "task/*/status")
	for _, thread := range threads {
		if status, _ := os.ReadFile(thread); !strings.Contains(string(status), "Seccomp:\t2") {
			t.Errorf("%s has no filter", thread)
		}
	}
	if len(descriptors) < 5 || len(threads) < 2 {
		t.Errorf("saw only %d descriptors and %d threads", len(descriptors), len(threads))
	}
}

func TestMemoryLimitEndsTheChild(t *testing.T) {
	process := startProbe(t)
	if err := errors.Join(process.LimitMemory(32<<20), process.Writer.Send(&wire.Build{Language: "hoard"})); err != nil {
		t.Fatal(err)
	}
	_, _ = process.Reader.Read()
	if exit := process.Wait(); exit.Cause != OutOfMemory {
		t.Errorf("got %+v", exit)
	}
}

func TestChildDiesWithItsParent(t *testing.T) {
	parent := exec.Command(os.Args[0])
	parent.Env = append(os.Environ(), "DAVIT_TEST_BE_PARENT=1")
	output, err := parent.StdoutPipe()
	if err = errors.Join(err, parent.Start()); err != nil {
		t.Fatal(err)
	}
	var pid int
	_, err = fmt.Fscan(output, &pid)
	if err = errors.Join(err, parent.Process.Kill()); err != nil {
		t.Fatal(err)
	}
	_ = parent.Wait()
	for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid)); err != nil || strings.Contains(string(status), "zombie") {
			return
		}
	}
	t.Error("the child outlived its parent")
}
