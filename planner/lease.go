package planner

import (
	"time"

	"saraband/field/geom"
	"saraband/wire"
)

// lease returns the terms for a node, to hold for the given field time and the
// run's grace after it.
func (m *machine) lease(span time.Duration) wire.Lease {
	lease := wire.Lease{For: wire.ToMillis(m.paced(span) + m.cfg.Grace), Off: m.cfg.FallbackOff}
	left := never
	switch rounds := m.cfg.Rounds - m.round.Number + 1; {
	case m.cfg.Rounds == 0:
	case m.realTime:
		if at, _ := m.limit(); at != never {
			left = at - m.now + m.cfg.Grace
		}
	case rounds > 0 && m.cfg.Pace < maxFieldTime/time.Duration(rounds):
		left = time.Duration(rounds)*m.cfg.Pace + m.cfg.Grace
	}
	if m.cfg.TimeLeft != 0 {
		left = min(left, m.timeLimit-m.now)
	}
	if left != never {
		lease.Limit = max(wire.ToMillis(left), 1)
	}
	return lease
}

// leaseSpan returns for how long a plan holds on a node that skips some rounds.
func (m *machine) leaseSpan(skips int) time.Duration {
	return time.Duration(skips+1) * m.cfg.Run.Interval
}

// leaseOf returns what a node does if it hears nothing more. It has a radius from one field
// time on, and was granted its lease at another.
func (m *machine) leaseOf(i int, radius, offered geom.Metres, from, granted time.Duration) timeline {
	expiry := granted + m.leaseSpan(m.skips(i)) + m.unpaced(m.cfg.Grace)
	if m.cfg.FallbackOff || m.staysOff(i) {
		return timeline{{from, expiry, radius}}
	}
	return timeline{{from, expiry, radius}, {expiry, never, offered}}
}

// endLeases notes that the sonars were told to switch off at a field time.
func (m *machine) endLeases(at time.Duration) {
	for i := range m.members {
		m.members[i].lease = m.members[i].lease.until(at)
	}
}
