// Package compat tests that what earlier releases stored still opens and runs.
// Each folder of testdata holds the objects and artifacts of one release.
// Clusters hold their like, so never edit or regenerate one: add a folder.
package compat
