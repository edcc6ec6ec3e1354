package planner

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/cells"
	"saraband/wire"
)

// startRound surveys every node, at the given field time: the dead may have been
// recharged, and the lost may be back.
func (m *machine) startRound(start time.Duration) {
	m.enrol(m.newcomers)
	elapsed := start - m.round.Start
	m.round = history.Round{Number: m.round.Number + 1, Start: start, Nodes: m.round.Nodes, Joined: m.newcomers}
	for _, n := range m.newcomers {
		m.note(history.NodeJoined, m.index[n.ID], "")
	}
	m.began, m.newcomers, m.replan = m.now, nil, false
	lease := m.lease(0)
	m.openStep(surveying)
	for i := range m.members {
		mem := &m.members[i]
		if last := &m.round.Nodes[i]; last.Node != "" {
			mem.estimated = max(last.Charge-mem.telemetry.Model.Used(last.Radius, elapsed, last.Messages), 0)
		}
		mem.messages, mem.suspect = 0, false
		if m.dormant(i) {
			continue
		}
		mem.survey = wire.Survey{
			Charge:    mem.estimated,
			Capacity:  mem.telemetry.Capacity,
			Elapsed:   wire.ToMillis(m.round.Start),
			Interval:  wire.ToMillis(m.horizon()),
			MinRadius: mem.node.MinRadius,
			MaxRadius: mem.node.MaxRadius,
			Pace:      wire.ToMillis(m.paced(m.horizon())),
			Lease:     lease,
		}
		if mem.quarantined(start) {
			mem.survey.Lease = m.lease(m.cfg.Run.Interval) // it gets no Apply to renew that
		}
		m.ask(i, &mem.survey)
	}
	if m.step.awaited == 0 {
		// All were silent, as when the planner starts before its network does.
		// The round would be over before anybody could answer.
		for i := range m.members {
			if mem := &m.members[i]; mem.asked != nil {
				mem.awaited = true
				m.step.awaited++
			}
		}
	}
}

// dormant reports whether a node is powered down, so that a round which starts
// early cannot wake it.
func (m *machine) dormant(i int) bool { return m.round.Start < m.members[i].dormantUntil }

// closeSurvey decides who takes part in the round.
func (m *machine) closeSurvey() {
	for i := range m.members {
		mem := &m.members[i]
		mem.applied = false
		switch t := &mem.telemetry; {
		case m.dormant(i):
			m.offered[i], m.plan[i], m.confirmed[i] = 0, 0, 0
		case mem.asked != nil:
			mem.silent = mem.silent || mem.awaited
			m.lose(i, cmp.Or(mem.trouble, "did not answer the survey"))
		case t.Fault != "":
			m.lose(i, t.Fault)
		default:
			m.admit(i)
		}
		mem.trouble = ""
	}
	m.updateLayout()
	m.measureOffers()
}

// measureOffers sets the round's maximum coverage.
func (m *machine) measureOffers() { m.round.MaxCoverage = m.offers.measure(m.gauge, m.offered) }

// A measurement is the coverage of some radii, cached because they recur:
// offers seldom change, and a plan is mostly confirmed as it stands.
type measurement struct {
	radii    []geom.Metres
	coverage float64
}

func (last *measurement) measure(gauge *cells.Gauge, radii []geom.Metres) float64 {
	if !slices.Equal(radii, last.radii) {
		last.radii, last.coverage = append(last.radii[:0], radii...), gauge.Coverage(radii)
	}
	return last.coverage
}

// admit takes a node's answer to the survey as its part in the round.
func (m *machine) admit(i int) {
	mem := &m.members[i]
	t := &mem.telemetry
	dead := t.Offered == 0
	if was := m.round.Nodes[i]; was.Node != "" && was.Position != t.Point {
		m.note(history.NodeMoved, i, fmt.Sprintf("by %.4g m", t.Sub(was.Position).Norm()))
	}
	if mem.trouble != "" && !dead {
		m.note(history.NodeFaltered, i, mem.trouble)
	}
	if m.checkQuarantine(i) {
		mem.lost = true
		m.lose(i, "")
		return
	}
	switch {
	case dead && !mem.dead:
		m.note(history.NodeDied, i, fmt.Sprintf("%.2f mAh do not last an interval", t.Charge))
	case !dead && (mem.lost || mem.dead):
		m.note(history.NodeReturned, i, "")
	}
	mem.lost, mem.dead = false, dead
	m.offered[i], m.plan[i] = t.Offered, t.Offered
	m.confirmed[i] = min(t.Radius, mem.node.MaxRadius)
}

// lose leaves a node out of the round: nobody counts on it, and it is told
// nothing more. A dead node is expected to fall silent, and stays dead.
func (m *machine) lose(i int, why string) {
	mem := &m.members[i]
	if !mem.lost && !mem.dead {
		m.note(history.NodeLost, i, why)
	}
	mem.lost = true
	m.offered[i], m.plan[i], m.confirmed[i] = 0, 0, 0
}

// updateLayout works out who can overlap whom, unless nobody has moved.
func (m *machine) updateLayout() {
	disks := make([]geom.Disk, len(m.members))
	for i := range m.members {
		disks[i] = geom.Disk{Centre: m.members[i].telemetry.Point, Radius: m.members[i].node.MaxRadius}
	}
	if m.layout != nil && m.layout.Fits(disks) {
		return
	}
	m.layout = cells.NewLayout(m.cfg.Run.Area, disks)
	m.gauge, m.offers, m.planned = m.layout.Gauge(), measurement{}, measurement{}
	var cell cells.Cell
	for i := range m.members {
		cell.Reset(m.layout.Vicinity(i, disks[i].Radius), disks[i])
		m.members[i].begin.Area = cell.Pieces()
	}
}
