// Package install tests Davit as users get it: from a release, and from a clone.
// `make test-install` runs it.
package install
