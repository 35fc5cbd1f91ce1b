// Package schema tests the CRDs on a real API server, and that reading a
// manifest without a cluster gives the same verdict and the same object.
package schema
