package metrics

import (
	"net/http/httptest"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox"
)

func TestEachProtectionIsReported(t *testing.T) {
	pool, err := sandbox.NewPool(sandbox.Config{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer pool.Close()
	recorder := httptest.NewRecorder()
	New(pool.Stats, func(string) bool { return true }).Handler().ServeHTTP(recorder, httptest.NewRequest("GET", "/metrics", nil))
	for _, name := range []string{"Landlock", "seccomp", "RLIMIT_DATA", "statm"} {
		want := `davit_worker_protection{protection="` + name + `"} ` + map[bool]string{true: "1", false: "0"}[sandbox.Protections()[name]]
		if !strings.Contains(recorder.Body.String(), want) {
			t.Errorf("there is no line %s", want)
		}
	}
}
