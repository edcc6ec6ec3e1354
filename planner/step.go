package planner

import (
	"time"

	"saraband/wire"
)

// step is one barrier: commands sent together, and the wait for their answers.
type step struct {
	number   int  // within the round
	open     int  // commands with no answer yet
	awaited  int  // answers that the step still waits for
	answered int  // those that it waited for, and got
	timed    int  // of those, the ones that the timers have taken into account
	sent     bool // its commands have left once
	resent   int  // times since half of the answers were in
	sentAt   time.Duration
	triedAt  time.Duration // when its commands last left
	flowedAt time.Duration // when the latest whole part of the answers was in; see [parts]
	resendAt time.Duration // or, in an exchange, when the planner stands in
	giveUpAt time.Duration
	outbox   []wire.Envelope
}

// openStep starts the next step, and forgets the last one's open commands.
func (m *machine) openStep(p phase) {
	s := &m.step
	for i := 0; s.open > 0 && i < len(m.members); i++ {
		m.members[i].asked, m.members[i].awaited = nil, false
	}
	*s = step{number: s.number + 1, sentAt: m.now, triedAt: m.now, outbox: s.outbox[:0]}
	m.phase = p
	m.resetTimers()
}

// resetTimers restarts the step's timers.
func (m *machine) resetTimers() {
	timeout := m.cfg.StepTimeout
	if m.phase == probing {
		timeout = min(timeout, 2*m.cfg.Resend)
	}
	m.step.resendAt, m.step.giveUpAt = m.patientUntil(), max(m.now+timeout, m.rejoinUntil())
}

// ask sends a member this step's command. The step does not wait for one that
// is known to be silent, or every round would last until the deadline.
func (m *machine) ask(i int, command wire.Message) {
	mem := &m.members[i]
	m.address(command.Head(), mem)
	mem.asked = command
	m.step.open++
	mem.awaited = !mem.silent && !m.resting(i) && !m.missedSurvey(mem) && (m.phase != probing || !mem.dropped) &&
		(m.phase != exchanging || mem.missed < maxMissed)
	if mem.awaited {
		m.step.awaited++
	}
	m.send(i)
}

// address makes h the header of a member's command in this step.
func (m *machine) address(h *wire.Header, mem *member) {
	h.Version, h.Run, h.Incarnation = wire.Version, string(m.cfg.Run.ID), mem.telemetry.Incarnation
	h.Epoch, h.Round, h.Step = m.epoch, m.round.Number, m.step.number
}

// missedSurvey reports whether a member's agent has restarted since the survey that
// this step depends on, and so is not going to answer.
func (m *machine) missedSurvey(mem *member) bool {
	_, pinged := mem.asked.(*wire.Ping)
	return mem.restarted && !pinged && m.phase > surveying && m.phase < ending
}

func (m *machine) send(i int) {
	mem := &m.members[i]
	if m.gap != nil && m.phase == surveying {
		mem.survey.Elapsed = wire.ToMillis(m.fieldTime(m.now)) // a rebooted agent dates its activity by it
	}
	m.post(i, mem.asked)
	m.round.Messages++
}

func (m *machine) post(i int, command wire.Message) {
	m.step.outbox = append(m.step.outbox, wire.Envelope{})
	e := &m.step.outbox[len(m.step.outbox)-1] // field by field, since a copy would stall the processor
	e.Node, e.Message, e.Place = m.members[i].node.ID, command, i
}

// retry resends every command that has no answer yet. It returns false if the
// step has timed out.
//
// If every node is silent, the planner's own link is the likely cause. So a step
// times out only if some node was heard in the second half of the wait, and nodes
// outside the step (bystanders) are pinged to find that out.
func (m *machine) retry() bool {
	halfway := m.step.giveUpAt - m.cfg.StepTimeout/2
	cutOff := m.phase != ending && m.phase != probing && m.lastHeard < halfway
	switch {
	case m.now >= m.step.giveUpAt && !cutOff:
		return false
	case m.now >= m.step.giveUpAt:
		m.resetTimers()
	case cutOff && m.now+m.cfg.Resend >= halfway, m.realTime && m.quiet()+m.cfg.Resend >= m.cfg.StepTimeout/2:
		m.pingBystanders()
	}
	for i := range m.members {
		if m.members[i].asked != nil {
			m.send(i)
		}
	}
	if m.step.halfAnswered() {
		m.step.resent++
	}
	m.step.triedAt = m.now
	m.step.resendAt = m.patientUntil()
	if m.gap != nil && m.lastHeard < m.step.sentAt {
		// An outage may last for weeks, and an agent that reconnects announces itself.
		m.step.resendAt = max(m.step.resendAt, m.step.sentAt+m.cfg.StepTimeout)
	}
	return true
}

// pingBystanders pings the next few nodes that have no command in this step.
func (m *machine) pingBystanders() {
	const few = 4
	for tried, pinged := 0, 0; tried < len(m.members) && pinged < few; tried++ {
		m.bystander = (m.bystander + 1) % len(m.members)
		if mem := &m.members[m.bystander]; mem.asked == nil && !mem.silent && !m.dormant(m.bystander) {
			m.ping(m.bystander)
			pinged++
		}
	}
}

// ping asks for a node's status outside any step.
func (m *machine) ping(i int) { m.post(i, &wire.Ping{Header: wire.Header{Version: wire.Version}}) }

// extendDeadline keeps the step from timing out while the network itself is down.
func (m *machine) extendDeadline() {
	if m.phase != ending && m.phase != probing {
		m.step.giveUpAt = max(m.step.giveUpAt, m.now+m.cfg.StepTimeout)
	}
}

// flush sends the outbox. A step's time counts from then, however long it took to compute.
func (m *machine) flush(net Network) {
	s := &m.step
	if parallel, ok := net.(ParallelNetwork); ok {
		parallel.FillAndSend(s.outbox, m.fill)
	} else {
		for n := range s.outbox {
			m.fill(n, nil)
		}
		net.Send(s.outbox)
	}
	s.outbox = s.outbox[:0]
	if !s.sent && s.open > 0 {
		m.now = net.Now()
		s.sent, s.sentAt, s.triedAt = true, m.now, m.now
		m.resetTimers()
	}
}

// receive handles the messages that have arrived.
func (m *machine) receive(arrived []wire.Envelope) {
	for n := range arrived {
		m.hear(&arrived[n])
	}
	if m.step.answered > m.step.timed {
		m.timeAnswers()
		m.resetTimers()
	}
}

// hear handles one message. One that answers no open command, or whose answer
// is invalid, changes no plan.
func (m *machine) hear(e *wire.Envelope) {
	i := e.Place
	known := i < len(m.members) && m.members[i].node.ID == e.Node
	if !known {
		i, known = m.index[e.Node]
	}
	if status, ok := e.Message.(*wire.Status); ok {
		if known {
			m.hearStatus(i, status)
		} else {
			m.hearUnlisted(e.Node, status)
		}
		return
	}
	if !known {
		return
	}

	mem := &m.members[i]
	m.hearFrom(mem)
	m.round.Messages++
	if state, ok := e.Message.(*wire.State); ok {
		m.hearState(mem, state)
		return
	}
	if mem.asked == nil {
		return
	}
	asked, got := mem.asked.Head(), e.Message.Head()
	if got.Compare(asked) != 0 || got.Run != asked.Run || !m.accept(i, e.Message) {
		return
	}
	mem.messages, mem.obeyed = mem.messages+2, *got
	m.settle(mem)
}

func (m *machine) hearFrom(mem *member) {
	mem.silent, mem.dropped, mem.heardAt, m.lastHeard = false, false, m.now, m.now
}

// settle closes a member's open command.
func (m *machine) settle(mem *member) {
	m.step.open--
	mem.asked = nil
	if mem.awaited {
		mem.awaited = false
		m.step.awaited--
		m.step.answered++
	}
}

// accept hands an answer to the phase, and reports whether it is valid.
func (m *machine) accept(i int, answer wire.Message) bool {
	mem := &m.members[i]
	sameIncarnation := answer.Head().Incarnation == mem.telemetry.Incarnation
	switch a := answer.(type) {
	case *wire.Telemetry:
		if m.phase != surveying && m.phase != probing || !mem.acceptTelemetry(m.fitTelemetry(i, a)) {
			return false
		}
		if m.gap != nil {
			m.hearInGap()
		}
		return true
	case *wire.Confirm:
		if applying := m.phase == covering || m.phase == growing || m.phase == shrinking; applying && sameIncarnation {
			m.acceptConfirm(i, a)
			return true
		}
		return m.phase == ending
	}
	return false
}
