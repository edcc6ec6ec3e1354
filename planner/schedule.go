package planner

import (
	"math"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
)

const (
	never = time.Duration(math.MaxInt64)

	// maxFieldTime ends a field that would outlive the range of a time.Duration.
	maxFieldTime = 100 * 365 * energy.Day

	// minOfferSpan is how long an offer must last when the run replans at each death.
	// Nodes then work until their batteries are all but empty.
	minOfferSpan = time.Minute
)

// An anchor ties field time to network time. A run in real time keeps one anchor.
// Any other takes a new one at each round.
type anchor struct{ network, field time.Duration }

// setClock anchors the first round, or the first after those replayed.
func (m *machine) setClock(now time.Duration) {
	m.now, m.timeLimit, m.anchor = now, now+m.cfg.TimeLeft, anchor{now, m.due}
	switch {
	case m.recorded.number == 0:
	case m.realTime:
		m.anchor.field = m.resumedAt(m.cfg.Last)
	case m.cfg.Downtime > 0 && m.cfg.Pace > 0:
		m.anchor.field = m.round.Start + m.unpaced(m.cfg.Downtime)
	}
}

// resumedAt returns the field time at which a run in real time continues. At a fast
// pace, a night's pause would be centuries and end the run. Such a pause counts as
// the hours that it really took.
func (m *machine) resumedAt(last history.Checkpoint) time.Duration {
	from, downtime := max(last.Elapsed, m.recorded.start), max(m.cfg.Downtime, 0)
	if at := from + m.unpaced(downtime); at < maxFieldTime {
		return at
	}
	return from + min(downtime, maxFieldTime).Truncate(time.Millisecond)
}

func (m *machine) fieldTime(network time.Duration) time.Duration {
	return m.anchor.field + m.unpaced(network-m.anchor.network)
}

func (m *machine) networkTime(field time.Duration) time.Duration {
	return m.anchor.network + m.paced(field-m.anchor.field)
}

// elapsed returns the field time now, or at the run's limit if that has passed.
func (m *machine) elapsed() time.Duration {
	limit, _ := m.limit()
	return max(m.fieldTime(min(m.now, limit)), m.checkpoint.Elapsed)
}

// paced converts a span of field time to network time.
func (m *machine) paced(span time.Duration) time.Duration {
	return bounded(float64(span) / float64(m.cfg.Run.Interval) * float64(m.cfg.Pace))
}

// unpaced converts a span of network time to field time, in the wire's whole milliseconds.
func (m *machine) unpaced(span time.Duration) time.Duration {
	return bounded(float64(span) / float64(m.cfg.Pace) * float64(m.cfg.Run.Interval)).Truncate(time.Millisecond)
}

func bounded(span float64) time.Duration {
	return time.Duration(min(max(span, -float64(maxFieldTime)), float64(maxFieldTime)))
}

// horizon returns the field time that an offer must be paid for.
func (m *machine) horizon() time.Duration {
	if m.cfg.ReplanOnDeath {
		return min(minOfferSpan, m.cfg.Run.Interval)
	}
	return m.cfg.Run.Interval
}

// nextDue returns the field time of the next scheduled round. One that a fault
// brought forward does not shift the schedule.
func (m *machine) nextDue() time.Duration {
	start, span := m.round.Start, m.cfg.Run.Interval
	if !m.cfg.ReplanOnDeath {
		return start - start%span + span
	}
	for i, radius := range m.confirmed {
		t := &m.members[i].telemetry
		if draw := t.Model.Draw(radius); radius > 0 && draw.Over(span) > t.Charge {
			span = time.Duration(float64(t.Charge) / float64(draw) * float64(energy.Day))
		}
	}
	return start + max(span.Truncate(time.Millisecond), m.horizon())
}

// dueAt returns the network time of the next scheduled round, or of the run's
// limit if that comes first.
func (m *machine) dueAt() time.Duration {
	limit, _ := m.limit()
	return min(m.networkTime(m.due), limit)
}

// scheduledStart returns the field time of a scheduled round that starts now. In real
// time, one that is more than a moment late starts when it really does.
func (m *machine) scheduledStart() time.Duration {
	if m.realTime && m.now-m.networkTime(m.due) >= min(m.cfg.StepTimeout, m.cfg.Pace) {
		return m.fieldTime(m.now)
	}
	return m.due
}
