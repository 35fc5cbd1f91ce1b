//go:build linux && !race

package child

const shadowFactor = 1
