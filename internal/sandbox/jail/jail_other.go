//go:build !linux

package jail

// Enter returns the mechanisms that this system lacks: all of them.
func Enter() (missing []string) {
	return []string{Landlock, Seccomp, DataLimit}
}
