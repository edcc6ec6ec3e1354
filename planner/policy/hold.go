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
	// A node's price goes as this negative power of the share of its charge that is
	// left. Lifetimes are within 1% from 4 to 8.
	steepness = 6
	// reserve is added to that share, and keeps the price of a flat node finite.
	reserve = 0.01
	// tradeShare of the nodes try a trade in each round. Twice as many cost
	// nearly twice the time, and add about 2% to the lifetime.
	tradeShare = 0.5
	// slivers is the share of the coverable ground that is too fine for the
	// market's estimates. If the target needs it, it is filled exactly.
	slivers = 0.002
	// warmUps is how many rounds' worth of search the first round gets.
	warmUps = 30
)

// hold buys just the coverage target, as cheaply as it can, and so leaves holes
// on purpose. A node's energy grows dearer as it runs down, which spreads the
// work until the nodes run flat together. Each round's search starts from the
// last one's radii, so the rounds add up to one long search.
type hold struct {
	Settings
	worth float64 // of ground, after the last round; zero before the first
	log   watchLog

	// These last for one Plan.
	market    market.Market
	gauge     *Gauge
	most, aim float64 // shares of the area: what is offered, and what the market is to buy
}

func newHold(s Settings) Policy { return &hold{Settings: s} }

func (h *hold) Observe(r *history.Round) {
	if len(r.Memo) == 1 {
		h.worth = r.Memo[0]
	}
	if h.MaxUnwatched > 0 {
		h.log.add(r, h.MaxUnwatched)
	}
}

func (h *hold) Plan(f *Field) []geom.Metres {
	if f.MaxCoverage == 0 || slices.Max(f.Offers()) == 0 {
		return make([]geom.Metres, len(f.Nodes))
	}
	m := h.open(f)
	if m.Worth = h.worth; m.Worth == 0 {
		m.Worth = m.BreakEven()
		for range warmUps {
			h.search()
		}
	}
	h.search()
	f.Memo = []float64{m.Worth}

	size := f.Layout.Area().Size()
	if h.aim < h.Target || !h.steer(size) {
		none := make([]geom.Metres, len(f.Nodes))
		m.Fill(none, none)
		return m.Radii
	}
	// Ground that nobody has covered since this time cannot wait another round.
	// The run's start counts as a time when all was covered.
	if due := f.Start + h.Interval - h.MaxUnwatched; h.MaxUnwatched > 0 && due > 0 {
		lately := h.log.since(f, due)
		m.Fill(lately, slices.Clone(m.Radii))
		for i, r := range m.Radii {
			if r > lately[i] {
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
	for i, n := range f.Nodes {
		start := float64(max(n.StartCharge, n.Charge, 1e-9))
		price := math.Pow(float64(n.Charge)/start+reserve, -steepness) / start
		sellers = append(sellers, market.Seller{Smallest: n.Smallest, Offered: n.Offered, Model: n.Model, Price: price})
		if n.Radius > 0 {
			radii[i] = min(max(n.Radius, n.Smallest), n.Offered)
		}
	}
	h.gauge, h.most, h.aim = f.Layout.Gauge(), f.MaxCoverage, min(h.Target, f.MaxCoverage*(1-slivers))
	h.market.Open(f.Layout.cells(), sellers, radii, rand.New(rand.NewPCG(uint64(h.Seed), uint64(f.Round))))
	return &h.market
}

// search improves the radii, and moves the worth of ground towards that at
// which the market meets the aim by itself. What it leaves uncovered falls
// about as the worth rises; going half way keeps the worth from swinging.
func (h *hold) search() {
	m := &h.market
	m.Settle()
	m.Trade(tradeShare)
	tooOpen := (h.most - h.gauge.Coverage(m.Radii)) / (h.most - h.aim)
	m.Worth = min(max(m.Worth*math.Sqrt(min(max(tooOpen, 0.25), 4)), 1e-100), 1e100)
}

// steer brings the exact coverage to the aim or just above, by buying ground a
// little dear and selling it a little cheap. It reports whether it got there.
func (h *hold) steer(size geom.SquareMetres) bool {
	const premium, mostPremium = 1.15, 1e6
	discounts := [...]float64{0.85, 0.6, 0.2, 0} // in the end, any surplus is for free
	m := &h.market
	// Overshooting by this much costs about a thousandth of the energy.
	allowance := geom.SquareMetres((h.most-h.aim)/500) * size
	worth := m.Worth
	defer func() { m.Worth = worth }()

	var enough []geom.Metres // the latest radii that met the aim
	for sales, bid := 0, 1.0; bid < mostPremium; {
		surplus := geom.SquareMetres(h.gauge.Coverage(m.Radii)-h.aim) * size
		if surplus < 0 {
			bid = max(premium, bid*bid)
			m.Worth = worth * bid
			m.Buy(allowance/2 - surplus)
			continue
		}
		if surplus <= allowance || sales == len(discounts) {
			return true
		}
		m.Worth = worth * discounts[sales]
		enough, sales, bid = append(enough[:0], m.Radii...), sales+1, 1
		m.Sell(surplus - allowance/2)
	}
	copy(m.Radii, enough)
	return enough != nil
}
