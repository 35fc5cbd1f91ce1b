package names

import "time"

// The caps of a namespace that has no Tenant. They repeat the Tenant's schema defaults.
const (
	DefaultMaxTimeout     = time.Minute
	DefaultMaxMemoryBytes = 512 << 20
)

// Sizes that both commands and runners refuse. The first two repeat the CRDs' bounds.
const (
	MaxInlineSourceBytes = 512 << 10
	// MaxExecutionBytes bounds an Execution's input, and its output.
	MaxExecutionBytes = 256 << 10
	MaxHTTPBodyBytes  = 10 << 20
)
