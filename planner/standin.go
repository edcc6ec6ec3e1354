package planner

import (
	"fmt"

	"saraband/field/history"
	"saraband/internal/saranode"
)

// A SARA step depends only on the node's state and on those that it hears, and the planner has
// both. So it takes any step for which an agent's answer is not in time, with the same result,
// and a round need not wait for its unluckiest node. The agent goes on with the next step.

// maxMissed is how many exchanges in a row an agent may miss before none waits for it.
const maxMissed = 8

// maxViewCorners keeps the views in a begin message well within a broker's 1 MiB.
const maxViewCorners = 20_000

// needsStandIn reports whether the planner must take all of a node's SARA steps. Its agent may
// ask for that. One that knows only disks would count on neighbours for ground that they do not see.
func (m *machine) needsStandIn(i int) bool {
	if m.members[i].telemetry.StandIn {
		return true
	}
	if m.layout == m.layout.Plain() {
		return false
	}
	corners := 0
	for k := range m.layout.Near(i) {
		corners += m.layout.Sight(i, k).Corners()
	}
	if m.members[i].telemetry.Footprints {
		return corners > maxViewCorners
	}
	return corners > 0 || m.layout.PositionError(i) > 0
}

// standIn takes a node's step of this exchange.
func (m *machine) standIn(i int) {
	mem := &m.members[i]
	if mem.delegated && m.step.number == 1 {
		m.introduce(i)
	}
	m.understudy.Begin(saranode.SetupOf(mem.node.ID, &mem.telemetry, &mem.begin, m.horizon()))
	m.understudy.Resume(m.step.number, mem.state)
	m.heard = mem.gather(m.heard[:0], m.states, m.states[i].Radius)
	mem.state = m.understudy.Step(m.step.number, m.heard)
	m.round.StoodIn++
	// An agent that cannot adopt this state might go on from one that its neighbours never heard.
	mem.delegated = mem.delegated || !mem.telemetry.CatchesUp

	m.link.lossy = m.link.lossy || mem.awaited
	if mem.awaited && m.step.answered > 0 { // if all are silent, the fault is hardly this node's
		if mem.missed++; mem.missed == maxMissed {
			m.note(history.NodeLate, i, fmt.Sprintf("missed %d exchanges in a row; the planner takes its SARA steps until it answers one", maxMissed))
		}
	}
}
