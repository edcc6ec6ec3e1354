package history

import (
	"cmp"
	"slices"
	"time"
)

// Tolerance is the share of the area by which coverage may miss a level and
// still count as reaching it. Without it, rounding would fail a target of 1.
const Tolerance = 1e-9

// Below reports whether the round's coverage falls short of level.
func (r *Round) Below(level float64) bool { return r.Coverage < level-Tolerance }

// Lifetime is the field time before the first round below a level of coverage.
type Lifetime struct {
	Level float64
	Ended bool // if false, no round has been below Level and Span is zero
	Span  time.Duration
}

// Lifetimes follows a run's lifetime at several levels, lowest first.
type Lifetimes []Lifetime

// NewLifetimes follows the four customary levels and the run's own target.
func NewLifetimes(target float64) Lifetimes {
	levels := []float64{0.8, 0.9, 0.95, 0.99, target}
	slices.Sort(levels)
	var all Lifetimes
	for _, level := range slices.Compact(levels) {
		all = append(all, Lifetime{Level: level})
	}
	return all
}

// Observe updates the lifetimes with the next round.
func (all Lifetimes) Observe(r *Round) {
	for i, life := range all {
		if !life.Ended && r.Below(life.Level) {
			all[i].Ended, all[i].Span = true, r.Start
		}
	}
}

// TimeAtTarget follows the share of a run's field time in which its coverage was at
// or above the target. Unlike a lifetime, one short outage does not decide it.
type TimeAtTarget struct {
	Target float64 // in force; an order may change it

	met, known time.Duration // of field time; the second is how far the run is known
	meets      bool          // the latest round does
}

// Observe updates the share with the next round.
func (t *TimeAtTarget) Observe(r *Round) {
	t.Extend(r.Start)
	t.Target = cmp.Or(r.Target, t.Target)
	t.meets = !r.Below(t.Target)
}

// Extend notes that the latest round has lasted until a field time.
func (t *TimeAtTarget) Extend(until time.Duration) {
	if t.meets {
		t.met += until - t.known
	}
	t.known = until
}

// Share returns the share, from 0 to 1, or nil if no field time has passed.
func (t *TimeAtTarget) Share() *float64 {
	if t.known == 0 {
		return nil
	}
	return new(float64(t.met) / float64(t.known))
}
