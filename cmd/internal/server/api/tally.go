package api

import (
	"cmp"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
)

// A Tally follows a run's rounds, checkpoints and orders, from its journal or as they are
// stored, and derives the figures of a [Run]. It is not safe for concurrent use.
type Tally struct {
	first, latest *Round
	planned       float64 // the coverage of the latest planned round
	lifetimes     history.Lifetimes
	atTarget      history.TimeAtTarget
	checkpoint    history.Checkpoint
	intrusions    history.IntrusionTally
	failures      history.PolicyFailures
	books         energy.Books
	controls
}

// NewTally starts a tally for a run that starts with the given coverage target.
func NewTally(target float64) *Tally {
	return &Tally{
		lifetimes: history.NewLifetimes(target), atTarget: history.TimeAtTarget{Target: target},
		controls: controls{state: history.Controls{Target: target}},
	}
}

// Observe counts the next round.
func (t *Tally) Observe(r *history.Round) {
	t.latest, t.checkpoint = NewRound(r), r.Checkpoint()
	t.first = cmp.Or(t.first, t.latest)
	if r.Gap == "" {
		t.planned = r.Coverage
	}
	t.lifetimes.Observe(r)
	t.atTarget.Observe(r)
	t.intrusions.Observe(r)
	t.failures.Observe(r)
	t.books = r.Books()
	t.observe(r)
}

// Extend counts a checkpoint of the latest round.
func (t *Tally) Extend(c history.Checkpoint) {
	t.checkpoint = c
	t.atTarget.Extend(c.Elapsed)
}

// Interrupt notes that nothing has been confirmed since a time.
func (t *Tally) Interrupt(cause history.Cause, since time.Time) {
	t.checkpoint.Cause, t.checkpoint.At, t.checkpoint.Coverage = cause, since, 0
}

// Fill writes the figures into a run. It replaces the run's pointers and slices,
// and never changes what they point to.
func (t *Tally) Fill(r *Run) {
	r.First, r.Latest, r.PlannedCoverage = t.first, t.latest, t.planned
	r.Lifetimes, r.Days, r.TimeAtTarget = NewLifetimes(t.lifetimes), energy.Days(t.checkpoint.Elapsed), t.atTarget.Share()
	r.Intrusions, r.Books, r.PolicyFailures = t.intrusions, t.books, t.failures
	t.fill(r)
	if r.State.Over() {
		return
	}
	r.Coverage, r.UnconfirmedCause, r.UnconfirmedSince = t.checkpoint.Coverage, t.checkpoint.Cause, time.Time{}
	if r.UnconfirmedCause != "" {
		r.UnconfirmedSince = t.checkpoint.At.UTC()
	}
}
