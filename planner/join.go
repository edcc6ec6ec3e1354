package planner

import (
	"cmp"
	"slices"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/field/sara"
	"saraband/wire"
)

// maxNewcomers bounds the nodes that join in one round.
const maxNewcomers = 1000

// hearUnlisted lets a node that the run does not list join its next round.
func (m *machine) hearUnlisted(id field.NodeID, s *wire.Status) {
	r := s.Reading
	if !m.cfg.Open || !s.Online || r == nil || r.Fault != "" || len(m.newcomers) >= maxNewcomers ||
		slices.ContainsFunc(m.newcomers, func(n field.Node) bool { return n.ID == id }) {
		return
	}
	n := field.Node{
		ID: id, Position: r.Point, Class: field.Adjustable,
		// A node cannot declare itself wider than the widest node of the field.
		MinRadius: s.MinRadius, MaxRadius: min(s.MaxRadius, m.widest),
		Charge: r.Charge, Capacity: max(r.Capacity, r.Charge), Model: s.Model, Beams: s.Aim.Beams,
	}
	if n.MinRadius == n.MaxRadius {
		n.Class = field.Fixed
	}
	absurd := m.cfg.External && r.Absurdity(m.anyNode(), m.cfg.Run.Area) != ""
	if n.MaxRadius == 0 || n.MinRadius > n.MaxRadius || absurd {
		return
	}
	m.newcomers = append(m.newcomers, n)
	if m.realTime && m.phase <= pinging {
		m.requestRound(bunched)
	}
}

// anyNode stands in for a newcomer, whose figures can be judged only by the area and each other.
func (m *machine) anyNode() *field.Node { return &field.Node{Position: m.cfg.Run.Area[0][0]} }

// enrol adds members, and keeps them and every slice that is indexed by member
// sorted by id. Call it only between rounds.
func (m *machine) enrol(nodes []field.Node) {
	if len(nodes) == 0 {
		return
	}
	m.members = slices.Grow(m.members, len(nodes))
	for _, n := range nodes {
		m.members, m.widest = append(m.members, newMember(n)), max(m.widest, n.MaxRadius)
	}
	slices.SortFunc(m.members, func(a, b member) int { return cmp.Compare(a.node.ID, b.node.ID) })

	count := len(m.members)
	index, rows := make(map[field.NodeID]int, count), make([]history.NodeRound, count)
	for i := range m.members {
		id := m.members[i].node.ID
		if was, ok := m.index[id]; ok {
			rows[i] = m.round.Nodes[was]
		}
		index[id] = i
	}
	m.index, m.round.Nodes, m.layout = index, rows, nil
	m.states = make([]sara.State, count)
	m.offered, m.plan, m.confirmed = make([]geom.Metres, count), make([]geom.Metres, count), make([]geom.Metres, count)
}
