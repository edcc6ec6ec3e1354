// Package market searches for cheap radii. Energy has a price at each node, and
// covered ground has one value everywhere. Each node in turn takes the radius
// that maximises
//
//	value * ground that only it covers - price * draw
//
// which can only raise the same sum for the whole field. The ground is estimated,
// so callers must measure the result themselves; only [Market.Fill] is exact.
package market

import (
	"math"
	"math/rand/v2"
	"slices"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/internal/cells"
)

// Seller is a node's radius limits and energy price for one round.
type Seller struct {
	Smallest, Offered geom.Metres // Offered is zero if it has nothing to sell
	Floor             geom.Metres // unless zero, the node stays awake with at least this radius
	Model             energy.Model
	Price             float64 // of one mAh a day
}

// cost returns the price of being awake at a radius rather than asleep. Being
// awake is never quite free, even if the model says that sleep draws more.
func (s *Seller) cost(radius geom.Metres) float64 {
	if radius == 0 {
		return 0
	}
	return s.Price * float64(max(s.Model.Draw(radius)-s.Model.Sleep, 1e-9))
}

// ringWidth returns the width of the seller's rings.
func (s *Seller) ringWidth() geom.Metres { return s.Offered / rings }

// minRadius returns the smallest radius worth trying while awake.
func (s *Seller) minRadius() geom.Metres { return max(s.Smallest, s.Floor, s.ringWidth()) }

// A Market holds the search's state. The zero value is ready for [Market.Open].
type Market struct {
	Sellers     []Seller
	Radii       []geom.Metres
	GroundValue float64 // of one m²

	layout  *cells.Layout
	views   []view
	rng     *rand.Rand
	order   []int // the living sellers, shuffled
	next    int   // place in order
	profile profile
	undo    []change
}

// Open starts a round's search from the given radii, which it modifies. At
// least one seller must offer something.
func (m *Market) Open(layout *cells.Layout, sellers []Seller, radii []geom.Metres, rng *rand.Rand) {
	if layout != m.layout {
		m.layout, m.views = layout, make([]view, len(sellers))
	}
	m.Sellers, m.Radii, m.rng, m.order, m.next = sellers, radii, rng, m.order[:0], 0
	for i, s := range sellers {
		if s.Offered == 0 {
			continue
		}
		if m.views[i].reach != s.Offered {
			m.views[i].build(layout, i, s.Offered)
		}
		m.order = append(m.order, i)
	}
	rng.Shuffle(len(m.order), func(a, b int) { m.order[a], m.order[b] = m.order[b], m.order[a] })
}

// BreakEven returns the value of ground at which half of the sellers would profit
// from their offer if they had no neighbours. It is the search's starting value.
func (m *Market) BreakEven() float64 {
	var rates []float64
	for _, i := range m.order {
		s := &m.Sellers[i]
		rates = append(rates, s.cost(s.Offered)/(math.Pi*float64(s.Offered*s.Offered)))
	}
	slices.Sort(rates)
	return rates[len(rates)/2]
}

// nextSeller returns the next seller, in round-robin order.
func (m *Market) nextSeller() int {
	m.next = (m.next + 1) % len(m.order)
	return m.order[m.next]
}

// Settle gives every seller one turn.
func (m *Market) Settle() {
	for range m.order {
		i := m.nextSeller()
		m.Radii[i] = m.bestMove(i).radius
	}
}

// Buy gives sellers turns until the covered ground has grown by this much, or
// each has had one.
func (m *Market) Buy(ground geom.SquareMetres) {
	for n := 0; n < len(m.order) && ground > 0; n++ {
		i := m.nextSeller()
		if b := m.bestMove(i); b.ground > 0 {
			m.Radii[i], ground = b.radius, ground-geom.SquareMetres(b.ground)
		}
	}
}

// Sell is like Buy, but gives up no more than this much ground. It stops when
// less than a tenth is left.
func (m *Market) Sell(ground geom.SquareMetres) {
	for n, enough := 0, ground/10; n < len(m.order) && ground > enough; n++ {
		if i := m.nextSeller(); m.Radii[i] > 0 {
			if b := m.bestMoveWithin(i, float64(ground)); b.radius < m.Radii[i] {
				m.Radii[i], ground = b.radius, ground+geom.SquareMetres(b.ground)
			}
		}
	}
}

// move is a new radius for one node, with the change in ground and profit.
type move struct {
	radius         geom.Metres
	ground, profit float64
}

// bestMove returns node i's most profitable move while the others stay as they are.
func (m *Market) bestMove(i int) move { return m.bestMoveWithin(i, math.Inf(1)) }

// bestMoveWithin is bestMove among the moves that uncover no more than this many m².
func (m *Market) bestMoveWithin(i int, maxLoss float64) move {
	s, current := &m.Sellers[i], m.Radii[i]
	ringWidth, smallest, outermost := s.ringWidth(), s.minRadius(), m.outermost(s)
	if outermost == 0 && current == 0 {
		return move{}
	}
	p := &m.profile
	outermost = min(max(outermost, int(max(current, smallest)/ringWidth)+1), rings)
	m.views[i].measure(p, outermost, m.Radii)

	groundNow := p.at(current, ringWidth)
	profitNow := m.GroundValue*groundNow - s.cost(current)
	best := move{radius: current}
	try := func(radius geom.Metres, ground float64) {
		if gain := m.GroundValue*ground - s.cost(radius) - profitNow; gain > best.profit && groundNow-ground <= maxLoss {
			best = move{radius, ground - groundNow, gain}
		}
	}
	if s.Floor == 0 {
		try(0, 0)
	}
	try(smallest, p.at(smallest, ringWidth))
	for ring := int(smallest/ringWidth) + 1; ring <= outermost; ring++ {
		try(geom.Metres(ring)*ringWidth, p[ring])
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
