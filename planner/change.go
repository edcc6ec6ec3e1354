package planner

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/wire"
)

const (
	// minRecharge is the factor by which a charge must rise to be more than a gauge's noise.
	minRecharge = 1.1
	// minGain is the share of the area that is worth a round, unless less meets the target.
	minGain = 0.001
)

// noticeChange asks for a round if a node's status shows that the plan is out of date.
func (m *machine) noticeChange(i int, s *wire.Status) {
	mem := &m.members[i]
	if s.Incarnation == mem.telemetry.Incarnation && s.Compare(&mem.obeyed) < 0 {
		return // it was overtaken
	}
	if why := m.troubleIn(i, s.Reading); why != "" {
		m.replanFor(i, why)
	} else if m.realTime && (m.hasReturned(i, s.Reading) || m.hasChanged(i, s)) {
		m.requestRound(bunched)
	}
}

// troubleIn says why a node can no longer be counted on, if it cannot.
func (m *machine) troubleIn(i int, r *wire.Reading) string {
	switch {
	case r == nil || !m.watched(i):
		return ""
	case r.Radius < m.plan[i] && r.Fault == "":
		return fmt.Sprintf("its sonar is at %.4g m, not the planned %.4g m", r.Radius, m.plan[i])
	case r.Charge == 0 && r.Fault == "":
		return "its battery ran flat"
	}
	return cmp.Or(r.Fault, m.absurdity(&m.members[i], r))
}

// hasReturned reports whether a lost node is worth another try. One that is heard but
// keeps failing is tried ever more rarely, down to once an interval.
func (m *machine) hasReturned(i int, r *wire.Reading) bool {
	mem := &m.members[i]
	switch {
	case !mem.lost || mem.dead && mem.recharged == nil || m.now < mem.retryAt:
		return false
	case r != nil && (r.Fault != "" || m.absurdity(mem, r) != ""):
		return false
	case mem.quarantined(m.fieldTime(m.now)) && !m.round.Below(m.controls.Target):
		return false
	}
	mem.retryAfter = min(max(2*mem.retryAfter, m.maxHoldOff()), m.cfg.Pace)
	mem.retryAt = m.now + mem.retryAfter
	return true
}

// hasChanged reports whether a node is not as the last round has it, or can offer more.
func (m *machine) hasChanged(i int, s *wire.Status) bool {
	mem, r := &m.members[i], s.Reading
	t := &mem.telemetry
	if r == nil || r.Fault != "" || m.resting(i) && r.Radius == 0 || mem.lost && !mem.dead || m.dormant(i) || m.absurdity(mem, r) != "" {
		return false
	}
	if !mem.dead && (mem.hasMoved(r.Point, t.Point) || min(r.Radius, mem.node.MaxRadius) != m.confirmed[i]) {
		return true
	}
	woke := m.round.Nodes[i].Dormant && m.offered[i] == 0
	if !woke && r.Charge <= minRecharge*t.Charge {
		return false
	}
	largest := min(mem.node.MaxRadius, cmp.Or(s.MaxRadius, mem.node.MaxRadius))
	offer := t.Model.Offer(r.Charge, m.horizon(), min(t.MinRadius, largest), largest)
	return offer > m.offered[i] && (mem.dead || m.wouldGain(i, offer))
}

// hasMoved ignores a move too small to matter, which the next round takes up anyway.
func (mem *member) hasMoved(to, from geom.Point) bool {
	return to.Sub(from).Norm() > mem.node.MaxRadius/100
}

// wouldGain reports whether a larger offer from one node would cover usefully more.
func (m *machine) wouldGain(i int, offer geom.Metres) bool {
	now, target := m.round.MaxCoverage, m.controls.Target-history.Tolerance
	if now >= 1-history.Tolerance {
		return false
	}
	radii := slices.Clone(m.offered)
	radii[i] = offer
	then := m.gauge.Coverage(radii)
	return then >= now+minGain || now < target && then >= target
}

// replanFor requests a new plan because of a node's trouble.
func (m *machine) replanFor(i int, why string) {
	if mem := &m.members[i]; mem.trouble == "" {
		mem.trouble = why
		m.requestRound(urgent)
	}
}

type urgency bool

const (
	urgent  urgency = true  // a loss, which may have left a hole
	bunched urgency = false // anything else, which can wait for more of its kind
)

// requestRound brings the next round forward. A node that fails over and over must not keep
// the field planning, so a round is held off for a while after the last. In real time that
// while starts short and doubles as long as changes keep coming: one return is taken up
// within a second or two, and a hundred boards that boot one by one cost a few rounds.
func (m *machine) requestRound(u urgency) {
	step := m.cfg.StepTimeout
	if !m.realTime {
		m.replanAt = min(m.replanAt, m.completed+step)
		return
	}
	if m.replanAt == never {
		if m.now-m.completed > max(2*m.holdOff, step/2) {
			m.holdOff = 0
		}
		m.holdOff = min(max(2*m.holdOff, step/5), m.maxHoldOff())
	}
	at := max(m.now+step/10, m.completed+m.holdOff)
	if u == urgent {
		at = m.completed + min(m.holdOff, step)
	}
	m.replanAt = min(m.replanAt, at)
}

func (m *machine) maxHoldOff() time.Duration { return 3 * m.cfg.StepTimeout }
