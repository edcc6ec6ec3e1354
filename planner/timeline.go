package planner

import (
	"iter"
	"time"

	"saraband/field/geom"
)

// A timeline is a sonar's radius over field time. Its spans are in order and do not
// overlap, and the sonar is off outside them.
type timeline []span

type span struct {
	from, to time.Duration
	radius   geom.Metres
}

// least returns the smallest radius from one time up to another, or at the first if they are equal.
func (t timeline) least(from, to time.Duration) geom.Metres {
	var least geom.Metres
	for _, s := range t {
		switch {
		case s.to <= from:
			continue
		case s.from > from || s.radius == 0:
			return 0
		case least == 0 || s.radius < least:
			least = s.radius
		}
		if s.to >= to {
			return least
		}
		from = s.to
	}
	return 0
}

// stretches yields the spans between two times, and those with the sonar off between them.
func (t timeline) stretches(from, to time.Duration) iter.Seq[span] {
	return func(yield func(span) bool) {
		for _, s := range t {
			start, end := max(s.from, from), min(s.to, to)
			if start >= end {
				continue
			}
			if start > from && !yield(span{from, start, 0}) || !yield(span{start, end, s.radius}) {
				return
			}
			from = end
		}
		if from < to {
			yield(span{from, to, 0})
		}
	}
}

// until returns the timeline of a sonar that is switched off at the given time.
func (t timeline) until(at time.Duration) (cut timeline) {
	for _, s := range t {
		if s.from < at {
			cut = append(cut, span{s.from, min(s.to, at), s.radius})
		}
	}
	return cut
}
