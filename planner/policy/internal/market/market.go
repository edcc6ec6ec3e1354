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
	Smallest, Offered geom.Metres // Offered is zero if it has nothing to sell, and else at least Smallest
	Floor             geom.Metres // unless zero, the node stays awake with at least this radius
	Model             energy.Model
	Price             float64 // of one mAh a day
}

// cost returns the price of being awake at a radius rather than asleep.
func (s *Seller) cost(radius geom.Metres) float64 {
	if radius == 0 {
		return 0
	}
	return s.Price * s.extraDraw(radius)
}

// extraDraw returns how much more the seller draws at a radius than asleep. Being
// awake is never quite free, even if the model says that sleep draws more.
func (s *Seller) extraDraw(radius geom.Metres) float64 {
	return float64(max(s.Model.Draw(radius)-s.Model.Sleep, 1e-9))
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

	layout   *cells.Layout
	views    []view
	order    []int   // the living sellers, shuffled
	next     int     // place in order
	own      *trader // works on Radii itself
	schedule *schedule
}

// Open starts a round's search from the given radii, which it modifies. At
// least one seller must offer something.
func (m *Market) Open(layout *cells.Layout, sellers []Seller, radii []geom.Metres, rng *rand.Rand) {
	m.Sellers, m.Radii, m.order, m.next = sellers, radii, m.order[:0], 0
	if layout != m.layout {
		m.layout, m.views, m.own, m.schedule = layout, make([]view, len(sellers)), m.newTrader(), m.newSchedule()
	}
	m.own.radii, m.schedule.rng, m.schedule.luck = radii, rng, nil
	var draws *drawTable
	for i := range sellers {
		s, v := &sellers[i], &m.views[i]
		if s.Offered == 0 {
			continue
		}
		if v.reach != s.Offered {
			v.build(layout, i, s.Offered)
		}
		draws = drawsOf(s, v.draws, draws)
		v.draws, m.order = draws, append(m.order, i)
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

// Buy gives sellers turns until the covered ground has grown by this much, or
// each has had one.
func (m *Market) Buy(ground geom.SquareMetres) {
	for n := 0; n < len(m.order) && ground > 0; n++ {
		i := m.nextSeller()
		if b := m.own.bestMove(i, anyLoss); b.ground > 0 {
			m.Radii[i], ground = b.radius, ground-geom.SquareMetres(b.ground)
		}
	}
}

// Sell is like Buy, but gives up no more than this much ground. It stops when
// less than a tenth is left.
func (m *Market) Sell(ground geom.SquareMetres) {
	for n, enough := 0, ground/10; n < len(m.order) && ground > enough; n++ {
		if i := m.nextSeller(); m.Radii[i] > 0 {
			if b := m.own.bestMove(i, float64(ground)); b.radius < m.Radii[i] {
				m.Radii[i], ground = b.radius, ground+geom.SquareMetres(b.ground)
			}
		}
	}
}
