package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

const smallInput = `{"name":"Ada","plan":"pro","seats":12}`

var httpClient = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 1024}}

// target is something to call.
type target struct {
	server     process
	url, token string
	// numbered, if set, calls the URL with the suffixes 0 to numbered-1 in turn.
	numbered int
}

func (t target) try(input string) (status int, output string, err error) {
	request, err := http.NewRequest(http.MethodPost, t.url, strings.NewReader(input))
	if err != nil {
		return 0, "", err
	}
	request.Header.Set("Authorization", "Bearer "+t.token)
	response, err := httpClient.Do(request)
	if err != nil {
		return 0, "", err
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	return response.StatusCode, string(body), err
}

func (t target) post(input string) (string, error) {
	status, output, err := t.try(input)
	if err == nil && status != http.StatusOK {
		err = fmt.Errorf("%s answered %d: %s", t.url, status, output)
	}
	return output, err
}

// time returns how long one call takes.
func (t target) time(input string) float64 {
	return timed(func() { must(t.post(input)) })
}

// typical returns the median time of several calls.
func (t target) typical(input string) float64 {
	return median(repeat(15, func(int) float64 { return t.time(input) }))
}

// load is the outcome of one run of wrk. Times are in microseconds.
type load struct {
	Requests, Micros, Refused, Broken, Median, P99 float64

	cpu float64
}

func (l load) rate() float64          { return (l.Requests - l.Refused) / l.Micros * 1e6 }
func (l load) medianLatency() float64 { return l.Median / 1e6 }
func (l load) tailLatency() float64   { return l.P99 / 1e6 }
func (l load) cpuPerRequest() float64 { return l.cpu / l.Requests }

// flood runs wrk, whatever the answers.
func (l *lab) flood(t target, connections int, input string, length time.Duration) (result load) {
	command := exec.CommandContext(l.ctx, "wrk", "-t1", "-c", strconv.Itoa(connections), "-d", fmt.Sprint(int(length.Seconds())),
		"--timeout", "30", "-s", l.write("post.lua", file("post.lua")), t.url,
		"--", t.token, l.write("input.json", input), strconv.Itoa(t.numbered))
	before := t.server.cpu()
	output, err := command.CombinedOutput()
	if err != nil {
		check(fmt.Errorf("running wrk (is it installed?): %w\n%s", err, output))
	}
	check(json.Unmarshal(output[bytes.LastIndexByte(output, '{'):], &result))
	result.cpu = t.server.cpu() - before
	return result
}

// load runs wrk, and accepts nothing but success.
func (l *lab) load(t target, connections int, input string) load {
	result := l.flood(t, connections, input, *duration)
	if result.Requests == 0 || result.Refused+result.Broken > 0 {
		check(fmt.Errorf("calls of %s failed: %+v", t.url, result))
	}
	return result
}
