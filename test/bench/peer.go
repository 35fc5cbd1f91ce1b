package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"time"

	"davit.dev/davit/internal/testguest"
)

// duel is one guest on Davit and on workerd.
type duel struct {
	*lab
	name, input string
	davit, peer target
}

// newDuel checks that both sides give the same answer.
func (l *lab) newDuel(name, input string, davit, peer target) duel {
	peer.token = davit.token // both read requests of the same size
	if ours, theirs := must(davit.post(input)), must(peer.post(input)); ours != theirs {
		check(fmt.Errorf("%s: Davit answers %.200s and workerd %.200s", name, ours, theirs))
	}
	return duel{l, name, input, davit, peer}
}

func (d duel) loads(connections int) pairs[load] {
	return alternate(
		func() load { return d.load(d.davit, connections, d.input) },
		func() load { return d.load(d.peer, connections, d.input) })
}

func (d duel) throughput() {
	// V8 compiles hot code as it goes.
	d.load(d.davit, 32, d.input)
	d.load(d.peer, 32, d.input)
	taken := d.loads(32)
	taken.report(d.name+", 32 connections", "workerd", perSecond, load.rate)
	taken.report(d.name+", CPU time a request", "workerd", seconds, load.cpuPerRequest)
}

func (d duel) latency() {
	taken := d.loads(1)
	taken.report(d.name+", median latency, 1 connection", "workerd", seconds, load.medianLatency)
	taken.report(d.name+", p99 latency, 1 connection", "workerd", seconds, load.tailLatency)
}

func (d duel) duration() {
	alternate(
		func() float64 { return d.davit.typical(d.input) },
		func() float64 { return d.peer.typical(d.input) },
	).report(d.name, "workerd", seconds, itself)
}

func measureJavaScript(l *lab) {
	echo := l.newDuel("JavaScript echo", smallInput, l.newTenant().target("echo"), l.workerdScript(file("echo.js"), ""))
	echo.throughput()
	echo.latency()
}

func measureWASM(l *lab) {
	module := testguest.AssemblyScript(l, testguest.Echo)
	echo := l.newDuel("WASM echo", smallInput, l.newTenant().module("wasm", module), l.workerdModule(module))
	echo.throughput()
	echo.latency()
}

// upstream starts a mock API that answers with the request's body after a delay.
func (l *lab) upstream(delay time.Duration) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		time.Sleep(delay)
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(body)
	}))
	l.later(server.Close)
	return server.URL
}

func measureEndpoint(l *lab) {
	source, upstream := file("relay.js"), l.upstream(0)
	l.newDuel("JavaScript with one endpoint call", smallInput,
		l.newTenant().script("relay", source, upstream), l.workerdScript(source, upstream)).throughput()
}

func measureCompute(l *lab) {
	t := l.newTenant()
	for _, sieve := range [][2]string{
		{"sieve", "WASM prime sieve to 10,000,000"}, {"sieve-array", "The same over a managed AssemblyScript array"},
	} {
		module := testguest.AssemblyScript(l, file(sieve[0]+".ts"))
		l.newDuel(sieve[1], "{}", t.module(sieve[0], module), l.workerdModule(module)).duration()
	}

	primes := t.script("primes", file("primes.js"), "")
	l.newDuel("JavaScript prime sieve to 200,000", "{}", primes, l.workerdScript(file("primes.js"), "")).duration()
	alternate(
		func() float64 { return primes.typical("{}") },
		func() float64 { return primes.typical(`{"uncounted":true}`) },
	).report("The same, for the cost of the loop counter", "uncounted", seconds, itself)

	l.newDuel("JavaScript transformation of 50 KB of JSON", orders(50_000),
		t.script("orders", file("orders.js"), ""), l.workerdScript(file("orders.js"), "")).duration()
}

// orders returns about that many bytes of JSON.
func orders(size int) string {
	var listed []string
	for i := 0; size > 0; i++ {
		order := fmt.Sprintf(`{"id":"o-%d","status":%q,"customer":{"email":"User%[1]d@Example.com","country":%[3]q},`+
			`"lines":[{"sku":"A-%[1]d","quantity":2,"cents":1250},{"sku":"B-7","quantity":1,"cents":%[4]d}]}`,
			i, []string{"paid", "open", "paid"}[i%3], []string{"DE", "FR", "JP", "US"}[i%4], i*37%5000)
		listed, size = append(listed, order), size-len(order)-1
	}
	return `{"orders":[` + strings.Join(listed, ",") + `]}`
}
