package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// process is a server under test, with its children.
type process struct{ pid int }

// start runs a server until the current group of measures ends.
func (l *lab) start(environment []string, program string, args ...string) process {
	command := exec.Command(program, args...)
	log := must(os.CreateTemp(l.dir, filepath.Base(program)+"-*.log"))
	command.Env, command.Stdout, command.Stderr = environment, log, log
	check(command.Start())
	l.later(func() {
		_ = command.Process.Signal(syscall.SIGTERM)
		defer time.AfterFunc(5*time.Second, func() { _ = command.Process.Kill() }).Stop()
		if err := command.Wait(); err != nil && command.ProcessState.Exited() {
			fmt.Fprintf(os.Stderr, "%s: %v\n%s", program, err, must(os.ReadFile(log.Name())))
		}
		_ = log.Close()
	})
	return process{command.Process.Pid}
}

// family returns the /proc folders of the process and its children.
func (p process) family() []string {
	folders := []string{fmt.Sprint("/proc/", p.pid)}
	for _, list := range must(filepath.Glob(folders[0] + "/task/*/children")) {
		children, _ := os.ReadFile(list) // a thread or a worker may end meanwhile
		for child := range strings.FieldsSeq(string(children)) {
			folders = append(folders, "/proc/"+child)
		}
	}
	return folders
}

// memory returns the family's proportional set size in bytes.
func (p process) memory() (total float64) {
	for _, folder := range p.family() {
		rollup, _ := os.ReadFile(folder + "/smaps_rollup")
		if _, rest, found := strings.Cut(string(rollup), "\nPss:"); found {
			total += 1024 * must(strconv.ParseFloat(strings.Fields(rest)[0], 64))
		}
	}
	return total
}

// cpu returns the seconds that the family has computed, its ended children included.
func (p process) cpu() (total float64) {
	const ticksPerSecond, firstTime = 100, 11
	for _, folder := range p.family() {
		stat, _ := os.ReadFile(folder + "/stat")
		if _, rest, found := strings.Cut(string(stat), ") "); found {
			for _, ticks := range strings.Fields(rest)[firstTime : firstTime+4] {
				total += must(strconv.ParseFloat(ticks, 64)) / ticksPerSecond
			}
		}
	}
	return total
}

// peakMemory samples the family's memory while work runs.
func (p process) peakMemory(work func()) float64 {
	stop, peak := make(chan struct{}), make(chan float64, 1)
	go func() {
		for highest := 0.0; ; {
			select {
			case <-time.After(100 * time.Millisecond):
				highest = max(highest, p.memory())
			case <-stop:
				peak <- max(highest, p.memory())
				return
			}
		}
	}()
	func() {
		defer close(stop)
		work()
	}()
	return <-peak
}

func freeAddress() string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

func (l *lab) awaitListener(address string) {
	eventually(l.ctx, func() error {
		connection, err := net.Dial("tcp", address)
		if err != nil {
			return err
		}
		return connection.Close()
	})
}
