// Package e2e tests an installed Davit from the outside, with real pods. Its
// specs have the build tag e2e; `make test-e2e` runs them.
package e2e
