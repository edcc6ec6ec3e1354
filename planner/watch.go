package planner

import (
	"fmt"
	"time"

	"saraband/field/history"
	"saraband/wire"
)

// This file is the time between rounds, in which the planner watches the awake
// nodes. The loss of one starts the next round early.

// restUntil returns the network time at which the rest has something to do.
func (m *machine) restUntil() time.Duration {
	switch {
	case m.verdict != "":
		return m.now
	case m.alarm:
		// A node that fails over and over must not keep the field planning.
		return min(m.dueAt(), m.rested+m.cfg.StepTimeout)
	case m.doubt:
		return m.now
	case m.cfg.Watch > 0:
		return min(m.dueAt(), m.called+m.cfg.Watch)
	}
	return m.dueAt()
}

// rest does what restUntil was waiting for.
func (m *machine) rest() {
	switch {
	case m.verdict != "":
		m.end(history.Finished, m.verdict)
	case m.cfg.TimeLeft > 0 && m.now >= m.limit:
		m.end(history.Finished, "reached its time limit")
	case m.now >= m.dueAt():
		m.startRound(m.due)
	case m.alarm:
		m.startRound(min(m.round.Start+m.unpaced(m.now-m.began), m.due))
	default:
		m.callRoll()
	}
}

// callRoll pings the awake nodes that have not been heard since the last call,
// or whose will has come. One missed ping means nothing: it is repeated like
// any command, until the step's deadline.
func (m *machine) callRoll() {
	periodic := m.cfg.Watch > 0 && m.now >= m.called+m.cfg.Watch
	m.openStep(calling)
	for i := range m.members {
		mem := &m.members[i]
		if m.confirmed[i] > 0 && (mem.doubted || periodic && !mem.heard) {
			m.ask(i, &wire.Ping{})
		}
		mem.doubted, mem.heard = false, mem.heard && !periodic
	}
	if m.doubt = false; periodic {
		m.called = m.now
	}
}

// closeRoll gives up on those that stayed silent for the whole deadline.
func (m *machine) closeRoll() {
	for i := range m.members {
		if mem := &m.members[i]; mem.awaited && m.now < m.dueAt() {
			mem.silent = true
			m.raise(i, fmt.Sprintf("fell silent, and answered no ping for %v", m.cfg.StepTimeout))
		}
	}
	m.openStep(resting)
}

// raise calls for a new plan on account of a node.
func (m *machine) raise(i int, why string) {
	if mem := &m.members[i]; mem.trouble == "" {
		mem.trouble, m.alarm = why, true
	}
}

// hearStatus takes in an agent's announcement, or its will.
func (m *machine) hearStatus(i int, s *wire.Status) {
	mem := &m.members[i]
	sameLife := s.Incarnation == mem.telemetry.Incarnation
	if !s.Online {
		if sameLife {
			mem.doubted, m.doubt = true, true
		}
		return
	}
	m.hearFrom(mem)
	if mem.reborn = mem.reborn || !sameLife; mem.awaited && m.forgotten(mem) {
		mem.awaited = false
		m.step.awaited--
	}
	if m.phase == calling && mem.asked != nil {
		m.settle(mem)
	}

	between := m.phase == resting || m.phase == calling
	stale := sameLife && s.Compare(&mem.obeyed) < 0
	if !between || stale || m.confirmed[i] == 0 || s.Reading == nil {
		return
	}
	switch r := s.Reading; {
	case r.Fault != "":
		m.raise(i, r.Fault)
	case r.Radius < m.plan[i]:
		m.raise(i, fmt.Sprintf("its sonar is at %.4g m, not the planned %.4g m", r.Radius, m.plan[i]))
	case r.Charge == 0:
		m.raise(i, "its battery ran flat")
	}
}
