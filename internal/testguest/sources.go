package testguest

import _ "embed"

// Sources for AssemblyScript.
var (
	// Add is a handle guest that turns {"a":1,"b":2} into {"sum":3}, with json-as.
	//go:embed testdata/add.ts
	Add string

	// Echo is a handle guest that returns its input.
	//go:embed testdata/echo.ts
	Echo string

	// AlgaEcho is an alga guest that logs "METHOD PATH" and answers 200 with the
	// request's body. The headers x-method, x-path and x-tenant describe the
	// request, and x-query-NAME and x-header-NAME repeat its query and headers.
	//go:embed testdata/alga-echo.ts
	AlgaEcho string

	// AlgaFetch is an alga guest that sends its request's method and body to the
	// URL in the query "url" and returns the reply, or 502 if the exchange failed.
	//go:embed testdata/alga-fetch.ts
	AlgaFetch string
)

// Sources for Go.
var (
	// GoWASIEcho is a wasi guest that copies stdin to stdout and logs "echoed".
	//go:embed testdata/wasiecho/main.go
	GoWASIEcho string

	// GoAlga is an alga guest that logs "handling" and answers 200 with the
	// request's JSON as its body. With the query "url", it returns what a GET of that URL gave.
	//go:embed testdata/alga/main.go
	GoAlga string
)
