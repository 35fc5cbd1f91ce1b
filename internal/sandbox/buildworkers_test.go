package sandbox

import (
	"encoding/binary"
	"errors"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

func TestABuildWorkerServesOneTenantOnly(t *testing.T) {
	shop, limits := ForTenant(t.Context(), "shop"), buildLimitsFor(0)
	if _, err := Build(shop, JavaScript, "main.js", []byte(echoSource)); err != nil {
		t.Fatal(err)
	}
	if berthFor(ForTenant(t.Context(), "rival"), limits).unpark() != nil || berthFor(t.Context(), limits).unpark() != nil {
		t.Fatal("another tenant got the worker")
	}
	first := berthFor(shop, limits).unpark()
	if first == nil || !berthFor(shop, limits).park(first) {
		t.Fatal("the worker was not kept")
	}
	if _, err := Build(shop, JavaScript, "main.js", []byte("export default (")); err == nil {
		t.Fatal("a syntax error passed")
	}
	if berthFor(shop, limits).unpark() != nil {
		t.Error("the second build started another worker, or its worker was kept after a fault")
	}
}

func TestWorkersGetALargeModulesMachineCodeFromABuildWorker(t *testing.T) {
	// A custom section named "x" makes the module large and changes nothing else.
	padding := append([]byte{1, 'x'}, make([]byte, smallModuleBytes)...)
	module := append(testguest.AssemblyScript(t, testguest.Echo), 0)
	module = append(binary.AppendUvarint(module, uint64(len(padding))), padding...)

	pool := newTestPool(t, Config{Workers: 2})
	call := Call{Function: "echo", Code: buildCode(t, WASM, module), Limits: guest.DefaultLimits()}
	wantOutput(t, pool.Run(t.Context(), call.with(`{"a":"😀"}`)), `{"a":"😀"}`)
	if image, err := pool.images.get(t.Context(), call.Code); err != nil || len(image.load.Native) == 0 {
		t.Errorf("the pool holds no machine code: %v", err)
	}
}

func TestABuildThatGotNoCPUIsNotTheSourcesFault(t *testing.T) {
	for computed, want := range map[time.Duration]bool{time.Second: false, 5 * time.Second: true, 20 * time.Second: true} {
		if _, final := errors.AsType[*guest.BuildError](buildTimeout(computed, 20*time.Second)); final != want {
			t.Errorf("after %s of CPU time, final is %t", computed, final)
		}
	}
}
