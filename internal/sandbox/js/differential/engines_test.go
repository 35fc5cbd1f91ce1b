package differential

import (
	"bufio"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js"
	"davit.dev/davit/internal/sandbox/jsbuild"
)

// prelude opens every program. It defines log, attempt and finish.
//
//go:embed testdata/prelude.js
var prelude string

func module(program string) string {
	return prelude + program + "\nexport default finish;\n"
}

// startNode returns a function that gives a module's outcome in Node. One process runs them all.
func startNode(t testing.TB) func(source string) string {
	command := exec.Command("node", "testdata/node.js")
	command.Env, command.Stderr = append(os.Environ(), "TZ=UTC", "LC_ALL=en_US.UTF-8"), os.Stderr
	input, _ := command.StdinPipe()
	output, _ := command.StdoutPipe()
	if err := command.Start(); err != nil {
		t.Fatalf("starting Node, which is the reference: %v", err)
	}
	t.Cleanup(func() {
		_ = command.Process.Kill()
		_ = command.Wait()
	})
	requests, replies := json.NewEncoder(input), bufio.NewReader(output)
	return func(source string) string {
		if err := requests.Encode(source); err != nil {
			panic(err)
		}
		reply, err := replies.ReadString('\n')
		if err != nil {
			panic(fmt.Sprintf("Node has ended (%v) on:\n%s", err, source))
		}
		return strings.TrimSuffix(reply, "\n")
	}
}

type silentHost struct{ guest.Host }

// The outcomes of a module that gives no result, as node.js spells them too.
const (
	refused = "refused"
	failed  = "failed"
)

// runDavit gives a module's outcome, through the real build, and its error if it has one.
func runDavit(source string) (outcome string, err error) {
	defer func() {
		if raised := recover(); raised != nil {
			outcome, err = "panicked", fmt.Errorf("%v", raised)
		}
	}()
	artifact, err := jsbuild.Build("main.js", []byte(source), false)
	if err != nil {
		return refused, err
	}
	program, err := js.Load(artifact)
	if err != nil {
		return refused, err
	}
	defer program.Close()
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	output, err := program.Run(ctx, nil, guest.DefaultLimits(), silentHost{})
	if err != nil {
		return failed, err
	}
	return string(output), nil
}
