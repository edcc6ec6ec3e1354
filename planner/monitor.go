package planner

import (
	"fmt"
	"time"

	"saraband/field/history"
	"saraband/internal/say"
	"saraband/wire"
)

// monitor is the state of the planner between rounds, when it checks that the nodes
// are alive and keep to the plan. Its times are network times.
type monitor struct {
	suspicion bool // some member is suspect
	pingAt    time.Duration
	confirmAt time.Duration // of the next routine checkpoint
	coverAt   time.Duration // see cover.go
	replanAt  time.Duration // of a round that a change has asked for
	holdOff   time.Duration // see requestRound
}

// startMonitoring follows a round, and takes up what was heard during it.
func (m *machine) startMonitoring() {
	m.openStep(idle)
	m.confirmAt = never
	if m.realTime {
		m.confirmAt = m.now + checkpointEvery
	}
	for i := range m.members {
		mem := &m.members[i]
		mem.dropped = mem.dropped && m.confirmed[i] > 0
		if mem.dropped {
			m.coverAt = m.now
		}
		if s := mem.status; s != nil {
			mem.status = nil
			m.noticeChange(i, s)
		}
	}
	if m.realTime && len(m.newcomers) > 0 {
		m.requestRound(bunched)
	}
	m.schedulePing()
}

// idleUntil returns the network time at which an idle planner has something to do.
func (m *machine) idleUntil() time.Duration {
	switch {
	case m.endReason != "":
		return m.now
	case m.replanAt != never && !m.realTime:
		return min(m.dueAt(), m.replanAt)
	case m.suspicion:
		return m.now
	}
	return min(m.dueAt(), m.replanAt, m.pingAt, m.confirmAt)
}

// wake does what idleUntil was waiting for.
func (m *machine) wake() {
	switch {
	case m.endReason != "":
		m.end(history.Finished, m.endReason)
	case m.endAtLimit():
	case m.now >= m.dueAt():
		for i := range m.members {
			m.members[i].falseAlarms = 0
		}
		m.startRound(m.scheduledStart())
	case m.now >= m.replanAt:
		m.startRound(min(m.fieldTime(m.now), m.due))
	case m.now >= m.confirmAt:
		m.confirmAt = m.now + checkpointEvery
		m.setCheckpoint(m.confirmedUntil(), "", m.round.Coverage)
	default:
		m.openPing()
	}
}

// watched reports whether a node's silence matters between rounds. In real time a
// sleeper's does too, since the field counts on it to stand in.
func (m *machine) watched(i int) bool {
	mem := &m.members[i]
	return m.confirmed[i] > 0 || m.realTime && !mem.lost && !mem.dead && !m.dormant(i) && !m.resting(i)
}

// schedulePing finds when the first of the watched nodes will have been silent too long.
func (m *machine) schedulePing() {
	m.pingAt = never
	for i := 0; m.cfg.Watch > 0 && i < len(m.members); i++ {
		if mem := &m.members[i]; m.watched(i) && !mem.silent {
			m.pingAt = min(m.pingAt, mem.heardAt+m.cfg.Watch)
		}
	}
}

// openPing pings the watched nodes that have been silent too long, or nearly so, or whose
// Last Will has arrived. A ping is resent like any command, until the step times out.
func (m *machine) openPing() {
	m.openStep(pinging)
	for i := range m.members {
		mem := &m.members[i]
		overdue := m.cfg.Watch > 0 && m.now-mem.heardAt >= m.cfg.Watch-m.cfg.Watch/10
		if m.watched(i) && (mem.suspect || overdue) {
			m.ask(i, &wire.Ping{})
		}
		mem.suspect = false
	}
	m.suspicion = false
}

// closePing gives up on the nodes that stayed silent until the step timed out.
func (m *machine) closePing() {
	for i := range m.members {
		if mem := &m.members[i]; mem.awaited && m.now < m.dueAt() {
			mem.silent = true
			m.replanFor(i, fmt.Sprintf("fell silent, and answered no ping for %v", say.Duration(m.cfg.StepTimeout)))
		}
	}
	m.openStep(idle)
	m.schedulePing()
}

// hearStatus handles an agent's status, or its Last Will.
func (m *machine) hearStatus(i int, s *wire.Status) {
	mem := &m.members[i]
	sameIncarnation := s.Incarnation == mem.telemetry.Incarnation
	if !s.Online {
		if sameIncarnation || m.realTime && s.Incarnation == mem.announced {
			m.hearWill(i)
		}
		return
	}
	m.hearFrom(mem)
	if m.realTime && !sameIncarnation && s.Incarnation != mem.announced {
		mem.dormantUntil = 0 // it has booted
	}
	mem.announced, mem.restarted = s.Incarnation, mem.restarted || !sameIncarnation
	if _, pinged := mem.asked.(*wire.Ping); pinged {
		m.settle(mem)
	} else if mem.awaited && m.missedSurvey(mem) {
		mem.awaited = false
		m.step.awaited--
	} else if mem.asked != nil && m.gap != nil {
		m.send(i)
	}

	switch {
	case m.phase == idle || m.phase == pinging:
		m.noticeChange(i, s)
	case m.realTime:
		mem.status = wire.Clone(s).(*wire.Status)
	}
}
