package market

import (
	"math"

	"saraband/field/geom"
)

// anyLoss puts no limit on the ground that a move uncovers.
const anyLoss = math.MaxFloat64

// move is a new radius for one node, with the change in ground and profit.
type move struct {
	radius         geom.Metres
	ground, profit float64
}

// bestMove returns node i's most profitable move while the others stay as they
// are, among the moves that uncover no more than this many m².
func (t *trader) bestMove(i int, maxLoss float64) move {
	s, current := &t.Sellers[i], t.radii[i]
	ringWidth, smallest, outermost := s.ringWidth(), s.minRadius(), t.outermost(s)
	if outermost == 0 && current == 0 {
		return move{}
	}
	outermost = min(max(outermost, int(max(current, smallest)/ringWidth)+1), rings)
	p, draws := t.measure(i, outermost), &t.views[i].draws.extra

	groundNow := p.at(current, ringWidth)
	profitNow := t.GroundValue*groundNow - s.cost(current)
	best := move{radius: current}
	try := func(radius geom.Metres, ground, cost float64) {
		if gain := t.GroundValue*ground - cost - profitNow; gain > best.profit && groundNow-ground <= maxLoss {
			best = move{radius, ground - groundNow, gain}
		}
	}
	if s.Floor == 0 {
		try(0, 0, 0)
	}
	try(smallest, p.at(smallest, ringWidth), s.cost(smallest))
	for ring := int(smallest/ringWidth) + 1; ring <= outermost; ring++ {
		try(geom.Metres(ring)*ringWidth, p[ring], s.Price*draws[ring])
	}
	return best
}

// profitAlone returns a seller's profit at a radius if no other node were near.
func (m *Market) profitAlone(s *Seller, radius geom.Metres) float64 {
	return m.GroundValue*math.Pi*float64(radius*radius) - s.cost(radius)
}

// outermost returns about the last ring that would pay if the seller were
// alone, or zero if no radius would. There is no need to look further out.
func (m *Market) outermost(s *Seller) int {
	const stride = 4
	ring, maxProfit := rings, m.profitAlone(s, s.Offered)
	for geom.Metres(ring)*s.ringWidth() > s.minRadius() {
		inner := m.profitAlone(s, max(geom.Metres(ring-stride)*s.ringWidth(), s.minRadius()))
		if inner <= maxProfit {
			break
		}
		ring, maxProfit = ring-stride, inner
	}
	if maxProfit <= 0 {
		return 0
	}
	return min(ring+stride, rings)
}
