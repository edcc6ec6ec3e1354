// Package bench holds the benchmarks of "make bench" that span packages. Each
// measures Saraband and its baseline alternately, and reports their ratio.
// docs/scaling.md has the goals and the current figures.
package bench
