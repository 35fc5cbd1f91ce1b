// Package differential tests Davit's JavaScript against Node's. It makes small
// programs from a seed and the grammar in testdata, runs each on both, and cuts
// one whose results differ down to a reproducer.
package differential
