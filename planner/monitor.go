package planner

import (
	"fmt"
	"time"

	"saraband/field/history"
	"saraband/wire"
)

// Between rounds the planner monitors the awake nodes. The loss of one starts the
// next round early.

// idleUntil returns the network time at which an idle planner has something to do.
func (m *machine) idleUntil() time.Duration {
	switch {
	case m.endReason != "":
		return m.now
	case m.replan:
		// A node that fails over and over must not keep the field planning.
		return min(m.dueAt(), m.completed+m.cfg.StepTimeout)
	case m.suspicion:
		return m.now
	case m.cfg.Watch > 0:
		return min(m.dueAt(), m.pinged+m.cfg.Watch)
	}
	return m.dueAt()
}

// wake does what idleUntil was waiting for.
func (m *machine) wake() {
	switch {
	case m.endReason != "":
		m.end(history.Finished, m.endReason)
	case m.cfg.TimeLeft > 0 && m.now >= m.limit:
		m.end(history.Finished, "reached its time limit")
	case m.now >= m.dueAt():
		m.startRound(m.due)
	case m.replan:
		m.startRound(min(m.round.Start+m.unpaced(m.now-m.began), m.due))
	default:
		m.openPing()
	}
}

// openPing pings the awake nodes that have not been heard since the last ping,
// or whose Last Will has arrived. A ping is resent like any command, until the
// step times out.
func (m *machine) openPing() {
	periodic := m.cfg.Watch > 0 && m.now >= m.pinged+m.cfg.Watch
	m.openStep(pinging)
	for i := range m.members {
		mem := &m.members[i]
		if m.confirmed[i] > 0 && (mem.suspect || periodic && !mem.heard) {
			m.ask(i, &wire.Ping{})
		}
		mem.suspect, mem.heard = false, mem.heard && !periodic
	}
	m.suspicion = false
	if periodic {
		m.pinged = m.now
	}
}

// closePing gives up on the nodes that stayed silent until the step timed out.
func (m *machine) closePing() {
	for i := range m.members {
		if mem := &m.members[i]; mem.awaited && m.now < m.dueAt() {
			mem.silent = true
			m.replanFor(i, fmt.Sprintf("fell silent, and answered no ping for %v", m.cfg.StepTimeout))
		}
	}
	m.openStep(idle)
}

// replanFor requests a new plan because of a node.
func (m *machine) replanFor(i int, why string) {
	if mem := &m.members[i]; mem.trouble == "" {
		mem.trouble, m.replan = why, true
	}
}

// hearStatus handles an agent's status, or its Last Will.
func (m *machine) hearStatus(i int, s *wire.Status) {
	mem := &m.members[i]
	sameIncarnation := s.Incarnation == mem.telemetry.Incarnation
	if !s.Online {
		if sameIncarnation {
			mem.suspect, m.suspicion = true, true
		}
		return
	}
	m.hearFrom(mem)
	mem.restarted = mem.restarted || !sameIncarnation
	if mem.awaited && m.missedSurvey(mem) {
		mem.awaited = false
		m.step.awaited--
	}
	if m.phase == pinging && mem.asked != nil {
		m.settle(mem)
	}

	between := m.phase == idle || m.phase == pinging
	stale := sameIncarnation && s.Compare(&mem.obeyed) < 0
	if !between || stale || m.confirmed[i] == 0 || s.Reading == nil {
		return
	}
	switch r := s.Reading; {
	case r.Fault != "":
		m.replanFor(i, r.Fault)
	case r.Radius < m.plan[i]:
		m.replanFor(i, fmt.Sprintf("its sonar is at %.4g m, not the planned %.4g m", r.Radius, m.plan[i]))
	case r.Charge == 0:
		m.replanFor(i, "its battery ran flat")
	}
}
