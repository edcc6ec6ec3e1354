package history

import "time"

// A gap is a stretch of field time in which the planner could not confirm what the
// nodes did. Only runs of external agents have gaps. Once a gap is over the planner
// settles it: it stores rounds that it did not plan, one for each state that the field
// went through. Whatever reads rounds therefore counts the gap's time and energy too.

// Cause says why coverage is not confirmed.
type Cause string

// The causes. Later releases may add more.
const (
	NoAnswer    Cause = "no_answer"    // no node answers
	PlannerDown Cause = "planner_down" // the planner was killed, suspended or stalled
	RunStopped  Cause = "run_stopped"  // the run had ended, and the sonars were told to switch off
	// NodeDropped lasts from an awake node's Last Will until the next round. It makes no gap.
	NodeDropped Cause = "node_dropped"
)

// Explain returns the cause in words.
func (c Cause) Explain() string {
	switch c {
	case NoAnswer:
		return "no node answers"
	case PlannerDown:
		return "the planner was not running"
	case RunStopped:
		return "the run was stopped"
	case NodeDropped:
		return "an awake node lost its connection"
	}
	return string(c)
}

// Basis says how the radii of a settled round are known.
type Basis string

// The bases, from the best evidence to the worst. A round has the worst of its nodes'.
const (
	Reported Basis = "reported" // the agents said what they did
	Leased   Basis = "lease"    // some agent keeps no record, and is taken to have followed its lease
	// Unknown means that some node gave no account of this time. It is [Lost] and
	// not counted, so the round's coverage is a lower bound.
	Unknown Basis = "unknown"
)

// A Checkpoint says how long the latest round is known to have lasted. The next
// round or checkpoint replaces it.
type Checkpoint struct {
	Elapsed time.Duration // the field time up to which the round is confirmed
	At      time.Time     // that instant by the wall clock
	// Cause, unless empty, says why the round is unconfirmed since then. The last
	// checkpoint of a run that has ended gives the time of its end, with [RunStopped].
	Cause Cause
	// Coverage is the share of the area that is still confirmed. It is zero in a gap.
	Coverage float64
}

// Checkpoint returns the checkpoint that a new round implies.
func (r *Round) Checkpoint() Checkpoint {
	c := Checkpoint{Elapsed: r.Start, At: r.At.Add(-r.PlanTime), Cause: r.Gap}
	if r.Gap == "" {
		c.Coverage = r.Coverage
	}
	return c
}

// A Checkpointer is a [Source] that also has checkpoints.
type Checkpointer interface {
	// Checkpoint returns the latest that follows the last round read, or else that round's own.
	Checkpoint() Checkpoint
}
