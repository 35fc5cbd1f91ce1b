// Package jail takes away from the calling process, for good, all but memory,
// clocks, randomness and the descriptors that it already holds.
package jail

// The mechanisms that a system may lack.
const (
	Landlock  = "Landlock"
	Seccomp   = "seccomp"
	DataLimit = "RLIMIT_DATA"
)
