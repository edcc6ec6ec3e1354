package planner

import (
	"fmt"
	"slices"
	"time"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/say"
	"saraband/wire"
)

// A Last Will shows only that a connection dropped, and the node gets a step's timeout to
// come back. But growing is always safe, so in real time its neighbours grow at once. A
// round then begins with two more steps: a short survey, which brings their accounts of
// energy up to date, and the cover itself. The real survey follows.

// hearWill handles a node's Last Will.
func (m *machine) hearWill(i int) {
	mem := &m.members[i]
	mem.suspect, m.suspicion = true, true
	needed := m.confirmed[i] > 0 || m.plan[i] > 0
	if m.realTime && needed && m.controls.Paused == "" && m.gap == nil && m.outcome.Status == "" && mem.falseAlarms < flapLimit {
		// One ping first: a will can arrive after the node has reconnected.
		mem.dropped, m.coverAt = true, min(m.coverAt, m.now+m.cfg.Resend)
		m.ping(i)
	}
}

// startCover starts a round, or the one under way again, for the nodes that dropped.
func (m *machine) startCover() {
	m.coverAt = never
	fresh := func(mem member) bool { return mem.dropped && (!mem.covered || !m.underWay) }
	switch {
	case !slices.ContainsFunc(m.members, fresh), m.endReason != "":
		return
	case m.underWay && m.now-m.began > 2*m.cfg.StepTimeout:
		return // a round must complete some time; startMonitoring comes back to them
	case !m.underWay && m.endAtLimit():
		return
	case !m.underWay:
		m.openRound(m.fieldTime(m.now))
	}
	m.updateLayout()
	radii, since := make([]geom.Metres, len(m.members)), m.confirmedUntil()
	for i := range m.members {
		if mem := &m.members[i]; mem.dropped {
			mem.covered, since = true, min(since, m.fieldTime(mem.heardAt))
		} else {
			radii[i] = m.round.Nodes[i].Radius
		}
	}
	if m.recorded.gap == "" {
		m.setCheckpoint(since, history.NodeDropped, m.gauge.Coverage(radii))
	}
	m.surveyAgain(probing)
}

// cover grows the neighbours of the nodes that dropped, and pings those.
func (m *machine) cover() {
	usable := func(i int) bool {
		mem := &m.members[i]
		return mem.asked == nil && !mem.dropped && !m.dormant(i) && mem.telemetry.Fault == ""
	}
	clear(m.plan)
	for i := range m.members {
		if mem := &m.members[i]; usable(i) {
			m.plan[i] = min(mem.telemetry.Radius, mem.node.MaxRadius)
		}
	}
	before := slices.Clone(m.plan)
	copy(m.offered, m.plan)
	for i := range m.members {
		if !m.members[i].dropped {
			continue
		}
		for _, n := range m.layout.Near(i) {
			if usable(n.Index) && !m.members[n.Index].barred() {
				m.offered[n.Index] = max(before[n.Index], m.members[n.Index].telemetry.Offered)
			}
		}
	}
	m.repairPlan()
	m.openStep(covering)
	for i := range m.members {
		if m.members[i].dropped {
			m.ask(i, &wire.Ping{})
		} else if m.plan[i] > before[i] {
			m.sendApply(i)
		}
	}
}

// closeCover gives up on the nodes that have stayed silent, and starts the real survey.
func (m *machine) closeCover() {
	for i := range m.members {
		switch mem := &m.members[i]; {
		case mem.awaited && mem.dropped:
			mem.silent, mem.trouble = true, fmt.Sprintf("lost its connection, and answered no ping for %v", say.Duration(m.cfg.StepTimeout))
		case mem.awaited:
			mem.silent = true
		case mem.covered && !mem.silent:
			mem.falseAlarms++
			m.note(history.NodeLate, i, fmt.Sprintf("lost its connection, and was back within %v", say.Duration((m.now-m.began+m.cfg.Resend).Round(100*time.Millisecond))))
		}
		m.members[i].fault = ""
	}
	m.surveyAgain(surveying)
}
