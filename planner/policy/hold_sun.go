package policy

import (
	"math"

	"saraband/field/energy"
)

const (
	// lookAhead reaches past the next winter from any day.
	lookAhead = 365 * energy.Day
	// freeDiscount is the share of the usual price that energy costs if it would be spilled.
	freeDiscount = 0.01
	// scarcityExponent is the part of priceExponent that goes by a node's means and not by its
	// charge. Less suits equal panels, and more suits mixed ones; from 0 to 3 the least panel moves by 6%.
	scarcityExponent = 2
)

// outlook is what the sun means for each node in one round.
type outlook struct {
	means []float64 // the steady draw that it could keep up for a year, over the field's mean
	free  []bool    // it can be awake at its offer on energy that it would otherwise spill
}

func (h *hold) lookAhead(f *Field) {
	h.means = h.means[:0]
	var hourly, daily energy.Harvest // most nodes share their rates, so those are averaged once
	var sum float64
	for i, n := range f.Nodes {
		sun, until := f.Harvests[i], f.Start+lookAhead
		if !sun.IsZero() && (hourly.IsZero() || &sun.Rates[0] != &hourly.Rates[0]) {
			hourly, daily = sun, sun.Between(f.Start, until, int(lookAhead/energy.Day))
		}
		if !hourly.IsZero() && !hourly.Repeats {
			until = max(min(until, hourly.End()), f.Start+h.Interval)
		}
		// Spilling is left out here, since the price of charge sees to it.
		means := float64(daily.With(sun.Panel).Sustains(n.Charge, energy.MilliampHours(math.Inf(1)), f.Start, until))
		h.means, sum = append(h.means, means), sum+means
		h.free[i] = n.Offered > 0 && !sun.IsZero() && h.wouldSpill(f, i)
	}
	for i := range h.means {
		h.means[i] /= max(sum/float64(len(h.means)), 1e-9)
	}
}

// wouldSpill reports whether a node is as well off a day after this round if it works as if it sleeps.
func (h *hold) wouldSpill(f *Field, i int) bool {
	n, end := &f.Nodes[i], f.Start+h.Interval
	after := func(draw energy.Draw) energy.MilliampHours {
		b := energy.Balance{Charge: n.Charge}.After(energy.Use{From: f.Start, To: end, Draw: draw}, f.Harvests[i], n.Capacity)
		return b.After(energy.Use{From: end, To: end + energy.Day, Draw: n.Model.Sleep}, f.Harvests[i], n.Capacity).Charge
	}
	return after(n.Model.Draw(n.Offered)) >= after(n.Model.Sleep)
}

// sunPrice is a node's energy price in a field that harvests. The fullest batteries work first,
// so that none spills while another is low. Those with the least to come before spring work last.
func (h *hold) sunPrice(f *Field, i int) float64 {
	n := &f.Nodes[i]
	share := float64(n.Charge / max(n.Capacity, n.Charge, 1e-9))
	price := math.Pow(share+chargeOffset, scarcityExponent-priceExponent) * math.Pow(h.means[i]+chargeOffset, -scarcityExponent)
	if h.free[i] {
		return price * freeDiscount
	}
	return price
}
