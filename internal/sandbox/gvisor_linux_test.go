package sandbox

import (
	"bytes"
	"log/slog"
	"os"
	"os/exec"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

const insideGVisor = "DAVIT_TEST_INSIDE_GVISOR"

// gVisor accepts RLIMIT_DATA and does not apply it, and it has no Landlock.
func TestUnderGVisor(t *testing.T) {
	if os.Getenv(insideGVisor) == "" {
		runUnderGVisor(t)
		return
	}
	var log bytes.Buffer
	pool, err := NewPool(Config{Workers: 1, Logger: slog.New(slog.NewTextHandler(&log, nil))})
	if err != nil {
		t.Fatal(err)
	}
	defer pool.Close()
	if !strings.Contains(log.String(), "RLIMIT_DATA") || !strings.Contains(log.String(), "Landlock") {
		t.Errorf("the log does not say what is missing: %s", &log)
	}
	hold := script(t, "hold", holdSource)
	for _, kind := range []string{"untouched", "strings"} {
		wantFailure(t, pool.Run(t.Context(), holding(hold, kind, 500)), guest.MemoryLimit, "128 MiB")
		wantOutput(t, pool.Run(t.Context(), holding(hold, kind, 80, 80)), "2")
	}
	wantCompilerOutOfMemory(t)
}

// runUnderGVisor runs the calling test again, in a sandbox with no network.
func runUnderGVisor(t *testing.T) {
	t.Helper()
	gVisor := func(arguments ...string) ([]byte, error) {
		flags := []string{"--rootless", "--network=none", "--ignore-cgroups", "--root", t.TempDir(), "do"}
		command := exec.CommandContext(t.Context(), "runsc", append(flags, arguments...)...)
		command.Env = append(os.Environ(), insideGVisor+"=1")
		return command.CombinedOutput()
	}
	if output, err := gVisor("true"); err != nil {
		const notice = "gVisor is NOT TESTED: install Debian's runsc, and allow user namespaces"
		if os.Getenv("CI") != "" {
			t.Fatalf("%s: %v: %s", notice, err, output)
		}
		_, _ = os.Stderr.WriteString(notice + "\n")
		t.Skipf("%v: %s", err, output)
	}
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	output, err := gVisor(program, "-test.v", "-test.run", "^"+t.Name()+"$")
	if err != nil || !bytes.Contains(output, []byte("--- PASS: "+t.Name())) {
		t.Errorf("under gVisor: %v\n%s", err, output)
	}
}
