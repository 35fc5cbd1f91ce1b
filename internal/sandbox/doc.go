// Package sandbox builds and runs tenants' code in jailed child processes that
// it can always kill. It knows neither HTTP nor Kubernetes.
package sandbox
