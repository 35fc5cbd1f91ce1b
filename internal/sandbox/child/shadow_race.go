//go:build linux && race

package child

// shadowFactor allows for the memory that the race detector maps beside each
// byte, and keeps when Go gives that byte back.
const shadowFactor = 10
