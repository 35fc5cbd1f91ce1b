//go:build linux && race

package child

// shadowFactor allows for the memory that the race detector maps beside each byte.
const shadowFactor = 5
