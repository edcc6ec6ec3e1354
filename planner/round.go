package planner

import (
	"slices"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/internal/say"
	"saraband/planner/policy"
)

// startRound begins the next round at the given field time.
func (m *machine) startRound(start time.Duration) {
	m.openRound(start)
	m.survey(surveying)
}

// openRound starts the record of the next round.
func (m *machine) openRound(start time.Duration) {
	for _, o := range m.orders {
		// A node of an open run may have announced itself meanwhile.
		m.newcomers = slices.DeleteFunc(m.newcomers, func(n field.Node) bool {
			return slices.ContainsFunc(o.Added, func(added field.Node) bool { return added.ID == n.ID })
		})
		m.newcomers = append(m.newcomers, o.Added...)
	}
	m.enrol(m.newcomers)
	_ = m.applyOrders(m.orders) // checkOrder has tried all that can fail
	m.round = history.Round{Number: m.round.Number + 1, Start: start, Nodes: m.round.Nodes, Joined: m.newcomers, Orders: m.orders, Target: m.target}
	for _, o := range m.orders {
		m.round.Events = append(m.round.Events, o.Events()...)
	}
	for _, n := range m.newcomers {
		m.note(history.NodeJoined, m.index[n.ID], "")
	}
	m.began, m.underWay, m.replanAt, m.link.lossy = m.now, true, never, false
	m.newcomers, m.orders, m.endReason = nil, nil, ""
	if !m.realTime {
		m.anchor = anchor{m.now, start} // field time stands still while a round is late
	}
	for i := range m.members {
		mem := &m.members[i]
		mem.messages, mem.suspect, mem.covered = 0, false, false
	}
}

// completeRound fills in the record of the round from what nodes confirmed.
func (m *machine) completeRound() *history.Round {
	r := &m.round
	for i := range m.members {
		r.Nodes[i] = m.members[i].row(m.offered[i], m.confirmed[i])
		r.Nodes[i].Dormant, r.Nodes[i].Skips, r.Nodes[i].PositionError = m.dormant(i), m.skips(i), m.layout.PositionError(i)
	}
	r.Coverage = m.planned.measure(m.confirmed)
	r.PlanTime = m.now - m.began
	m.noteHarvestEnd()
	if m.recorded.gap != "" {
		lasted := m.paced(r.Start - m.recorded.gapStart).Round(time.Second)
		m.note(history.GapEnded, wholeField, "after "+say.Duration(lasted))
	}
	m.conclude()
	if m.realTime {
		m.endReason = m.reasonToEnd()
	}
	if len(m.orders) > 0 {
		m.endReason, m.replanAt = "", m.now // they may save the run
	}
	m.completed = m.now
	m.startMonitoring()
	return r
}

// conclude draws the consequences of a new or replayed round.
func (m *machine) conclude() {
	r := &m.round
	if r.Gap != "" && m.recorded.gap == "" {
		m.recorded.gapStart = r.Start
	}
	m.recorded.number, m.recorded.start, m.recorded.gap = r.Number, r.Start, r.Gap
	m.underWay, m.checkpoint, m.checkpointDue = false, r.Checkpoint(), false
	if observer, ok := m.policy.(policy.Observer); ok {
		observer.Observe(r)
	}
	// Time in a gap is not part of a shortfall: the field gets its full ride-out afterwards.
	if r.Gap != "" || !r.Below(m.controls.Target) {
		m.belowSince = -1
	} else if m.belowSince < 0 {
		m.belowSince = r.Start
	}
	if r.Gap == "" {
		m.trackOrders()
		m.learnHarvests()
	}
	m.due = m.nextDue()
	if !m.realTime {
		m.endReason = m.reasonToEnd()
		return
	}
	m.trackNodes()
	if check := m.belowSince + m.rideOut(); m.belowSince >= 0 && check > r.Start && !m.controls.UntilStopped {
		m.due = min(m.due, check)
	}
}

// trackOrders notes how far a planned round has carried the orders out.
func (m *machine) trackOrders() {
	m.recorded.reach = m.round.MaxCoverage
	for i := range m.members {
		mem, row := &m.members[i], &m.round.Nodes[i]
		mem.lastPlanned = row.Radius
		mem.confirmedOff = mem.barred() && (mem.confirmedOff || row.Radius == 0 && row.Messages > 0 && row.State != history.Lost)
		if row.Messages > 0 {
			mem.recharged = nil
		}
	}
}

// trackNodes updates what a run in real time remembers of each node's rows.
func (m *machine) trackNodes() {
	r := &m.round
	if r.Gap == history.RunStopped {
		m.endLeases(r.Start)
	}
	if r.Gap != "" {
		return
	}
	for i := range m.members {
		mem, row := &m.members[i], &r.Nodes[i]
		if row.State == history.Awake || row.State == history.Asleep {
			mem.outSince, mem.retryAfter, mem.retryAt = never, 0, 0
		} else {
			mem.outSince = min(mem.outSince, r.Start)
		}
		if row.State != history.Lost && row.Messages > 0 { // it was given a new lease
			mem.lease = m.leaseOf(i, row.Radius, row.OfferedRadius, r.Start, r.Start+m.unpaced(r.PlanTime))
			mem.leasedTo = mem.telemetry.Incarnation
		}
	}
}
