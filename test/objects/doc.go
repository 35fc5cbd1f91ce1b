// Package objects tests a manager on a real API server against the objects at
// the edges of the CRDs' schemas, and against admission that alters its writes.
package objects
