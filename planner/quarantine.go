package planner

import (
	"fmt"
	"slices"
	"time"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/say"
)

// Each failure of a node costs a replan and leaves a hole until then. One that
// fails flapLimit times within flapWindow intervals is flapping, and is quarantined.
const (
	flapLimit  = 3
	flapWindow = 10

	// A quarantine's length, in intervals. It doubles each time.
	minQuarantine, maxQuarantine = 2, 32
)

// failureRecord is a node's record of failures, in field time. It follows from the
// events alone, so that a resumed run has it too.
type failureRecord struct {
	failures      []time.Duration // within the window
	quarantine    time.Duration   // the length of the latest one
	quarantineEnd time.Duration
}

func (r *failureRecord) remember(kind history.EventKind, now, interval time.Duration) {
	switch kind {
	case history.NodeLost, history.NodeFaltered:
		r.failures = slices.DeleteFunc(r.failures, func(at time.Duration) bool { return at < now-flapWindow*interval })
		r.failures = append(r.failures, now)
	case history.NodeSetAside:
		r.quarantine = r.nextQuarantine(interval)
		r.quarantineEnd, r.failures = now+r.quarantine, nil
	}
}

func (r *failureRecord) nextQuarantine(interval time.Duration) time.Duration {
	return min(max(2*r.quarantine, minQuarantine*interval), maxQuarantine*interval)
}

// quarantined reports whether the node is in quarantine, or will be once it answers.
func (r *failureRecord) quarantined(now time.Duration) bool {
	return now < r.quarantineEnd || len(r.failures) >= flapLimit
}

// checkQuarantine starts a flapping node's quarantine, and reports whether the node is in one.
func (m *machine) checkQuarantine(i int) bool {
	mem := &m.members[i]
	if len(mem.failures) >= flapLimit {
		m.note(history.NodeSetAside, i, fmt.Sprintf("failed %d times in %d intervals; it is tried again in %s",
			len(mem.failures), flapWindow, say.Count(mem.nextQuarantine(m.cfg.Run.Interval)/m.cfg.Run.Interval, "interval")))
	}
	return mem.quarantined(m.round.Start)
}

// needsEveryNode reports whether a run in real time would miss its target without the nodes
// that are flapping. A node that works most of the time is then better than none.
func (m *machine) needsEveryNode() bool {
	if !m.realTime {
		return false
	}
	radii, flapping := make([]geom.Metres, len(m.members)), false
	for i := range m.members {
		switch mem := &m.members[i]; {
		case mem.asked != nil || m.dormant(i) || mem.barred():
		case mem.quarantined(m.round.Start):
			flapping = true
		default:
			radii[i] = mem.telemetry.Offered
		}
	}
	return flapping && m.gauge.Coverage(radii) < m.controls.Target-history.Tolerance
}
