package planner

import (
	"saraband/internal/saranode"
	"saraband/wire"
)

// maxViewCorners keeps the views in a begin message well within a broker's 1 MiB.
const maxViewCorners = 20_000

// needsStandIn reports whether the planner must take a node's SARA steps for it. Its agent may
// ask for that, or answer no begin. One that knows only disks would count on neighbours for ground
// that they do not see.
func (m *machine) needsStandIn(i int) bool {
	if mem := &m.members[i]; mem.telemetry.StandIn || mem.ignoresBegin {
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

// standIn takes a node's step of this exchange, with the code and the inputs that its agent
// would have had. The result is therefore the same.
func (m *machine) standIn(i int) {
	mem := &m.members[i]
	b, t := &mem.begin, &mem.telemetry
	if mem.standIn == nil {
		m.introduce(i)
		mem.standIn = new(saranode.Node)
		mem.standIn.Begin(saranode.Setup{
			Params: b.Params, Seed: saranode.Seed(b.Seed, m.round.Number, string(mem.node.ID)),
			Smallest: t.MinRadius, Offered: t.Offered, Charge: t.Charge, Model: t.Model.Resting(m.horizon()),
			PositionError: b.PositionError, Area: b.Area, Peers: b.Peers, Views: b.Views,
		})
	}
	b.Heard = mem.gather(b.Heard[:0], m.states, m.states[i].Radius)
	mem.state = mem.standIn.Step(m.step.number, b.Heard)
	if m.step.number == 1 && mem.ignoresBegin && !t.StandIn {
		// Its begin may only have been lost. Nobody waits for this one, but an answer
		// gives the agent its steps back from the next round on.
		b.Header = m.header(mem)
		m.post(i, wire.Clone(b))
	}
}
