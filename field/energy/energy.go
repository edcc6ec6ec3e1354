// Package energy models the cost of sensing and of sleep, the harvest of a solar panel, and the
// radius that a battery can afford.
package energy

import (
	"math"
	"time"

	"saraband/field/geom"
)

// MilliampHours is an amount of charge.
type MilliampHours float64

// Draw is a rate of discharge, in mAh a day.
type Draw float64

// Day is the unit of time of a [Draw].
const Day = 24 * time.Hour

// Days returns d as a number of days.
func Days(d time.Duration) float64 { return float64(d) / float64(Day) }

// Over returns the charge that the draw uses in the given time.
func (d Draw) Over(span time.Duration) MilliampHours {
	return MilliampHours(float64(d) * Days(span))
}

// Model is the consumption of one kind of device. Awake at radius r metres it
// draws A*r^C + B. No term is negative.
type Model struct {
	A          float64       `json:"a"` // mAh a day per metre^C
	B          Draw          `json:"b"`
	C          float64       `json:"c"`
	Sleep      Draw          `json:"sleep"`
	PerMessage MilliampHours `json:"per_message"` // for each one sent or received

	// A board with a Lead powers off while it sleeps, and then draws Off. Each time, it
	// takes Boot to start, and is up at its Sleep draw for Lead before its round.
	Off  Draw          `json:"off,omitempty"`
	Boot MilliampHours `json:"boot,omitempty"`
	Lead Seconds       `json:"lead_s,omitempty"`
}

// Seconds is a span of field time.
type Seconds float64

// Duration converts s.
func (s Seconds) Duration() time.Duration { return time.Duration(float64(s) * float64(time.Second)) }

// PowersOff reports whether the model has a draw for deep sleep.
func (m Model) PowersOff() bool { return m.Lead > 0 }

// Dormant returns the draw in deep sleep.
func (m Model) Dormant() Draw {
	if m.PowersOff() {
		return m.Off
	}
	return m.Sleep
}

// Wake returns what one return from deep sleep costs, beyond [Model.Dormant].
func (m Model) Wake() MilliampHours {
	return m.Boot + max(m.Sleep-m.Dormant(), 0).Over(m.Lead.Duration())
}

// Resting returns the model with Sleep as the mean draw of a sleeper that wakes once in a period.
func (m Model) Resting(period time.Duration) Model {
	if m.PowersOff() && period > 2*m.Lead.Duration() {
		m.Sleep = m.Off + Draw(float64(m.Wake())/Days(period))
	}
	m.Off, m.Boot, m.Lead = 0, 0, 0
	return m
}

// PaperCapacity is the battery of the SARA paper's experiments.
const PaperCapacity MilliampHours = 1840

// Paper returns the profile "paper". At 6 m it draws 1.5% of [PaperCapacity] a
// day, as in the paper. That 2% of this is constant is our own assumption.
func Paper() Model {
	const atSixMetres = 27.6
	return Model{A: atSixMetres * 0.98 / (6 * 6 * 6), B: atSixMetres * 0.02, C: 3}
}

// Draw returns the draw at a radius. Radius zero is sleep.
func (m Model) Draw(radius geom.Metres) Draw {
	r := float64(radius)
	switch {
	case r == 0:
		return m.Sleep
	case m.C == 3: // the usual law, and far cheaper than math.Pow
		return Draw(m.A*r*r*r) + m.B
	default:
		return Draw(m.A*math.Pow(r, m.C)) + m.B
	}
}

// Used returns the charge used by a time span at one radius, plus some messages.
func (m Model) Used(radius geom.Metres, span time.Duration, messages int) MilliampHours {
	return m.Use(0, span, Duty{Radius: radius, Messages: messages}).Total()
}

// Offer returns the largest radius in [smallest, largest] that charge can sustain
// for a whole interval. Zero means that the node is dead.
func (m Model) Offer(charge MilliampHours, interval time.Duration, smallest, largest geom.Metres) geom.Metres {
	return m.Affords(Draw(float64(charge)/Days(interval)), smallest, largest)
}

// Affords returns the largest radius in [smallest, largest] whose draw is within a budget, or zero.
func (m Model) Affords(budget Draw, smallest, largest geom.Metres) geom.Metres {
	switch {
	case m.Draw(largest) <= budget:
		return largest
	case m.Draw(smallest) > budget || m.B >= budget:
		return 0
	}
	r := geom.Metres(math.Pow(float64(budget-m.B)/m.A, 1/m.C))
	return min(max(r, smallest), largest)
}
