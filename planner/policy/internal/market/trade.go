package market

import (
	"math"
	"slices"

	"saraband/field/geom"
)

// change is a move that a trade may have to take back.
type change struct {
	node int
	from geom.Metres
}

// Trade tries, for this share of the sellers, a move that does not pay by
// itself: one node wakes or sleeps, and its neighbours answer. It keeps the
// trades that pay as a whole.
func (m *Market) Trade(share float64) {
	for range int(math.Ceil(share * float64(len(m.order)))) {
		i := m.turn()
		if m.Radii[i] > 0 {
			m.trade(i, 0)
		} else if radius := m.opening(i); radius > 0 {
			m.trade(i, radius)
		}
	}
}

// opening draws a radius for a sleeping node to wake at, or zero if that could
// not pay. Among neighbours a radius ends at about half of what it would alone.
func (m *Market) opening(i int) geom.Metres {
	s := &m.Sellers[i]
	outermost := m.outermost(s)
	radius := max(geom.Metres(float64(outermost)*(0.35+0.3*m.rng.Float64()))*s.width(), s.least())
	if outermost == 0 || m.alone(s, radius) <= 0 {
		return 0
	}
	return radius
}

// trade switches node i on at the given radius, or off.
func (m *Market) trade(i int, to geom.Metres) {
	s, v := &m.Sellers[i], &m.views[i]
	span := max(m.Radii[i], to)
	v.measure(&m.profile, min(int(span/s.width())+1, rings), m.Radii)
	profit := m.Worth*m.profile.at(span, s.width()) - s.cost(span)
	if to == 0 {
		profit = -profit
	}
	m.undo, m.Radii[i] = append(m.undo[:0], change{i, m.Radii[i]}), to

	// Those that overlap it answer, and so do sleepers that could take its place.
	for k := range v.near {
		j, distance := int(v.near[k].node), geom.Metres(v.near[k].distance)
		if r := m.Radii[j]; distance < span+r && (r > 0 || to == 0 && m.Sellers[j].Offered > 0) {
			profit += m.answer(j)
		}
	}
	if len(m.undo) > 1 {
		profit += m.answer(i)
	}
	// If the trade nearly pays, those that moved try again, as the others have.
	if profit > -s.cost(span)/20 {
		for _, c := range m.undo[1:] {
			profit += m.answer(c.node)
		}
	}
	if profit <= 0 {
		for _, c := range slices.Backward(m.undo) {
			m.Radii[c.node] = c.from
		}
	}
}

// answer makes node i's best move, and returns the profit.
func (m *Market) answer(i int) float64 {
	b := m.best(i)
	if b.radius != m.Radii[i] {
		m.undo = append(m.undo, change{i, m.Radii[i]})
		m.Radii[i] = b.radius
	}
	return b.profit
}
