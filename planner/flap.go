package planner

import (
	"fmt"
	"slices"
	"time"

	"saraband/field/history"
)

// Each failure of a node costs a replan and leaves a hole until then. One that
// fails this often within this many intervals is not counted on for a while.
const (
	flapLimit  = 3
	flapWindow = 10

	// The while doubles each time, in intervals.
	firstAside, longestAside = 2, 32
)

// reputation is a node's record of failures, in field time. It follows from the
// events alone, so that a resumed run has it too.
type reputation struct {
	failures   []time.Duration // within the window
	asideFor   time.Duration   // the last time that it was set aside
	asideUntil time.Duration
}

// note adds an event to the round.
func (m *machine) note(kind history.EventKind, i int, detail string) {
	e := history.Event{Kind: kind, Detail: detail}
	if i >= 0 {
		e.Node = m.members[i].node.ID
		m.members[i].remember(kind, m.round.Start, m.cfg.Run.Interval)
	}
	m.round.Events = append(m.round.Events, e)
}

// wholeField stands in for a member in an event that concerns none.
const wholeField = -1

func (r *reputation) remember(kind history.EventKind, now, interval time.Duration) {
	switch kind {
	case history.NodeLost, history.NodeFaltered:
		r.failures = slices.DeleteFunc(r.failures, func(at time.Duration) bool { return at < now-flapWindow*interval })
		r.failures = append(r.failures, now)
	case history.NodeSetAside:
		r.asideFor = r.nextAside(interval)
		r.asideUntil, r.failures = now+r.asideFor, nil
	}
}

func (r *reputation) nextAside(interval time.Duration) time.Duration {
	return min(max(2*r.asideFor, firstAside*interval), longestAside*interval)
}

// inDisgrace reports whether the node is set aside, or will be once it answers.
func (r *reputation) inDisgrace(now time.Duration) bool {
	return now < r.asideUntil || len(r.failures) >= flapLimit
}

// setAside reports whether a node that has answered is to be left out.
func (m *machine) setAside(i int) bool {
	mem := &m.members[i]
	if len(mem.failures) >= flapLimit {
		m.note(history.NodeSetAside, i, fmt.Sprintf("failed %d times in %d intervals; it is tried again in %d intervals",
			len(mem.failures), flapWindow, mem.nextAside(m.cfg.Run.Interval)/m.cfg.Run.Interval))
	}
	return mem.inDisgrace(m.round.Start)
}
