package planner

import (
	"slices"
	"time"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/wire"
)

// Each change of state that a gap is settled with takes a row for every node, and every node may
// have changed at its own time. So the changes are bounded by their rows, down to minChanges.
const maxChangedRows, minChanges = 16_000, 16

// An account is what is known of one node's sonar in a gap.
type account struct {
	sensed timeline      // when it counts for coverage
	drew   timeline      // the best guess, for its charge
	since  time.Duration // before this, time outside sensed is unknown rather than off
	basis  history.Basis
}

// A stretch is a part of a gap in which no node changes its state.
type stretch struct {
	from   time.Duration
	basis  history.Basis
	radii  []geom.Metres
	states []history.State
}

// settleGap works out what the field did in the gap, from the answers that it has.
func (m *machine) settleGap() {
	g, from, to := m.gap, m.checkpoint.Elapsed, m.elapsed()
	changes := []time.Duration{from, to}
	for i := range m.members {
		a := m.accountOf(i)
		g.accounts, changes = append(g.accounts, a), append(changes, a.since)
		for _, s := range slices.Concat(a.sensed, m.members[i].lease) {
			changes = append(changes, s.from, s.to)
		}
		if mem := &m.members[i]; mem.awaited {
			mem.silent = true
		}
	}
	changes = slices.DeleteFunc(changes, func(at time.Duration) bool { return at < from || at > to })
	slices.Sort(changes)

	// Through a bunch of changes, each node counts with its least radius of before and after.
	// If that has to last longer than a moment, the field's state is not known meanwhile.
	moment := min(m.unpaced(m.cfg.StepTimeout), m.cfg.Run.Interval/20)
	bunches := bunch(changes, moment, max(maxChangedRows/len(m.members), minChanges))
	for k, b := range bunches {
		if b.to > b.from || from == to {
			m.addStretch(b.from, max(b.from-1, from), min(b.to+1, to), b.to-b.from > moment)
		}
		if k+1 < len(bunches) {
			m.addStretch(b.to, b.to, bunches[k+1].from, false)
		}
	}
	m.updateLayout()
	m.openStep(settling)
}

// bunch groups sorted times into at most limit spans, each as short as width if it can.
func bunch(times []time.Duration, width time.Duration, limit int) []span {
	var bunches []span
	for _, at := range times {
		if last := len(bunches) - 1; last >= 0 && at-bunches[last].from <= width {
			bunches[last].to = at
		} else {
			bunches = append(bunches, span{from: at, to: at})
		}
	}
	if len(bunches) > limit {
		return bunch(times, 2*width+time.Millisecond, limit)
	}
	return bunches
}

// accountOf takes a node's own report if there is one, and else its lease. The lease of a
// node that is silent, or has restarted or moved, gives its charge but no coverage.
func (m *machine) accountOf(i int) account {
	mem, last := &m.members[i], &m.round.Nodes[i]
	t := &mem.telemetry
	a := account{drew: mem.lease, since: never, basis: history.Leased}
	switch {
	case m.dormant(i), m.resting(i):
		a.sensed, a.since, a.basis = mem.lease, 0, history.Reported
	case mem.asked != nil, mem.unfit:
	case t.Activity != nil:
		a.since, a.basis = t.Activity.Since.Duration(), history.Reported
		a.sensed = m.reported(mem)
		if len(a.sensed) > 0 || a.since <= m.recorded.start {
			a.drew = a.sensed
		}
	case t.Fault == "" && (mem.leasedTo == 0 || mem.leasedTo == t.Incarnation) && m.keptLease(mem):
		a.sensed, a.since = mem.lease, 0
	}
	if last.Node != "" && mem.hasMoved(t.Point, last.Position) {
		a.sensed, a.since = nil, never
	}
	return a
}

// keptLease reports whether a node's sonar is now as its lease has it.
func (m *machine) keptLease(mem *member) bool {
	return mem.telemetry.Radius >= mem.lease.least(m.round.Start, m.fieldTime(m.now))
}

// reported converts a node's activity. A sonar that was on when it answered is on still.
func (m *machine) reported(mem *member) (sensed timeline) {
	t := &mem.telemetry
	for _, s := range t.Activity.Spans {
		sensed = append(sensed, span{s.From.Duration(), s.To.Duration(), min(s.Radius, mem.node.MaxRadius)})
	}
	if last := len(sensed) - 1; last >= 0 && t.Fault == "" {
		if s := t.Activity.Spans[last]; s.To >= wire.ToMillis(m.round.Start) && s.Radius == t.Radius {
			sensed[last].to = never
		}
	}
	return sensed
}

// addStretch adds the state that the field kept from one time to another, as a stretch
// that begins at start, unless the stretch before has that state too.
func (m *machine) addStretch(start, from, to time.Duration, blurred bool) {
	g := m.gap
	s := stretch{from: start, basis: history.Reported}
	if blurred {
		s.basis = history.Unknown
	}
	for i := range m.members {
		mem, a := &m.members[i], &g.accounts[i]
		radius, expected := a.sensed.least(from, to), mem.lease.least(from, to) > 0
		state, known := history.Asleep, from >= a.since
		switch {
		case radius > 0:
			state = history.Awake
		case mem.dead, mem.override == history.Retire:
			state = history.Dead
		case expected || !known:
			state = history.Lost
		}
		switch {
		case state == history.Dead, state == history.Lost && mem.lost: // nobody counted on it
		case state == history.Lost && !known:
			s.basis = history.Unknown
		case a.basis == history.Leased && s.basis == history.Reported:
			s.basis = history.Leased
		}
		s.radii, s.states = append(s.radii, radius), append(s.states, state)
	}
	if n := len(g.stretches); n > 0 {
		if last := &g.stretches[n-1]; last.basis == s.basis && slices.Equal(last.radii, s.radii) && slices.Equal(last.states, s.states) {
			return
		}
	}
	g.stretches = append(g.stretches, s)
}

// nextSettled returns the gap's next round. After the last, the run continues or ends.
func (m *machine) nextSettled() *history.Round {
	g, cause, first := m.gap, m.checkpoint.Cause, m.underWay
	if len(g.stretches) == 0 {
		m.gap = nil
		if m.outcome.Status != "" {
			m.switchOff()
		} else if !m.endAtLimit() {
			m.startRound(m.fieldTime(m.now))
		}
		return nil
	}
	s := g.stretches[0]
	g.stretches = g.stretches[1:]
	r := &m.round
	if first { // it takes over the number, the events and the newcomers of the abandoned round
		*r = history.Round{Number: r.Number, Nodes: r.Nodes, Joined: r.Joined, Events: r.Events, Orders: r.Orders, At: m.checkpoint.At}
	} else {
		*r = history.Round{Number: r.Number + 1, Nodes: r.Nodes}
	}
	r.Start, r.Gap, r.Basis, r.Target = s.from, cause, s.basis, m.target
	if m.recorded.gap != cause {
		m.note(history.GapBegan, wholeField, cause.Explain())
	}
	for i := range m.members {
		mem, row := &m.members[i], &r.Nodes[i]
		if row.Node == "" {
			*row = history.NodeRound{Node: mem.node.ID, Position: mem.telemetry.Point, MinRadius: mem.telemetry.MinRadius, Charge: mem.node.Charge}
		} else {
			left := m.balanceAfter(i, g.accounts[i].drew, s.from)
			row.Charge, row.Books = left.Charge, left.Books
		}
		row.State, row.Radius, row.OfferedRadius, row.PositionError = s.states[i], s.radii[i], s.radii[i], m.layout.PositionError(i)
		row.Measured, row.Messages, row.Dormant = false, 0, s.from < mem.dormantUntil && s.states[i] == history.Asleep
	}
	r.Coverage = m.gauge.Coverage(s.radii)
	r.MaxCoverage = r.Coverage
	m.conclude()
	return r
}
