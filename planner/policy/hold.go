package policy

import (
	"math"
	"math/rand/v2"
	"slices"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/planner/policy/internal/market"
)

const (
	// A node's price is proportional to its remaining share of charge, raised to
	// minus this power. Values from 4 to 8 give lifetimes within 1% of each other.
	priceExponent = 6
	// chargeOffset is added to that share, to keep the price of an empty battery finite.
	chargeOffset = 0.01
	// tradeShare of the nodes try a trade in each round. Twice as many cost
	// nearly twice the time, and add about 2% to the lifetime.
	tradeShare = 0.5
	// sliverShare is the share of the coverable ground that is too fine for the
	// market's estimates. If the target needs it, it is filled exactly.
	sliverShare = 0.002
	// warmUpRounds is how many rounds' worth of search the first round gets.
	warmUpRounds = 30
)

// hold covers just the coverage target, as cheaply as it can, and so leaves holes
// on purpose. A node's energy price rises as its battery drains, which spreads the
// work so that the nodes die together. Each round's search starts from the
// last one's radii, so the rounds add up to one long search.
type hold struct {
	Settings
	groundValue float64 // of one m², after the last round; zero before the first
	log         coverageLog

	// These are valid during one Plan.
	market market.Market
	gauge  *Gauge
	outlook
	maxCoverage, goal float64 // shares of the area: what is offered, and what the market is to buy
}

func (h *hold) Observe(r *history.Round) {
	if len(r.Memo) == 1 {
		h.groundValue = r.Memo[0]
	}
	if h.MaxUnwatched > 0 {
		h.log.add(r, h.MaxUnwatched)
	}
}

func (h *hold) Plan(f *Field) []geom.Metres {
	radii := h.meetTarget(f)
	for i := range f.Harvests {
		if h.free[i] {
			radii[i] = f.Nodes[i].Offered
		}
	}
	return radii
}

func (h *hold) meetTarget(f *Field) []geom.Metres {
	h.free = append(h.free[:0], make([]bool, len(f.Harvests))...)
	if f.MaxCoverage == 0 || slices.Max(f.Offers()) == 0 {
		return make([]geom.Metres, len(f.Nodes))
	}
	m := h.open(f)
	m.GroundValue = h.groundValue
	if m.GroundValue == 0 {
		m.GroundValue = m.BreakEven()
		for range warmUpRounds {
			h.search()
		}
	}
	h.search()
	f.Memo = []float64{m.GroundValue}

	size := f.Layout.Area().Size()
	if h.goal < h.Target || !h.steer(size) {
		none := make([]geom.Metres, len(f.Nodes))
		m.Fill(none, none)
		return m.Radii
	}
	// Ground that has been uncovered since this time must be covered in this round.
	// All ground counts as covered at the start of the run.
	if cutoff := f.Start + h.Interval - h.MaxUnwatched; h.MaxUnwatched > 0 && cutoff > 0 {
		recent := h.log.since(f, cutoff)
		m.Fill(recent, slices.Clone(m.Radii))
		for i, r := range m.Radii {
			if r > recent[i] {
				m.Sellers[i].Floor = r
			}
		}
		h.steer(size) // gives up as much ground elsewhere
	}
	return m.Radii
}

// open starts the market from the last round's radii.
func (h *hold) open(f *Field) *market.Market {
	sellers, radii := h.market.Sellers[:0], make([]geom.Metres, len(f.Nodes))
	if f.Harvests != nil {
		h.lookAhead(f)
	}
	for i, n := range f.Nodes {
		start := float64(max(n.StartCharge, n.Charge, 1e-9))
		price := math.Pow(float64(n.Charge)/start+chargeOffset, -priceExponent) / start
		if f.Harvests != nil {
			price = h.sunPrice(f, i)
		}
		sellers = append(sellers, market.Seller{Smallest: n.Smallest, Offered: n.Offered, Model: n.Model, Price: price})
		if n.Radius > 0 {
			radii[i] = min(max(n.Radius, n.Smallest), n.Offered)
		}
	}
	h.gauge, h.maxCoverage, h.goal = f.Layout.Gauge(), f.MaxCoverage, min(h.Target, f.MaxCoverage*(1-sliverShare))
	h.market.Open(f.Layout.cells(), sellers, radii, rand.New(rand.NewPCG(uint64(h.Seed), uint64(f.Round))))
	return &h.market
}

// search improves the radii, and moves the value of ground towards that at which
// the market meets the goal by itself. The uncovered area is about inversely
// proportional to that value; going half way keeps the value from oscillating.
func (h *hold) search() {
	m := &h.market
	m.Search(tradeShare)
	uncoveredRatio := (h.maxCoverage - h.gauge.Coverage(m.Radii)) / (h.maxCoverage - h.goal)
	m.GroundValue = min(max(m.GroundValue*math.Sqrt(min(max(uncoveredRatio, 0.25), 4)), 1e-100), 1e100)
}

// steer brings the exact coverage to the goal or just above, by buying ground at
// a premium and selling it at a discount. It reports whether it succeeded.
func (h *hold) steer(size geom.SquareMetres) bool {
	const premium, maxPremium = 1.15, 1e6
	discounts := [...]float64{0.85, 0.6, 0.2, 0} // the last attempt gives any surplus away
	m := &h.market
	// Overshooting by this much costs about a thousandth of the energy.
	tolerance := geom.SquareMetres((h.maxCoverage-h.goal)/500) * size
	groundValue := m.GroundValue
	defer func() { m.GroundValue = groundValue }()

	var enough []geom.Metres // the latest radii that met the goal
	for sales, bid := 0, 1.0; bid < maxPremium; {
		surplus := geom.SquareMetres(h.gauge.Coverage(m.Radii)-h.goal) * size
		if surplus < 0 {
			bid = max(premium, bid*bid)
			m.GroundValue = groundValue * bid
			m.Buy(tolerance/2 - surplus)
			continue
		}
		if surplus <= tolerance || sales == len(discounts) {
			return true
		}
		m.GroundValue = groundValue * discounts[sales]
		enough, sales, bid = append(enough[:0], m.Radii...), sales+1, 1
		m.Sell(surplus - tolerance/2)
	}
	copy(m.Radii, enough)
	return enough != nil
}
