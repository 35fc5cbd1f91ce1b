package pool_test

import (
	"encoding/json"
	"strings"
	"sync"
	"testing"
	"time"

	"davit.dev/davit/runner/pool"
)

func TestAFailedCallHasTheStatusAndTheBody(t *testing.T) {
	p := newPool(t, pool.Config{})
	job := jobCalling(t, serve(t, reply(422, `{"field":"email"}`)))
	job.ModuleSource = `import endpoint from "mechanics:endpoint"
export default () => endpoint("up").catch((error) => [error.message, error.status, error.body])`
	const want = `["endpoint \"up\": HTTP status 422 Unprocessable Entity",422,{"field":"email"}]`
	if got, err := p.Run(t.Context(), job); string(got) != want {
		t.Errorf("got %s and %v, want %s", got, err, want)
	}
}

func TestAJobsErrorsNameFieldsInSnakeCase(t *testing.T) {
	job := jobCalling(t, serve(t, reply(200, "")))
	job.ModuleSource = `import endpoint from "mechanics:endpoint"; export default () => endpoint("up", {headers: {a: "b"}})`
	_, err := newPool(t, pool.Config{}).Run(t.Context(), job)
	wantError(t, err, pool.ErrExecution, "add it to overridable_request_headers")
}

func TestManyLargeRepliesWaitTheirTurn(t *testing.T) {
	p := newPool(t, pool.Config{
		Workers: 1, RunTimeout: 2 * time.Minute, Limits: pool.Limits{MaxExecutionTime: 2 * time.Minute, MaxMemory: 512 << 20},
	})
	job := jobCalling(t, serve(t, reply(200, `"`+strings.Repeat("a", 4e6)+`"`)))
	// Each reply keeps the worker busy, so that the next ones pile up.
	job.ModuleSource = `import endpoint from "mechanics:endpoint"
const measure = ({body}) => { for (const end = Date.now() + 50; Date.now() < end;) body.indexOf("b"); return body.length }
export default async (count) => (await Promise.all(Array.from({length: count}, () => endpoint("up").then(measure)))).reduce((a, b) => a + b)`
	job.Arg = json.RawMessage("20")
	var jobs sync.WaitGroup
	for range 3 {
		jobs.Go(func() {
			if got, err := p.Run(t.Context(), job); string(got) != "80000000" {
				t.Errorf("got %s and %v", got, err)
			}
		})
	}
	jobs.Wait()
}
