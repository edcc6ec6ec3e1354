package planner

import (
	"cmp"
	"fmt"
	"slices"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/cells"
	"saraband/wire"
)

// survey asks every node that is not dormant: the dead may have been recharged, and the
// lost may be back.
func (m *machine) survey(p phase) {
	m.openStep(p)
	m.step.number = 0
	lease, pace := m.lease(0), wire.ToMillis(m.paced(m.horizon()))
	if m.realTime { // an agent whose lease runs out leaves the round, however short the grace
		lease.For = max(lease.For, wire.ToMillis(3*m.cfg.StepTimeout))
	}
	// If all are silent, as when the planner starts before its network does, the step
	// would be over before anybody could answer.
	waitForAll := p == surveying && !m.anyListening()
	for i := range m.members {
		mem := &m.members[i]
		mem.estimated = m.estimate(i, m.round.Start)
		if m.dormant(i) {
			continue
		}
		mem.silent = mem.silent && !waitForAll
		mem.survey = wire.Survey{
			Charge:    mem.estimated.Charge,
			Books:     mem.estimated.Books,
			Harvest:   m.harvestFor(i),
			Capacity:  mem.telemetry.Capacity,
			Elapsed:   wire.ToMillis(m.round.Start),
			Interval:  wire.ToMillis(m.horizon()),
			MinRadius: mem.node.MinRadius,
			MaxRadius: mem.node.MaxRadius,
			Pace:      pace,
			Lease:     lease,
			RealTime:  m.realTime && pace > 0,
			Report:    m.gap != nil && pace > 0,
			Recharged: mem.recharged != nil,
			Model:     mem.node.Model,
		}
		if mem.quarantined(m.round.Start) {
			mem.survey.Lease = m.lease(m.cfg.Run.Interval) // it gets no Apply to renew that
		}
		mem.survey.Lease.Off = mem.survey.Lease.Off || m.staysOff(i)
		m.ask(i, &mem.survey)
	}
}

// surveyAgain takes the round under way back to its first step.
func (m *machine) surveyAgain(p phase) {
	m.epoch++
	m.survey(p)
}

// anyListening reports whether some node is neither silent nor dormant.
func (m *machine) anyListening() bool {
	for i := range m.members {
		if !m.members[i].silent && !m.dormant(i) && !m.resting(i) {
			return true
		}
	}
	return false
}

// dormant reports whether a node is powered down, so that a round which starts
// early cannot wake it.
func (m *machine) dormant(i int) bool { return m.round.Start < m.members[i].dormantUntil }

// closeSurvey decides who takes part in the round, and starts to plan it.
func (m *machine) closeSurvey() {
	if m.gap != nil {
		m.settleGap()
		return
	}
	m.updateLayout()
	quarantine := !m.needsEveryNode()
	for i := range m.members {
		mem := &m.members[i]
		mem.applied = false
		switch t := &mem.telemetry; {
		case m.dormant(i), m.resting(i) && (mem.asked != nil || t.Fault != ""):
			m.offered[i], m.plan[i], m.confirmed[i] = 0, 0, 0
		case mem.asked != nil:
			mem.silent = mem.silent || mem.awaited
			m.diagnose(i)
			m.lose(i, cmp.Or(mem.trouble, "did not answer the survey"))
		case t.Fault != "" && !mem.barred():
			m.lose(i, t.Fault)
		default:
			m.admit(i, quarantine)
		}
		mem.trouble = ""
	}
	m.measureOffers()
	m.choosePlan()
}

// choosePlan starts to plan the round from its offers.
func (m *machine) choosePlan() {
	switch {
	case m.controls.Paused != "":
		m.planPause()
	case m.policy != nil:
		m.planCentrally()
	default:
		m.beginExchanges()
	}
}

// measureOffers sets the round's maximum coverage.
func (m *machine) measureOffers() { m.round.MaxCoverage = m.offers.measure(m.offered) }

// A measurement is the coverage of some radii, cached because they recur:
// offers seldom change, and a plan is mostly confirmed as it stands.
type measurement struct {
	gauge    *cells.Gauge
	radii    []geom.Metres
	coverage float64
}

func (last *measurement) measure(radii []geom.Metres) float64 {
	if !slices.Equal(radii, last.radii) {
		last.radii, last.coverage = append(last.radii[:0], radii...), last.gauge.Coverage(radii)
	}
	return last.coverage
}

// admit takes a node's answer to the survey as its part in the round.
func (m *machine) admit(i int, quarantine bool) {
	mem := &m.members[i]
	t := &mem.telemetry
	dead := t.Offered == 0 && t.Fault == ""
	if was := m.round.Nodes[i]; was.Node != "" && was.Position != t.Point {
		m.note(history.NodeMoved, i, fmt.Sprintf("by %.4g m", t.Sub(was.Position).Norm()))
	}
	m.noteAmbiguous(i)
	if mem.trouble != "" && !dead {
		m.note(history.NodeFaltered, i, mem.trouble)
	}
	if mem.recharged != nil && !t.Measured && t.Charge != *mem.recharged {
		m.note(history.OrderFailed, i, "its agent is too old to be told of a new battery; deploy a newer one")
	}
	if quarantine && mem.override == "" && m.checkQuarantine(i) {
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
	if mem.barred() {
		m.offered[i], m.plan[i] = 0, 0
	}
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
