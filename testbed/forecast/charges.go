package forecast

import (
	"math"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
)

const (
	// maxReadings bounds what is kept of each node. Beyond it, every other reading is dropped.
	maxReadings = 256
	// nearlyFull is the share of its capacity above which a battery may have been spilling its harvest.
	nearlyFull = 0.98
	// A rise of minSwap of the capacity, or more on a noisy gauge, is taken for a swap that nobody
	// announced. A fall must be larger, since a coarse gauge falls in steps.
	minSwap, minFall = 0.03, 0.25
)

// A reading is a reported charge, beside the totals that should explain it. All are in mAh.
type reading struct {
	charge, used, sun float64
	battery           int // readings of different batteries cannot be compared
}

// A chargeLog follows one node's reported charges and its model's use.
type chargeLog struct {
	harvest energy.Harvest // from the weather file, or without one a steady 1 mAh a day for each watt
	// yield is what is believed beforehand of the real harvest over that one.
	yield Factor
	blind bool // there is no weather file

	readings []reading
	reports  int // how many charges the node has reported
	thinned  int // how often readings has been halved; it keeps one report in 2^thinned

	reading                   // the totals so far
	last    history.NodeRound // the node's latest row
	at      time.Duration     // the start of that row's round
}

func newChargeLog(n *field.Node, sun energy.Harvest) chargeLog {
	if len(sun.Rates) == 0 {
		const anyPanel = 1000 // mAh a day for each watt
		return chargeLog{harvest: energy.Harvest{Step: energy.Day, Rates: []energy.Draw{1}, Repeats: true, Panel: n.Panel}, yield: Factor{0, anyPanel}, blind: true}
	}
	return chargeLog{harvest: sun.With(n.Panel), yield: Factor{1, 0.5}}
}

// observe takes a node's row of the round that starts at a field time.
func (l *chargeLog) observe(n *field.Node, at time.Duration, row *history.NodeRound, reported bool) {
	if last := &l.last; last.Node != "" && (reported || l.reports > 0) {
		use := n.Model.Use(l.at, at, energy.Duty{
			Radius: last.Radius, Messages: last.Messages, Dormant: last.Dormant, Wakes: last.Dormant && row.Messages > 0,
		})
		l.used += float64(use.Total())
		l.sun += float64(energy.Balance{}.After(use, l.harvest, field.MaxCharge).Harvested)
	}
	l.last, l.at = *row, at
	if l.blind && l.sun > 0 {
		l.yield.Value = float64(row.Books.Harvested) / l.sun
	}
	if reported {
		l.reports++
	}
	// Nothing is known of a lost node's use, and a battery at either end hides what flows.
	if row.State == history.Lost || row.Charge == 0 || n.Panel > 0 && row.Charge >= nearlyFull*n.Capacity {
		l.battery++
		return
	}
	if !reported || (l.reports-1)%(1<<l.thinned) != 0 {
		return
	}
	l.charge = float64(row.Charge)
	if l.readings = append(l.readings, l.reading); len(l.readings) > maxReadings {
		for i := 0; 2*i <= maxReadings; i++ {
			l.readings[i] = l.readings[2*i]
		}
		l.readings, l.thinned = l.readings[:maxReadings/2+1], l.thinned+1
	}
}

// stretches returns the runs of readings over which one battery was read, without the gauge's glitches.
func (l *chargeLog) stretches(capacity energy.MilliampHours) (all [][]reading) {
	// surprise is how far the charge rose beyond what the model says.
	surprise := func(a, b reading) float64 { return b.charge - a.charge + b.used - a.used - l.yield.Value*(b.sun-a.sun) }
	sizes := []float64{0}
	for i := 1; i < len(l.readings); i++ {
		sizes = append(sizes, math.Abs(surprise(l.readings[i-1], l.readings[i])))
	}
	const medians = 7 // nearly five standard deviations
	limit := max(minSwap*float64(capacity), medians*median(sizes))
	var stretch []reading
	for i, r := range l.readings {
		if len(stretch) > 0 {
			before := stretch[len(stretch)-1]
			step, back := surprise(before, r), 0.0
			if i+1 < len(l.readings) {
				back = surprise(r, l.readings[i+1])
			}
			if math.Abs(step) > limit && math.Abs(step+back) < math.Abs(step)/2 && r.battery == before.battery {
				continue
			}
			used := r.used - before.used
			if r.battery != before.battery || step > limit+used || -step > max(limit, minFall*float64(capacity))+used {
				all, stretch = append(all, stretch), nil
			}
		}
		stretch = append(stretch, r)
	}
	return append(all, stretch)
}

// median returns the lower median of one or more values, which it sorts.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[(len(values)-1)/2]
}
