// Package layout tests the shape of the source tree: which package may import
// which, and that each says what it is for.
package layout
