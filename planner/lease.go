package planner

import (
	"time"

	"saraband/field/energy"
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

// leaseOf returns what a node does if it hears nothing more. It has a radius from one field
// time on, and was granted its lease at another.
func (m *machine) leaseOf(i int, radius, offered geom.Metres, from, granted time.Duration) timeline {
	expiry := granted + m.cfg.Run.Interval + m.unpaced(m.cfg.Grace)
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

// estimate returns a node's charge at a field time, by the energy model. In real time
// a node that is out of touch is taken to follow its lease.
func (m *machine) estimate(i int, at time.Duration) energy.MilliampHours {
	mem, last := &m.members[i], &m.round.Nodes[i]
	switch {
	case mem.recharged != nil:
		return *mem.recharged
	case last.Node == "":
		return mem.estimated
	case m.realTime && mem.reportedAt > m.recorded.start:
		return max(mem.telemetry.Charge-mem.lease.used(mem.telemetry.Model, min(mem.reportedAt, at), at), 0)
	case m.realTime:
		return m.chargeAfter(i, mem.lease, at)
	}
	return max(last.Charge-mem.telemetry.Model.Used(last.Radius, at-m.recorded.start, last.Messages), 0)
}

// chargeAfter returns what is left of a node's last recorded charge if it follows a timeline.
func (m *machine) chargeAfter(i int, followed timeline, until time.Duration) energy.MilliampHours {
	model, last := m.members[i].telemetry.Model, &m.round.Nodes[i]
	return max(last.Charge-model.Used(0, 0, last.Messages)-followed.used(model, m.recorded.start, until), 0)
}
