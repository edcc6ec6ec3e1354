package planner

import (
	"fmt"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/field/sara"
	"saraband/internal/cells"
	"saraband/planner/policy"
	"saraband/wire"
)

type phase int

const (
	idle    phase = iota // between rounds
	pinging              // between rounds, checking that awake nodes are alive
	surveying
	exchanging
	growing
	shrinking
	ending
	done
)

// maxFieldTime ends a field that would outlive the range of a time.Duration.
const maxFieldTime = 100 * 365 * energy.Day

// machine is the planner's side of the protocol. Its driver sets now, hands it
// what has arrived, calls tick, and has it flush its commands.
type machine struct {
	cfg   Config
	now   time.Duration // network time
	phase phase
	step  step

	lastHeard time.Duration // network time of the latest message from any member
	bystander int           // the member last pinged to see whether the network works

	members   []member // in the order of their ids
	index     map[field.NodeID]int
	newcomers []field.Node // to be enrolled in the next round
	widest    geom.Metres  // of any member

	policy policy.Policy // nil under SARA
	field  policy.Field

	layout          *cells.Layout
	gauge           *cells.Gauge
	offers, planned measurement // on this layout
	// Radii by member. Those that are dead or lost have zero offered and planned.
	offered, plan, confirmed []geom.Metres
	states                   []sara.State // by member, as relayed in this exchange
	undecided                []int        // the members whose state is not final

	round history.Round // the one under way, or else the last
	// Field times: of the next scheduled round, and since when coverage has been
	// below the target (negative if it is not).
	due, belowSince time.Duration
	// Network times: of the round's start and its end, of the last periodic
	// ping, and of the run's time limit.
	began, completed, pinged, limit time.Duration
	suspicion                       bool // some member is suspect
	replan                          bool // some member's trouble needs a new plan

	endReason string // why the last round ends the run, if it does
	outcome   history.End
}

func newMachine(cfg Config) (*machine, error) {
	definition, err := policy.Lookup(cfg.Run.Policy)
	if err != nil {
		return nil, err
	}
	m := &machine{cfg: cfg, belowSince: -1, policy: definition.New(policy.Settings{
		Seed: cfg.Run.Seed, Interval: cfg.Run.Interval, Target: cfg.Run.CoverageTarget, MaxUnwatched: cfg.MaxUnwatched,
	})}
	if m.policy == nil && definition.Name != policy.SARA {
		return nil, fmt.Errorf("policy %q: its New returned nil; it must return a Policy", definition.Name)
	}
	m.enrol(cfg.Run.Nodes)
	return m, nil
}

// start begins the first round, or the first after those replayed.
func (m *machine) start(now time.Duration) {
	m.now, m.limit = now, now+m.cfg.TimeLeft
	for _, id := range m.cfg.Absent {
		m.members[m.index[id]].silent = true
	}
	switch {
	case m.endReason != "":
		m.end(history.Finished, m.endReason)
	case m.round.Number > 0 && m.cfg.Downtime > 0 && m.cfg.Pace > 0:
		m.startRound(m.round.Start + m.unpaced(m.cfg.Downtime))
	default:
		m.startRound(m.due)
	}
}

// deadline returns when tick is due, if nothing arrives before.
func (m *machine) deadline() time.Duration {
	switch {
	case m.phase == idle:
		return m.idleUntil()
	case m.step.awaited == 0:
		return m.now
	case m.phase == pinging:
		return min(m.step.resendAt, m.step.giveUpAt, m.dueAt())
	}
	return min(m.step.resendAt, m.step.giveUpAt)
}

// tick moves the run on as far as the answers and the time allow. It returns a
// round that has just been completed.
func (m *machine) tick() *history.Round {
	if m.now < m.deadline() {
		return nil
	}
	if overdue := m.phase == pinging && m.now >= m.dueAt(); m.step.awaited > 0 && !overdue && m.retry() {
		return nil
	}
	switch m.phase {
	case idle:
		m.wake()
	case pinging:
		m.closePing()
	case surveying:
		m.closeSurvey()
		if m.policy == nil {
			m.beginExchanges()
		} else {
			m.planCentrally()
		}
	case exchanging:
		m.closeExchange()
	case growing:
		m.closeGrow()
	case shrinking:
		m.closeShrink()
		return m.completeRound()
	case ending:
		m.phase = done
	case done:
	}
	return nil
}

// note adds an event to the round.
func (m *machine) note(kind history.EventKind, i int, detail string) {
	e := history.Event{Kind: kind, Detail: detail}
	if i != wholeField {
		e.Node = m.members[i].node.ID
		m.members[i].remember(kind, m.round.Start, m.cfg.Run.Interval)
	}
	m.round.Events = append(m.round.Events, e)
}

// wholeField replaces a member's index in an event that concerns no single node.
const wholeField = -1

// end abandons whatever is under way and switches the sonars off.
func (m *machine) end(status history.Status, reason string) {
	if m.phase >= ending {
		return
	}
	m.outcome = history.End{Status: status, Reason: reason}
	m.openStep(ending)
	for i := range m.members {
		m.members[i].silent = m.members[i].silent || m.dormant(i)
		m.ask(i, &wire.End{})
	}
}

// completeRound fills in the record of the round from what nodes confirmed.
func (m *machine) completeRound() *history.Round {
	r := &m.round
	for i := range m.members {
		r.Nodes[i] = m.members[i].row(m.offered[i], m.confirmed[i])
	}
	r.Coverage = m.planned.measure(m.gauge, m.confirmed)
	r.PlanTime = m.now - m.began
	m.conclude()
	m.completed, m.pinged = m.now, m.now
	m.openStep(idle)
	return r
}

// conclude schedules the next round after a new or replayed one, or ends the run.
func (m *machine) conclude() {
	r, target := &m.round, m.cfg.Run.CoverageTarget
	m.due = m.nextDue()
	if observer, ok := m.policy.(policy.Observer); ok {
		observer.Observe(r)
	}
	if !r.Below(target) {
		m.belowSince = -1
	} else if m.belowSince < 0 {
		m.belowSince = r.Start
	}

	switch {
	case r.Number == 1 && r.Below(target) && r.MaxCoverage < target-history.Tolerance && r.Census().Lost == 0:
		m.endReason = fmt.Sprintf("the target of %.4g%% was out of reach from the start, as all nodes together cover %.4g%%", 100*target, 100*r.MaxCoverage)
	case r.Below(target) && (r.Start-m.belowSince >= m.cfg.RideOut || r.Census().Lost == 0):
		m.endReason = fmt.Sprintf("coverage was %.4g%% in round %d, below the target of %.4g%%", 100*r.Coverage, r.Number, 100*target)
	case r.Number == m.cfg.Rounds:
		m.endReason = fmt.Sprintf("reached the limit of %d rounds", m.cfg.Rounds)
	case m.due > maxFieldTime:
		m.endReason = "reached the limit of 100 years of field time"
	}
}
