package market

import (
	"cmp"
	"math"
	"slices"

	"saraband/field/geom"
	"saraband/internal/cells"
)

// Fill changes the radii so that they and the given ones together cover exactly
// all that is offered, cheaply. No radius ends below its entry in keep.
func (m *Market) Fill(given, keep []geom.Metres) {
	f := filling{Market: m, gauge: m.layout.Gauge(), given: given, both: make([]geom.Metres, len(given))}
	for i, r := range m.Radii {
		f.set(i, r)
	}
	f.widen()
	f.trim(keep)
}

type filling struct {
	*Market
	gauge *cells.Gauge
	given []geom.Metres
	both  []geom.Metres // the larger of a node's given radius and its own
}

func (f *filling) set(i int, radius geom.Metres) {
	f.Radii[i], f.both[i] = radius, max(radius, f.given[i])
}

// helps reports whether there is a hole within node i's offer.
func (f *filling) helps(i int) bool {
	offered := f.Sellers[i].Offered
	return offered > f.both[i] && f.gauge.Least(i, offered, f.both) > f.both[i]
}

// widen gives every node the same small budget to take on the holes in its
// reach, then twice that and so on. Each hole thus goes to a cheap node.
func (f *filling) widen() {
	var helpers []int
	spent, budget := make([]float64, len(f.Sellers)), math.Inf(1)
	for i := range f.Sellers {
		if s := &f.Sellers[i]; f.helps(i) {
			helpers = append(helpers, i)
			spent[i], budget = s.cost(f.Radii[i]), min(budget, s.cost(s.Offered)/100)
		}
	}
	for ; len(helpers) > 0; budget *= 2 {
		helpers = slices.DeleteFunc(helpers, func(i int) (done bool) {
			s := &f.Sellers[i]
			within := s.affordable(spent[i] + budget)
			if within <= f.both[i] {
				return false
			}
			if need := f.gauge.Least(i, within, f.both); need > f.both[i] {
				f.set(i, max(need, s.Smallest))
			}
			return within == s.Offered || !f.helps(i)
		})
	}
}

// trim lets the dearest nodes give back first what others have made needless.
func (f *filling) trim(keep []geom.Metres) {
	wide := slices.DeleteFunc(slices.Clone(f.order), func(i int) bool { return f.Radii[i] <= keep[i] })
	slices.SortStableFunc(wide, func(a, b int) int {
		return cmp.Compare(f.Sellers[b].cost(f.Radii[b]), f.Sellers[a].cost(f.Radii[a]))
	})
	for _, i := range wide {
		if need := f.gauge.Least(i, f.Radii[i], f.both); need > f.given[i] {
			f.set(i, max(need, keep[i], f.Sellers[i].Smallest))
		} else {
			f.set(i, keep[i])
		}
	}
}

// affordable returns about the largest radius that costs no more than budget.
func (s *Seller) affordable(budget float64) geom.Metres {
	low, high := s.Smallest, s.Offered
	switch {
	case s.cost(high) <= budget:
		return high
	case s.cost(low) > budget:
		return 0
	}
	for range 10 {
		if middle := (low + high) / 2; s.cost(middle) <= budget {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
