package planner

import (
	"time"

	"saraband/field/history"
)

// When a run in real time cannot confirm its plan, it abandons whatever is under way and
// opens a gap. It then surveys the field over and over, asking for each agent's activity,
// until some answer. settle.go turns their answers into rounds.

// checkpointEvery bounds how much earlier than a crash of the planner its gap begins.
const checkpointEvery = time.Minute

// gap is an open gap. The machine's checkpoint has its start and cause.
type gap struct {
	contact   time.Duration // network time of the first answer, or never
	answered  bool          // the present survey has an answer
	accounts  []account     // by member, once it is being settled
	stretches []stretch     // those that have yet to be stored
}

func (m *machine) setCheckpoint(elapsed time.Duration, cause history.Cause, coverage float64) {
	m.checkpoint = history.Checkpoint{Elapsed: max(elapsed, m.checkpoint.Elapsed), Cause: cause, Coverage: coverage}
	m.checkpointDue = true
}

// confirmedUntil returns the field time up to which the last round is known to have held.
func (m *machine) confirmedUntil() time.Duration {
	until := min(m.fieldTime(m.lastHeard), m.elapsed())
	if m.underWay {
		return min(until, m.round.Start)
	}
	return until
}

// stalled reports whether a step has waited out its time without hearing any node at all.
func (m *machine) stalled() bool {
	return m.realTime && m.phase < settling && m.step.awaited > 0 && m.quiet() >= m.cfg.StepTimeout
}

// quiet returns for how long the step has heard nothing.
func (m *machine) quiet() time.Duration { return m.now - max(m.lastHeard, m.step.sentAt) }

// loseContact opens a gap, or surveys the field again in one that is open.
func (m *machine) loseContact(cause history.Cause) {
	switch {
	case !m.realTime || m.phase >= settling:
	case m.recorded.number == 0 && !m.surveyed():
		m.began, m.anchor = m.now, anchor{m.now, 0} // field time starts when some node is there
		if !m.endAtLimit() {
			m.surveyAgain(surveying)
		}
	case m.gap == nil:
		m.setCheckpoint(m.confirmedUntil(), cause, 0)
		m.openGap()
	case cause == history.PlannerDown:
		m.surveyGap() // even if the run is ending: the answers so far are from before the freeze
	case m.outcome.Status != "" || m.endAtLimit():
		m.settleGap()
	default:
		m.surveyGap()
	}
}

// surveyed reports whether any node has answered a survey of this planner.
func (m *machine) surveyed() bool {
	for i := range m.members {
		if m.members[i].telemetry.Incarnation != 0 {
			return true
		}
	}
	return false
}

// resumeInGap continues a run with the gap that its planner's absence has left.
func (m *machine) resumeInGap() {
	last := m.cfg.Last
	switch last.Cause {
	case "", history.NodeDropped:
		last.Cause = history.PlannerDown
	case history.RunStopped:
		m.endLeases(last.Elapsed)
	}
	// A plan was confirmed when it was complete, which is some time after its start.
	m.setCheckpoint(max(last.Elapsed, m.round.Start+m.unpaced(m.round.PlanTime)), last.Cause, 0)
	m.openGap()
}

// suspend notes that the planner is leaving.
func (m *machine) suspend() {
	if m.realTime && m.gap == nil {
		m.setCheckpoint(m.confirmedUntil(), history.PlannerDown, 0)
	}
}

func (m *machine) openGap() {
	m.gap, m.coverAt = &gap{contact: never}, never
	if !m.underWay {
		m.openRound(m.fieldTime(m.now))
	}
	for i := range m.members {
		m.members[i].dropped, m.members[i].trouble = false, "" // the gap explains those
	}
	m.surveyGap()
}

func (m *machine) surveyGap() {
	if !m.gap.answered {
		m.gap.contact = never
	}
	m.gap.answered, m.round.Start = false, m.fieldTime(m.now)
	m.surveyAgain(surveying)
}

// hearInGap notes an answer to the survey of a gap.
func (m *machine) hearInGap() {
	m.gap.answered, m.gap.contact = true, min(m.gap.contact, m.now)
}

// rejoinUntil returns the network time until which the survey of a gap waits for more
// nodes. One that comes later is not counted for any of the gap.
func (m *machine) rejoinUntil() time.Duration {
	if m.gap == nil || m.gap.contact == never || m.outcome.Status != "" {
		return 0
	}
	return m.gap.contact + m.cfg.Rejoin
}
