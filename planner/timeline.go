package planner

import (
	"time"

	"saraband/field/energy"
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

// used returns the charge that the timeline takes between two times.
func (t timeline) used(model energy.Model, from, to time.Duration) (used energy.MilliampHours) {
	off := to - from
	for _, s := range t {
		if on := min(s.to, to) - max(s.from, from); on > 0 {
			used += model.Draw(s.radius).Over(on)
			off -= on
		}
	}
	return used + model.Draw(0).Over(off)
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
