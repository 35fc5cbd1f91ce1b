//go:build !linux

package resident

// ShedStartup does nothing here.
func ShedStartup() {}

func calmMonitor() {}
