package salvage

import (
	"encoding/json"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox/guest"
)

const executions = "/apis/davit.dev/v1alpha1/namespaces/a/executions"

type answer struct{ io.Reader }

func (a answer) RoundTrip(*http.Request) (*http.Response, error) {
	return &http.Response{StatusCode: http.StatusOK, Header: http.Header{"Content-Type": {"application/json"}}, Body: io.NopCloser(a)}, nil
}

func get(t *testing.T, path string, source io.Reader) io.Reader {
	t.Helper()
	response, err := transport{answer{source}}.RoundTrip(httptest.NewRequest(http.MethodGet, path, nil))
	if err != nil {
		t.Fatal(err)
	}
	return response.Body
}

func execution(members string) string { return `{"kind":"Execution",` + members + `}` }

func arrays(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }

func TestWhatDecodesPassesUnchanged(t *testing.T) {
	sound := execution(`"spec": {"input": {"b": 1.50, "a": "\"}]\\", "deep": ` + arrays(guest.MaxJSONDepth-3) + `}}`)
	for path, text := range map[string]string{
		executions + "/one":          sound,
		executions:                   `{"metadata": {}, "items": [` + sound + ", " + sound + "]}\n",
		executions + "?watch=true":   `{"object": ` + sound + "}\n" + `{"type": "ERROR", "object": {"kind": "Status", "status": "Failure"}}`,
		"/apis/batch/v1/executions/": arrays(20000),
	} {
		got, err := io.ReadAll(get(t, path, iotest.OneByteReader(strings.NewReader(text))))
		if err != nil || string(got) != text {
			t.Errorf("%s: got %.80s, %v", path, got, err)
		}
	}
}

func TestRepairs(t *testing.T) {
	for members, test := range map[string]struct {
		fault string
		holds func(v1alpha1.Execution) bool
	}{
		`"spec": {"maxAttempts": 2, "input": ` + arrays(9998) + `}`: {
			"spec.input is past the JSON nesting limit of 1000; flatten it",
			func(e v1alpha1.Execution) bool { return e.Spec.Input == nil && e.Spec.MaxAttempts == 2 },
		},
		`"spec": {"input": ` + arrays(guest.MaxJSONDepth) + `}`: {
			"", func(e v1alpha1.Execution) bool { return string(e.Spec.Input.Raw) == arrays(guest.MaxJSONDepth) },
		},
		`"status": {"output": ` + arrays(9998) + `}`: {
			"", func(e v1alpha1.Execution) bool { return e.Status.Output == nil && e.Status.OutputJSON == arrays(9998) },
		},
		`"spec": {"input": 9007199254740993, "ttlSecondsAfterFinished": 3155760000}`: {
			"spec.ttlSecondsAfterFinished is 3155760000, which is too large; set at most 2147483647",
			func(e v1alpha1.Execution) bool {
				return *e.Spec.TTLSecondsAfterFinished == math.MaxInt32 && string(e.Spec.Input.Raw) == "9007199254740993"
			},
		},
		`"status": {"duration": "long", "runner": "a", "conditions": [{"type": "Ready", "lastTransitionTime": "noon"}]}`: {
			"", func(e v1alpha1.Execution) bool {
				return e.Status.Runner == "a" && !e.Status.Conditions[0].LastTransitionTime.IsZero()
			},
		},
		`"metadata": {"annotations": {"davit.dev/unreadable": "stored", "a": "b"}}`: {
			"", func(e v1alpha1.Execution) bool { return e.Annotations["a"] == "b" },
		},
	} {
		var list v1alpha1.ExecutionList
		text := `{"items": [` + execution(members) + "," + execution(`"metadata": {"name": "next"}`) + "]}"
		if err := json.NewDecoder(get(t, executions, strings.NewReader(text))).Decode(&list); err != nil || len(list.Items) != 2 {
			t.Fatalf("%.60s: got %d items, %v", members, len(list.Items), err)
		}
		if got := list.Items[0]; Fault(&got) != test.fault || !test.holds(got) || list.Items[1].Name != "next" {
			t.Errorf("%.60s: the fault is %q, and the object %.200v", members, Fault(&got), got)
		}
	}
}

func TestAnEventIsPassedOnBeforeTheNextComes(t *testing.T) {
	source, server := io.Pipe()
	defer server.Close()
	go func() {
		_, _ = io.WriteString(server, `{"object": `+execution(`"spec": {"input": `+arrays(9998)+`}`)+"}")
	}()
	var event struct{ Object v1alpha1.Execution }
	if err := json.NewDecoder(get(t, executions+"?watch=true", source)).Decode(&event); err != nil || Fault(&event.Object) == "" {
		t.Errorf("got %+v, %v", event, err)
	}
}

func TestAnAnswerThatIsCutShortFails(t *testing.T) {
	if _, err := io.ReadAll(get(t, executions+"/one", strings.NewReader(`{"kind": "Exec`))); err == nil {
		t.Error("it was read without an error")
	}
}
