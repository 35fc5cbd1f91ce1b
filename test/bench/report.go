package main

import (
	"fmt"
	"slices"
	"time"
)

// unit formats a figure.
type unit func(float64) string

func perSecond(value float64) string { return fmt.Sprintf("%.0f/s", value) }
func mebibytes(value float64) string { return fmt.Sprintf("%.0f MiB", value/(1<<20)) }

func seconds(value float64) string {
	switch {
	case value < 1e-3:
		return fmt.Sprintf("%.0f µs", value*1e6)
	case value < 1:
		return fmt.Sprintf("%.3g ms", value*1e3)
	}
	return fmt.Sprintf("%.2f s", value)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func timed(work func()) float64 {
	began := time.Now()
	work()
	return time.Since(began).Seconds()
}

func repeat(times int, sample func(i int) float64) []float64 {
	values := make([]float64, times)
	for i := range values {
		values[i] = sample(i)
	}
	return values
}

// pairs holds samples of Davit and of what it is compared with, taken in turn.
type pairs[T any] struct{ ours, theirs []T }

// alternate swaps the order each round, so that drift favours neither side.
func alternate[T any](ours, theirs func() T) (taken pairs[T]) {
	for round := range *rounds {
		if round%2 == 1 {
			taken.theirs = append(taken.theirs, theirs())
		}
		taken.ours = append(taken.ours, ours())
		if round%2 == 0 {
			taken.theirs = append(taken.theirs, theirs())
		}
	}
	return taken
}

func itself(value float64) float64 { return value }

// report prints the medians of a figure, and the median and range of the rounds' ratios.
func (p pairs[T]) report(measure, other string, in unit, figure func(T) float64) {
	ours := repeat(len(p.ours), func(i int) float64 { return figure(p.ours[i]) })
	theirs := repeat(len(p.ours), func(i int) float64 { return figure(p.theirs[i]) })
	ratios := repeat(len(p.ours), func(i int) float64 { return ours[i] / theirs[i] })
	fmt.Printf("| %s | %s | %s: %s | %.2f (%.2f–%.2f) |\n", measure, in(median(ours)), other, in(median(theirs)),
		median(ratios), slices.Min(ratios), slices.Max(ratios))
}

// reportAgainst prints two figures that cannot be taken in turn.
func reportAgainst(measure, other string, in unit, ours, theirs float64) {
	fmt.Printf("| %s | %s | %s: %s | %.2f |\n", measure, in(ours), other, in(theirs), ours/theirs)
}

// report prints the median of samples, with their range if there are several.
func report(measure string, in unit, samples ...float64) {
	figure := in(median(samples))
	if len(samples) > 1 {
		figure += fmt.Sprintf(" (%s–%s)", in(slices.Min(samples)), in(slices.Max(samples)))
	}
	fmt.Printf("| %s | %s | | |\n", measure, figure)
}

func printHeader() {
	fmt.Println("| Measure | Davit | Compared with | Ratio (range) |\n|---|---|---|---|")
}
