package energy

import (
	"iter"
	"math"
	"time"
)

// Watts is the peak power of a solar panel, at 1,000 W/m².
type Watts float64

// A Harvest is the charge that reaches a battery over field time, in equal steps.
// The zero value is a node that has no panel.
type Harvest struct {
	Start time.Duration // of the first step; it may be negative
	Step  time.Duration
	// Rates are for each watt of panel. Outside them there is no harvest, unless they
	// repeat. They are never changed, so copies share them.
	Rates   []Draw
	Repeats bool
	Panel   Watts
}

// IsZero reports whether nothing is ever harvested.
func (h Harvest) IsZero() bool { return len(h.Rates) == 0 || h.Panel == 0 }

// With returns the harvest of a panel under the same sun.
func (h Harvest) With(panel Watts) Harvest {
	h.Panel = panel
	return h
}

// End returns the field time at which the rates run out, unless they repeat.
func (h Harvest) End() time.Duration { return h.Start + time.Duration(len(h.Rates))*h.Step }

// index returns the number of the step that holds a time, which may be outside the rates.
func (h Harvest) index(at time.Duration) int {
	if at < h.Start {
		return int((at - h.Start - h.Step + 1) / h.Step)
	}
	return int((at - h.Start) / h.Step)
}

func (h Harvest) rate(k int) Draw {
	n := len(h.Rates)
	if h.Repeats {
		k = (k%n + n) % n
	}
	if k < 0 || k >= n {
		return 0
	}
	return h.Rates[k]
}

// steps yields the length and the rate of each step between two times.
func (h Harvest) steps(from, to time.Duration) iter.Seq2[time.Duration, Draw] {
	return func(yield func(time.Duration, Draw) bool) {
		for at, k := from, h.index(from); at < to; k++ {
			next := min(h.Start+time.Duration(k+1)*h.Step, to)
			if !yield(next-at, h.rate(k)*Draw(h.Panel)) {
				return
			}
			at = next
		}
	}
}

// Between returns the steps that lie between two times. If that would be more than limit steps,
// it averages them into fewer.
func (h Harvest) Between(from, to time.Duration, limit int) Harvest {
	first := h.index(from)
	count := h.index(max(to-1, from)) - first + 1
	merged := (count + limit - 1) / limit
	part := Harvest{Start: h.Start + time.Duration(first)*h.Step, Step: h.Step * time.Duration(merged), Panel: h.Panel}
	if merged == 1 && first >= 0 && first+count <= len(h.Rates) {
		part.Rates = h.Rates[first : first+count]
		return part
	}
	part.Rates = make([]Draw, (count+merged-1)/merged)
	for k := range len(part.Rates) * merged {
		part.Rates[k/merged] += h.rate(first+k) / Draw(merged)
	}
	return part
}

// Sustains returns the largest steady draw that never empties a battery between two times.
func (h Harvest) Sustains(charge, capacity MilliampHours, from, to time.Duration) Draw {
	draw := h.lowestMean(charge, from, to)
	if h.IsZero() || draw.Over(to-from) <= capacity {
		return draw
	}
	// A full battery spills, so each stretch must also be met from a full one.
	for length := range h.steps(from, to) {
		if from += length; from < to {
			draw = min(draw, h.lowestMean(max(capacity, charge), from, to))
		}
	}
	return draw
}

// lowestMean is Sustains for a battery that is never full.
func (h Harvest) lowestMean(charge MilliampHours, from, to time.Duration) Draw {
	if h.IsZero() {
		return Draw(float64(charge) / Days(to-from))
	}
	lowest, passed := math.Inf(1), time.Duration(0)
	for length, rate := range h.steps(from, to) {
		charge, passed = charge+rate.Over(length), passed+length
		lowest = min(lowest, float64(charge)/Days(passed))
	}
	return Draw(lowest)
}
