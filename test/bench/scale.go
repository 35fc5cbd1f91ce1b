package main

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strconv"
	"time"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/testguest"
	"davit.dev/davit/runner"
)

func numbered(i int) string { return fmt.Sprintf("export default (input) => ({ n: %d, input })", i) }

func measureWaiting(l *lab) {
	const calls = 500
	t := l.newTenant()
	relay := t.script("relay", file("relay.js"), l.upstream(200*time.Millisecond))
	var took []float64
	peak := t.runner.peakMemory(func() {
		took = repeat(*rounds, func(int) float64 {
			return timed(func() {
				inParallel(calls, calls, func(int) error { _, err := relay.post(smallInput); return err })
			})
		})
	})
	report("500 concurrent calls that each wait 200 ms", seconds, took...)
	report("The same, peak memory", mebibytes, peak)
}

func measureManyFunctions(l *lab) {
	t := l.newTenant()
	must(t.target("echo").post(smallInput))
	report("Idle runner with its workers, memory", mebibytes, t.runner.memory())

	edited := t.function("edited", v1alpha1.LanguageJavaScript, numbered(-1))
	t.deploy(edited)
	report("Apply to Ready, JavaScript", seconds, repeat(15, func(i int) float64 { return t.edit(edited, numbered(i)) })...)
	module := testguest.AssemblyScript(l, testguest.Echo)
	report("First call of a small WASM Function", seconds,
		repeat(15, func(i int) float64 { return t.module(fmt.Sprint("wasm-", i), module).time(smallInput) })...)

	// grow adds Functions, and returns the time until they are Ready and that of each one's first call.
	all := t.target("f")
	grow := func(count int) (took float64, firstCalls []float64) {
		first := all.numbered
		took = t.untilReady(count-first, func() {
			inParallel(count-first, writers, func(i int) error {
				return t.client.Create(t.ctx, t.function(fmt.Sprint("f", first+i), v1alpha1.LanguageJavaScript, numbered(first+i)))
			})
		})
		all.numbered = count
		return took, repeat(count-first, func(i int) float64 { return t.target(fmt.Sprint("f", first+i)).time(smallInput) })
	}
	few, many := *functions/10, strconv.Itoa(*functions)+" Functions"
	fewTook, _ := grow(few)
	fewLatency, fewMemory := l.load(all, 1, smallInput).medianLatency(), t.runner.peakMemory(func() { l.load(all, 32, smallInput) })
	restTook, firstCalls := grow(*functions)

	report("First call of a small JavaScript Function", seconds, firstCalls...)
	var taken pairs[load]
	peak := t.runner.peakMemory(func() {
		taken = alternate(func() load { return l.load(all, 32, smallInput) }, func() load { return l.load(t.target("f0"), 32, smallInput) })
	})
	taken.report(many+" called in turn, 32 connections", "one Function", perSecond, load.rate)
	tenth := strconv.Itoa(few)
	reportAgainst(many+", peak memory", tenth, mebibytes, peak, fewMemory)
	reportAgainst(many+", median latency", tenth, seconds, l.load(all, 1, smallInput).medianLatency(), fewLatency)
	reportAgainst(many+", applied to Ready", tenth, seconds, fewTook+restTook, fewTook)
}

// measureWASI runs the runner in this process, since the module is too large for a ConfigMap.
func measureWASI(l *lab) {
	module := testguest.Go(l, testguest.GoWASIEcho)
	digest := artifact.Digest(module)
	function := space{}.function("go", v1alpha1.LanguageWASM, "")
	function.Status = v1alpha1.FunctionStatus{Phase: v1alpha1.FunctionReady, ABI: v1alpha1.ABIWASI, Artifact: &v1alpha1.Artifact{Digest: digest}}
	standalone := must(runner.NewStandalone(runner.StandaloneOptions{Namespace: "default", Logger: slog.New(slog.DiscardHandler)}))
	defer standalone.Close()
	check(standalone.Load(runner.Objects{Functions: []v1alpha1.Function{*function}, Artifacts: map[string][]byte{digest: module}}))
	server := httptest.NewServer(standalone)
	defer server.Close()

	echo := target{url: server.URL + "/invoke/go"}
	name := fmt.Sprintf("Go WASI echo of %.1f MiB", float64(len(module))/(1<<20))
	report(name+", first call", seconds, echo.time(smallInput))
	report(name+", later calls", seconds, echo.typical(smallInput))
}

func measurePayloads(l *lab) {
	echo := l.newTenant().target("echo")
	for _, size := range []int{100_000, 1_000_000} {
		large, small := orders(size), orders(size/10)
		alternate(func() float64 { return echo.typical(large) }, func() float64 { return echo.typical(small) }).
			report(fmt.Sprintf("JavaScript echo of %d KB", size/1000), "a tenth", seconds, itself)
	}
}

func measureEndurance(l *lab) {
	t := l.newTenant()
	calls := 0.0
	memoryAt := func(total float64) (peak float64) {
		for calls < total {
			peak = t.runner.peakMemory(func() { calls += l.load(t.target("echo"), 32, smallInput).Requests })
		}
		return peak
	}
	early := memoryAt(100_000)
	reportAgainst("Memory at 1,000,000 calls", "100,000", mebibytes, memoryAt(1_000_000), early)

	edited, edits := t.function("edited", v1alpha1.LanguageJavaScript, numbered(-1)), 0
	t.deploy(edited)
	memoryAfter := func(total int) float64 {
		for ; edits < total; edits++ {
			t.edit(edited, numbered(edits))
			must(t.target(edited.Name).post(smallInput))
		}
		return t.runner.memory()
	}
	early = memoryAfter(100)
	reportAgainst("Memory after 1,000 redeploys", "100", mebibytes, memoryAfter(1000), early)
}

func measureOverload(l *lab) {
	const connections = 1500
	t := l.newTenant()
	busy := t.script("busy", `export default () => { let sum = 0; for (let i = 0; i < 20000; i++) sum += i; return sum }`, "")
	calm := l.load(busy, 32, "{}")
	var flooded load
	peak := t.runner.peakMemory(func() { flooded = l.flood(busy, connections, "{}", 5*time.Second) })
	if status, _, _ := t.target("echo").try("{}"); flooded.Refused == 0 || flooded.Broken > 0 || status != http.StatusOK {
		check(fmt.Errorf("overload gave %+v, and then the status %d", flooded, status))
	}
	reportAgainst("Overload, 1,500 connections: calls served", "32 connections", perSecond, flooded.rate(), calm.rate())
	report(fmt.Sprintf("The same, median latency (%.0f%% are 429)", 100*flooded.Refused/flooded.Requests), seconds, flooded.medianLatency())
	report("The same, peak memory", mebibytes, peak)
}
