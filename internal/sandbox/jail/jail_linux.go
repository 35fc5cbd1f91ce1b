package jail

import (
	"os"
	"runtime"

	seccomp "github.com/elastic/go-seccomp-bpf"
	"github.com/landlock-lsm/go-landlock/landlock"
	landlocksys "github.com/landlock-lsm/go-landlock/landlock/syscall"
	"golang.org/x/sys/unix"
)

// Enter jails every thread, and returns the mechanisms that the kernel lacks.
// Either one alone denies files and programs; only seccomp denies all sockets.
func Enter() (missing []string) {
	// no_new_privs and the filter must be set from one thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	if !enterLandlock() {
		missing = append(missing, "Landlock")
	}
	filter := seccomp.Filter{NoNewPrivs: true, Flag: seccomp.FilterFlagTSync, Policy: policy()}
	if err := seccomp.LoadFilter(filter); err != nil {
		missing = append(missing, "seccomp")
	}
	return missing
}

func enterLandlock() bool {
	// BestEffort succeeds where there is no Landlock at all, so ask first.
	if version, err := landlocksys.LandlockGetABIVersion(); err != nil || version < 1 {
		return false
	}
	return landlock.V7.BestEffort().Restrict() == nil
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
