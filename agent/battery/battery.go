// Package battery holds the sources from which an agent learns its charge.
package battery

import "saraband/field/energy"

// Level is the state of a battery.
type Level struct {
	Charge, Capacity energy.MilliampHours
	// Measured is true if Charge comes from a fuel gauge or a coulomb counter.
	Measured bool
}

// A Battery powers a node.
type Battery interface {
	// Level reads the battery. An error does not mean that it is empty.
	Level() (Level, error)

	// Spend tells the battery what the energy model says the node has used
	// since the last call. A battery that measures its charge ignores that.
	Spend(energy.MilliampHours)

	// Assume sets the level at which a run starts or resumes. A battery that measures its charge
	// ignores that too.
	Assume(Level)
}

// A Resetter is a measured battery that must be told of a recharge, like a [Counter].
type Resetter interface {
	Reset(energy.MilliampHours) error
}

// Modelled is a battery whose charge follows the energy model.
type Modelled struct{ level Level }

// NewModelled returns a modelled battery that starts at the given level.
func NewModelled(start Level) *Modelled { return &Modelled{start} }

// Level implements [Battery].
func (m *Modelled) Level() (Level, error) { return m.level, nil }

// Assume implements [Battery].
func (m *Modelled) Assume(level Level) { m.level = level }

// Spend implements [Battery].
func (m *Modelled) Spend(used energy.MilliampHours) { m.level.Charge = max(m.level.Charge-used, 0) }

// measuring provides the methods of [Battery] that do nothing on a measured battery.
type measuring struct{}

// Spend implements [Battery], and does nothing.
func (measuring) Spend(energy.MilliampHours) {}

// Assume implements [Battery], and does nothing.
func (measuring) Assume(Level) {}

// Milliamps is a current, positive out of the battery.
type Milliamps float64

// A Meter measures what a node draws.
type Meter interface {
	Current() (Milliamps, error)
}
