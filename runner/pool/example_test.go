package pool_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"davit.dev/davit/runner/endpoint"
	"davit.dev/davit/runner/pool"
)

func Example() {
	p, err := pool.New(pool.Config{})
	if err != nil {
		log.Fatal(err)
	}
	defer p.Close()

	output, err := p.Run(context.Background(), pool.Job{
		ModuleSource: `export default (arg) => ({ hello: arg.name })`,
		Arg:          json.RawMessage(`{"name": "Ada"}`),
	})
	fmt.Println(string(output), err)
	// Output: {"hello":"Ada"} <nil>
}

// The module names an endpoint and fills its slots; the URL and the key stay
// with the host.
func Example_endpoint() {
	api := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_ = json.NewEncoder(w).Encode(map[string]any{"path": r.URL.Path, "known": r.Header.Get("X-Api-Key") == "s3cret"})
	}))
	defer api.Close()

	config, err := endpoint.Config{}.WithEndpoint("user", endpoint.Endpoint{
		Method:        "GET",
		URLTemplate:   api.URL + "/users/{id}",
		URLParamSpecs: map[string]endpoint.URLParamSpec{"id": {}},
		Headers:       map[string]string{"x-api-key": "s3cret"},
	})
	if err != nil {
		log.Panic(err)
	}
	p, err := pool.New(pool.Config{})
	if err != nil {
		log.Panic(err)
	}
	defer p.Close()

	output, err := p.Run(context.Background(), pool.Job{
		ModuleSource: `import endpoint from "mechanics:endpoint";
			export default async (id) => (await endpoint("user", { urlParams: { id } })).body`,
		Arg:    json.RawMessage(`"u-7"`),
		Config: config,
	})
	fmt.Println(string(output), err)
	// Output: {"known":true,"path":"/users/u-7"} <nil>
}

func ExampleError() {
	p, err := pool.New(pool.Config{Limits: pool.Limits{MaxLoopIterations: 1000}})
	if err != nil {
		log.Fatal(err)
	}
	defer p.Close()

	_, err = p.Run(context.Background(), pool.Job{ModuleSource: `export default () => { for (;;); }`})
	fmt.Println(errors.Is(err, pool.ErrExecution))
	if failure, ok := errors.AsType[*pool.Error](err); ok {
		fmt.Println(failure.Reason)
	}
	// Output:
	// true
	// LoopLimit
}

func ExampleJob_UnmarshalJSON() {
	var job pool.Job
	err := json.Unmarshal([]byte(`{"module_source": "", "arg": 1}`), &job)
	fmt.Println(err)
	// Output: invalid job: module_source must not be empty; give the text of an ES module with a default export
}
