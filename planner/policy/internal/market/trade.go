package market

import (
	"math"
	"slices"

	"saraband/field/geom"
)

// change is a move that a trade may have to undo.
type change struct {
	node int
	from geom.Metres
}

// Trade tries, for this share of the sellers, a move that does not pay by
// itself: one node wakes or sleeps, and its neighbours respond. It keeps the
// trades that pay as a whole.
func (m *Market) Trade(share float64) {
	for range int(math.Ceil(share * float64(len(m.order)))) {
		i := m.nextSeller()
		if m.Radii[i] > 0 {
			m.trade(i, 0)
		} else if radius := m.wakeRadius(i); radius > 0 {
			m.trade(i, radius)
		}
	}
}

// wakeRadius picks a random radius for a sleeping node to wake at, or zero if that could
// not pay. Among neighbours a radius ends at about half of what it would alone.
func (m *Market) wakeRadius(i int) geom.Metres {
	s := &m.Sellers[i]
	outermost := m.outermost(s)
	radius := max(geom.Metres(float64(outermost)*(0.35+0.3*m.rng.Float64()))*s.ringWidth(), s.minRadius())
	if outermost == 0 || m.profitAlone(s, radius) <= 0 {
		return 0
	}
	return radius
}

// trade switches node i on at the given radius, or off.
func (m *Market) trade(i int, to geom.Metres) {
	s, v := &m.Sellers[i], &m.views[i]
	span := max(m.Radii[i], to)
	v.measure(&m.profile, min(int(span/s.ringWidth())+1, rings), m.Radii)
	profit := m.GroundValue*m.profile.at(span, s.ringWidth()) - s.cost(span)
	if to == 0 {
		profit = -profit
	}
	m.undo, m.Radii[i] = append(m.undo[:0], change{i, m.Radii[i]}), to

	// The nodes that overlap it respond, and so do sleeping nodes that could take its place.
	for k := range v.near {
		j, distance := int(v.near[k].node), geom.Metres(v.near[k].distance)
		if r := m.Radii[j]; distance < span+r && (r > 0 || to == 0 && m.Sellers[j].Offered > 0) {
			profit += m.respond(j)
		}
	}
	if len(m.undo) > 1 {
		profit += m.respond(i)
	}
	// If the trade nearly pays, let the nodes that moved respond to each other's moves.
	if profit > -s.cost(span)/20 {
		for _, c := range m.undo[1:] {
			profit += m.respond(c.node)
		}
	}
	if profit <= 0 {
		for _, c := range slices.Backward(m.undo) {
			m.Radii[c.node] = c.from
		}
	}
}

// respond makes node i's best move, and returns the profit.
func (m *Market) respond(i int) float64 {
	b := m.bestMove(i)
	if b.radius != m.Radii[i] {
		m.undo = append(m.undo, change{i, m.Radii[i]})
		m.Radii[i] = b.radius
	}
	return b.profit
}
