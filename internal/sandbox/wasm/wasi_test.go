package wasm

import (
	"context"
	"strconv"
	"strings"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

// command does what its input names, and otherwise echoes it.
const command = `package main

import (
	"io"
	"math/rand/v2"
	"os"
	"strconv"
	"time"
)

var kept [][]byte

func main() {
	input, _ := io.ReadAll(os.Stdin)
	say := func(text string) { os.Stdout.WriteString(text) }
	switch string(input) {
	case "silent":
	case "exit":
		os.Exit(3)
	case "panic":
		panic("out of luck")
	case "log":
		os.Stderr.WriteString("one\r\n\ntw")
		os.Stderr.WriteString("o\n")
		os.Stderr.Write(make([]byte, 1<<20))
		os.Stderr.WriteString("\nunfinished")
	case "flood":
		for {
			say("more and more")
		}
	case "hoard":
		for {
			kept = append(kept, make([]byte, 1<<20))
		}
	case "sleep":
		time.Sleep(time.Hour)
	case "nap":
		time.Sleep(time.Millisecond)
		say("awake")
	case "now":
		say(strconv.FormatInt(time.Now().UnixMilli(), 10))
	case "random":
		say(strconv.FormatUint(rand.Uint64(), 10))
	case "look":
		_, err := os.ReadDir("/")
		say(strconv.FormatBool(err == nil) + " " + strconv.Itoa(len(os.Environ())) + " " + os.Args[0])
	default:
		say(string(input))
	}
}`

// One test shares the module, whose machine code takes seconds to make.
func TestWASICommand(t *testing.T) {
	program := load(t, guest.ABIWASI, testguest.Go(t, command))

	t.Run("results", func(t *testing.T) {
		for input, want := range map[string]string{
			`["語"]`: `["語"]`, "": "null", "silent": "null", "nap": "awake", "look": "false 0 function",
		} {
			if got := mustRun(t, program, input, &recorder{}); got != want {
				t.Errorf("%q gave %q, want %q", input, got, want)
			}
		}
	})
	t.Run("failures", func(t *testing.T) {
		mustFail(t, program, "exit", &recorder{}, guest.GuestError, "exited with status 3")
		mustFail(t, program, "flood", &recorder{}, guest.OutputTooLarge, "64 KiB")
		mustFail(t, program, "hoard", &recorder{}, guest.MemoryLimit, "32 MiB")
		host := &recorder{}
		mustFail(t, program, "panic", host, guest.GuestError, "exited with status 2")
		if !strings.HasPrefix(messages(host), "panic: out of luck") {
			t.Errorf("the logs are %q", messages(host))
		}
	})
	t.Run("stderr becomes bounded lines", func(t *testing.T) {
		host := &recorder{}
		mustRun(t, program, "log", host)
		if want := "one|two|" + strings.Repeat("\x00", guest.MaxLogBytes) + "|unfinished"; messages(host) != want {
			t.Errorf("the logs have %d bytes: %.40q", len(messages(host)), messages(host))
		}
	})
	t.Run("sleep ends with the call", func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		_, err := program.Run(ctx, []byte("sleep"), smallLimits(), &recorder{})
		expectFailure(t, err, guest.Timeout, "Maximum execution time exceeded")

		ctx, cancel = context.WithCancel(t.Context())
		cancel()
		_, err = program.Run(ctx, []byte("sleep"), smallLimits(), &recorder{})
		expectFailure(t, err, guest.Canceled, "canceled")
	})
	t.Run("clock and randomness are real", func(t *testing.T) {
		before := time.Now().UnixMilli()
		now, _ := strconv.ParseInt(mustRun(t, program, "now", &recorder{}), 10, 64)
		if now < before || now > time.Now().UnixMilli() {
			t.Errorf("the guest's time is %d, and the call began at %d", now, before)
		}
		if first := mustRun(t, program, "random", &recorder{}); first == mustRun(t, program, "random", &recorder{}) {
			t.Errorf("two calls both drew %s", first)
		}
	})
}
