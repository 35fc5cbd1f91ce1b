package names

import "time"

// The caps of a namespace that has no Tenant. They repeat the Tenant's schema defaults.
const (
	DefaultMaxTimeout     = time.Minute
	DefaultMaxMemoryBytes = 512 << 20
)
