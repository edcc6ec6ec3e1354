package planner

import (
	"cmp"
	"fmt"
	"slices"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/field/sara"
	"saraband/internal/saranode"
	"saraband/wire"
)

// negotiation is a member's part in a round's SARA exchanges.
type negotiation struct {
	state sara.State // after the latest step, whoever took it
	near  []overlap  // the peers that still overlap it
	begin wire.Begin // its Exchange serves for the later steps too

	delegated bool // the planner takes the rest of its steps in this round
	begun     bool // its agent has sent a state in this round
	behind    bool // the planner took its latest step
	missed    int  // exchanges in a row, since its agent last sent a state
}

// overlap is one of a member's peers. It is small because the relay's time
// goes into walking these.
type overlap struct {
	member, peer int32
	distance     geom.Metres
}

// hearState notes that an agent has taken a step, and uses its result if that is in time.
func (m *machine) hearState(mem *member, s *wire.State) {
	mem.missed = 0
	if s.Epoch != m.epoch || s.Round != m.round.Number || s.Run != string(m.cfg.Run.ID) || s.Incarnation != mem.telemetry.Incarnation {
		return
	}
	if s.Step > mem.obeyed.Step {
		mem.begun, mem.messages, mem.obeyed.Step = true, mem.messages+2, s.Step
	}
	if m.phase == exchanging && s.Step == m.step.number && mem.asked != nil && mem.mayReach(&s.State) {
		mem.state = s.State
		m.settle(mem)
	}
}

// mayReach reports whether SARA can have taken the node to a state's radius.
func (mem *member) mayReach(s *sara.State) bool {
	if s.Radius == 0 {
		return s.Final
	}
	return s.Radius >= mem.telemetry.MinRadius && s.Radius <= mem.state.Radius
}

// beginExchanges opens SARA with each living node's offer.
func (m *machine) beginExchanges() {
	m.undecided = m.undecided[:0]
	for i := range m.members {
		mem := &m.members[i]
		mem.state, mem.begun, mem.behind = sara.State{Final: true}, false, false
		if t := &mem.telemetry; m.offered[i] > 0 && mem.override == history.ForceOn {
			mem.state.Radius = m.offered[i]
		} else if m.offered[i] > 0 {
			mem.state = saranode.Opening(m.cfg.SARA.Criterion, t.Model.Resting(m.horizon()), t.Charge, t.Offered)
			mem.delegated, m.undecided = m.needsStandIn(i), append(m.undecided, i)
		}
		m.announce(i)
	}
	m.relay()
}

// announce makes a member's state the one that its neighbours hear, with the radius that counts.
func (m *machine) announce(i int) {
	m.states[i] = m.members[i].state
	m.states[i].Radius = m.layout.Counted(i, m.states[i].Radius)
}

// closeExchange takes the steps that no agent has answered for, and starts the next exchange.
func (m *machine) closeExchange() {
	m.round.Steps += len(m.undecided)
	for _, i := range m.undecided {
		mem := &m.members[i]
		if mem.behind = mem.delegated || mem.asked != nil; mem.behind {
			m.standIn(i)
		}
	}
	m.undecided = slices.DeleteFunc(m.undecided, func(i int) bool {
		m.announce(i)
		return m.states[i].Final
	})
	m.relay()
}

// relay sends every undecided node its neighbours' states, or moves on to the
// plan once there is none.
func (m *machine) relay() {
	iteration := m.step.number/2 + 1
	m.openStep(exchanging)
	if len(m.undecided) == 0 || iteration > cmp.Or(m.cfg.SARA.MaxIterations, maxIterations) {
		m.adoptExchanges()
		return
	}
	m.round.Iterations = iteration
	for _, i := range m.undecided {
		mem := &m.members[i]
		if mem.delegated {
			continue
		}
		if mem.begin.Own = nil; mem.behind {
			mem.begin.Own = new(mem.state)
		}
		if !mem.begun && m.step.number%beginEvery == 1 {
			m.ask(i, &mem.begin)
		} else {
			m.ask(i, &mem.begin.Exchange)
		}
	}
}

// beginEvery is after how many steps an unanswered begin is sent again. It is large, and
// has more likely been held up than lost, so a copy in each step would only delay the rest.
const beginEvery = 4

// maxIterations stands in for "no limit", so that an agent that never decides
// cannot hold up a round for ever. SARA itself needs some tens.
const maxIterations = 10_000

// fill completes the n-th command of the outbox, if it is an exchange. Its batch
// goes into room, or if that is nil into memory of the member's own. Nothing of
// any other member is written, so several may be filled at once.
func (m *machine) fill(n int, room *wire.Batch) {
	i := m.step.outbox[n].Place
	mem := &m.members[i]
	if m.phase != exchanging || m.step.outbox[n].Message != mem.asked {
		return
	}
	if m.step.number == 1 {
		m.introduce(i)
	}
	if room == nil {
		room = &mem.begin.Heard
	}
	*room = mem.gather((*room)[:0], m.states, m.states[i].Radius)
	mem.begin.Heard = *room
}

// introduce lists the nodes whose offers overlap member i's.
func (m *machine) introduce(i int) {
	mem, all, at := &m.members[i], m.layout.Near(i), m.layout.Position(i)
	near, peers := slices.Grow(mem.near[:0], len(all)), slices.Grow(mem.begin.Peers[:0], len(all))
	views := mem.begin.Views[:0] // stays empty unless some peer's view is limited
	for k, n := range all {
		if r := m.offered[n.Index]; r > 0 && n.Distance < m.offered[i]+r {
			if view := m.layout.Sight(i, k); view != nil || len(views) > 0 {
				for len(views) < len(peers) {
					views = append(views, nil)
				}
				views = append(views, view)
			}
			near = append(near, overlap{int32(n.Index), int32(len(peers)), n.Distance})
			peers = append(peers, sara.Peer{Offset: m.layout.Position(n.Index).Sub(at), Senior: n.Index < i})
		}
	}
	mem.near, mem.begin.Peers, mem.begin.Views, mem.begin.PositionError = near, peers, views, m.layout.PositionError(i)
	mem.begin.Params, mem.begin.Seed, mem.begin.Round = m.cfg.SARA, m.cfg.Run.Seed, m.round.Number
}

// gather returns the next batch of a node with the given radius. Radii only
// shrink, so a peer that no longer overlaps is dropped for good.
func (n *negotiation) gather(room wire.Batch, states []sara.State, radius geom.Metres) wire.Batch {
	near := n.near
	heard, kept := slices.Grow(room, len(near))[:len(near)], 0
	for _, o := range near {
		if s := &states[o.member]; s.Radius > 0 && o.distance < radius+s.Radius {
			heard[kept].State = *s // on its own, or it would go through a copy that stalls the processor
			near[kept], heard[kept].Peer = o, int(o.peer)
			kept++
		}
	}
	n.near = near[:kept]
	return heard[:kept]
}

// adoptExchanges makes the agents' radii the plan, once it has checked them.
func (m *machine) adoptExchanges() {
	for i := range m.members {
		m.plan[i] = m.members[i].state.Radius
	}
	if m.layout.Limited() && m.gauge.Keeps(m.plan, m.offered) {
		m.planned.radii, m.planned.coverage = append(m.planned.radii[:0], m.plan...), m.offers.measure(m.offered)
	}
	if short := m.round.MaxCoverage - m.planned.measure(m.plan); short > history.Tolerance {
		m.repairPlan()
		m.note(history.PlanMended, wholeField, fmt.Sprintf("the agents' radii left %.3g m² uncovered", short*float64(m.cfg.Run.Area.Size())))
	}
	m.grow()
}
