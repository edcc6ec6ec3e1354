// Package say puts counts, times and shares into words, so that a figure reads the same in
// every message, table and report. The dashboard's format.js follows the same rules.
package say

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

type integer interface{ ~int | ~int64 | ~uint64 }

// Agree returns the words that go with a count: one if it is 1, and else many.
func Agree[N integer](n N, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}

// Count returns n and a noun with a regular plural, such as "1 node" or "2 new batteries".
func Count[N integer](n N, noun string) string {
	plural := noun + "s"
	if stem, ok := strings.CutSuffix(noun, "y"); ok && strings.TrimRight(stem, "aeou") == stem {
		plural = stem + "ies"
	}
	return fmt.Sprintf("%d %s", n, Agree(n, noun, plural))
}

// Duration writes a span exactly, without the zeros at its end: 500ms, 1h30m, 24h or 7d.
func Duration(span time.Duration) string {
	const day = 24 * time.Hour
	text := span.String()
	switch {
	case span == 0 || span%time.Minute != 0:
		return text
	case span > day && span%day == 0:
		return fmt.Sprintf("%dd", span/day)
	case span%time.Hour == 0:
		return strings.TrimSuffix(text, "0m0s")
	}
	return strings.TrimSuffix(text, "0s")
}

// Day writes a number of days to two decimals, or to four if it is less than one.
func Day(days float64) string {
	scale := 1e2
	if days < 1 {
		scale = 1e4
	}
	return decimal(math.Round(days*scale) / scale)
}

// Days is [Day] with its noun.
func Days(days float64) string {
	text := Day(days)
	if text == "1" {
		return "1 day"
	}
	return text + " days"
}

// Share writes a measured share, from 0 to 1, in per cent to two decimals. It rounds down, so that
// coverage short of a level never reads as that level, but it forgives the error of the arithmetic.
func Share(share float64) string { return decimal(math.Floor(share*1e4+1e-5)/100) + "%" }

// Percent writes a share that someone chose, such as a target, in per cent as it was given.
func Percent(share float64) string { return fmt.Sprintf("%.6g%%", 100*share) }

func decimal(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// List joins the names of the first limit items, and counts the rest.
func List[T any](items []T, limit int, name func(T) string) string {
	var names []string
	for _, item := range items[:min(len(items), limit)] {
		names = append(names, name(item))
	}
	if len(items) > limit {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(items)-limit)
	}
	return strings.Join(names, ", ")
}
