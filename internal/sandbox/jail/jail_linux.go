package jail

import (
	"errors"
	"math"
	"os"
	"runtime"

	seccomp "github.com/elastic/go-seccomp-bpf"
	"github.com/landlock-lsm/go-landlock/landlock"
	"golang.org/x/sys/unix"
)

// Enter jails every thread, and returns the mechanisms that the kernel lacks.
// It tries each, since a kernel may accept a setting and not apply it. Landlock
// or seccomp alone denies files and programs; only seccomp denies all sockets.
func Enter() (missing []string) {
	// no_new_privs and the filter must be set from one thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	if !appliesDataLimit() {
		missing = append(missing, DataLimit)
	}
	if !enterLandlock() {
		missing = append(missing, Landlock)
	}
	if !enterSeccomp() {
		missing = append(missing, Seccomp)
	}
	return missing
}

func enterLandlock() bool {
	// BestEffort succeeds where there is no Landlock at all.
	if landlock.V7.BestEffort().Restrict() != nil {
		return false
	}
	root, err := unix.Open("/", unix.O_RDONLY, 0)
	if err == nil {
		_ = unix.Close(root)
	}
	return errors.Is(err, unix.EACCES)
}

func enterSeccomp() bool {
	if seccomp.LoadFilter(seccomp.Filter{NoNewPrivs: true, Flag: seccomp.FilterFlagTSync, Policy: policy()}) != nil {
		return false
	}
	_, _, errno := unix.RawSyscall(unix.SYS_GETPPID, 0, 0, 0)
	return errno == unix.EPERM
}

// appliesDataLimit maps more than RLIMIT_DATA allows, and touches none of it.
func appliesDataLimit() bool {
	// This is far more than the runtime's other threads could need meanwhile.
	const probeBytes = min(64<<30, math.MaxInt)
	var inherited unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_DATA, &inherited) != nil ||
		unix.Setrlimit(unix.RLIMIT_DATA, &unix.Rlimit{Cur: min(probeBytes, inherited.Cur), Max: inherited.Max}) != nil {
		return false
	}
	defer func() { _ = unix.Setrlimit(unix.RLIMIT_DATA, &inherited) }() // the parent sets it anew
	mapping, err := unix.Mmap(-1, 0, probeBytes, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
	if err == nil {
		_ = unix.Munmap(mapping)
	}
	return errors.Is(err, unix.ENOMEM)
}

// policy allows what the Go runtime, a C library's threads and the engines
// need. Everything else fails with EPERM.
func policy() seccomp.Policy {
	allowed := []string{
		"read", "write", "close", "exit", "exit_group", "restart_syscall",
		"mmap", "munmap", "mprotect", "madvise", "brk",
		"futex", "nanosleep", "clock_nanosleep", "sched_yield", "sched_getaffinity",
		"clock_gettime", "gettimeofday", "getrandom", "getpid", "gettid",
		"rt_sigaction", "rt_sigprocmask", "rt_sigreturn", "sigaltstack",
		"epoll_create1", "epoll_ctl", "epoll_pwait", "eventfd2",
		"set_robust_list", "rseq",
	}
	if runtime.GOARCH == "amd64" {
		allowed = append(allowed, "arch_prctl")
	}
	firstArgument := func(name string, operation seccomp.Operation, value uint64) seccomp.NameWithConditions {
		return seccomp.NameWithConditions{
			Name:       name,
			Conditions: seccomp.ArgumentConditions{{Argument: 0, Operation: operation, Value: value}},
		}
	}
	return seccomp.Policy{
		DefaultAction: seccomp.ActionErrno,
		Syscalls: []seccomp.SyscallGroup{
			{Action: seccomp.ActionAllow, Names: allowed},
			// A filter cannot read clone3's flags; ENOSYS makes glibc use clone.
			{Action: seccomp.ActionErrno | seccomp.Action(unix.ENOSYS), Names: []string{"clone3"}},
			{Action: seccomp.ActionAllow, NamesWithCondtions: []seccomp.NameWithConditions{
				firstArgument("clone", seccomp.BitsSet, unix.CLONE_THREAD),
				firstArgument("tgkill", seccomp.Equal, uint64(os.Getpid())),
			}},
		},
	}
}
