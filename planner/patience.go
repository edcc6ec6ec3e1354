package planner

import "time"

// link is what the planner has learnt of its network from the timing of answers.
type link struct {
	// roundTrip is how long the first half of the answers took, in the last step that got so many.
	roundTrip time.Duration
	// lossy says that in this round some node has lagged far behind the others.
	lossy bool
}

// A step's answers count as flowing while each of these equal parts of them comes soon after the last.
// That tells a busy machine from the trickle of answers that TCP has had to repeat.
const parts = 16

func (s *step) halfAnswered() bool { return s.answered > 0 && s.answered >= s.awaited }

// timeAnswers learns from the answers that have just come.
func (m *machine) timeAnswers() {
	s := &m.step
	all := s.awaited + s.answered
	if s.halfAnswered() && 2*s.timed < all {
		m.link.roundTrip = m.now - s.sentAt
	}
	if parts*s.answered/all > parts*s.timed/all {
		s.flowedAt = m.now
	}
	s.timed, m.link.lossy = s.answered, m.link.lossy || s.resent > 0 && m.underWay
}

// patientUntil returns when to stop waiting for the open commands, to send them again or to stand in.
//
// Ordinarily that takes a long silence, so that a busy machine or a slow board is not mistaken
// for a loss. Once the link has proved lossy, little more than a round trip is enough.
func (m *machine) patientUntil() time.Duration {
	s, resend := &m.step, m.cfg.Resend
	due := s.triedAt + m.link.roundTrip
	margin := max(m.link.roundTrip/4, resend/10)
	switch lossy := m.link.lossy && m.underWay; {
	case m.phase == exchanging && lossy && s.halfAnswered():
		return max(due, s.flowedAt) + margin
	case m.phase == exchanging && lossy:
		return max(due, m.now) + margin
	case m.phase == exchanging:
		return max(due, m.now) + resend
	case lossy:
		const doublings = 4 // enough to reach resend, for a node that is gone
		return min(max(due, m.now)+margin<<min(s.resent, doublings), m.now+resend)
	}
	return m.now + resend
}
