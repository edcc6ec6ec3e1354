package planner

import (
	"time"

	"saraband/field/energy"
	"saraband/wire"
)

// minOfferSpan is how long an offer must last when the run replans at each death.
// Nodes then work until their batteries are all but empty.
const minOfferSpan = time.Minute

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
// time limit if that comes first.
func (m *machine) dueAt() time.Duration {
	at := m.began + m.paced(m.due-m.round.Start)
	if m.cfg.TimeLeft > 0 {
		return min(at, m.limit)
	}
	return at
}

// paced converts field time to network time.
func (m *machine) paced(span time.Duration) time.Duration {
	return time.Duration(float64(span) / float64(m.cfg.Run.Interval) * float64(m.cfg.Pace))
}

// unpaced converts network time to field time, in the wire's whole milliseconds.
func (m *machine) unpaced(span time.Duration) time.Duration {
	field := float64(span) / float64(m.cfg.Pace) * float64(m.cfg.Run.Interval)
	return time.Duration(min(field, float64(maxFieldTime))).Truncate(time.Millisecond)
}

// lease returns the terms for a node, to hold for the given field time and the
// run's grace after it.
func (m *machine) lease(span time.Duration) wire.Lease {
	lease := wire.Lease{For: wire.ToMillis(m.paced(span) + m.cfg.Grace), Off: m.cfg.FallbackOff}
	left := time.Duration(-1)
	if rounds := m.cfg.Rounds - m.round.Number + 1; m.cfg.Rounds > 0 && m.cfg.Pace < maxFieldTime/time.Duration(rounds) {
		left = time.Duration(rounds)*m.cfg.Pace + m.cfg.Grace
	}
	if untilLimit := max(m.limit-m.now, 0); m.cfg.TimeLeft > 0 && (left < 0 || untilLimit < left) {
		left = untilLimit
	}
	if left >= 0 {
		lease.Limit = max(wire.ToMillis(left), 1)
	}
	return lease
}
