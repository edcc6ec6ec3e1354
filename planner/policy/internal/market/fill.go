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
	f := filler{Market: m, gauge: m.layout.Gauge(), given: given, both: make([]geom.Metres, len(given))}
	for i, r := range m.Radii {
		f.set(i, r)
	}
	f.widen()
	f.trim(keep)
}

type filler struct {
	*Market
	gauge *cells.Gauge
	given []geom.Metres
	both  []geom.Metres // the larger of a node's given radius and its own
}

func (f *filler) set(i int, radius geom.Metres) {
	f.Radii[i], f.both[i] = radius, max(radius, f.given[i])
}

// reachesHole reports whether there is a hole within node i's offer.
func (f *filler) reachesHole(i int) bool {
	offered := f.Sellers[i].Offered
	return offered > f.both[i] && f.gauge.Least(i, offered, f.both) > f.both[i]
}

// widen gives every node the same small budget to cover the holes in its
// reach, and doubles it repeatedly. Each hole thus goes to a cheap node.
func (f *filler) widen() {
	var candidates []int
	spent, budget := make([]float64, len(f.Sellers)), math.Inf(1)
	for i := range f.Sellers {
		if s := &f.Sellers[i]; f.reachesHole(i) {
			candidates = append(candidates, i)
			spent[i], budget = s.cost(f.Radii[i]), min(budget, s.cost(s.Offered)/100)
		}
	}
	for ; len(candidates) > 0; budget *= 2 {
		candidates = slices.DeleteFunc(candidates, func(i int) (done bool) {
			s := &f.Sellers[i]
			within := s.affordable(spent[i] + budget)
			if within <= f.both[i] {
				return false
			}
			if need := f.gauge.Least(i, within, f.both); need > f.both[i] {
				f.set(i, max(need, s.Smallest))
			}
			return within == s.Offered || !f.reachesHole(i)
		})
	}
}

// trim shrinks the radii that other nodes have made redundant, the costliest first.
func (f *filler) trim(keep []geom.Metres) {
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
