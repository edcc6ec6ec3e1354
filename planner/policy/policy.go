// Package policy holds the policies that choose each node's radius for a round.
//
// These run in the planner, from telemetry, and their plans reach the agents by
// the same apply step as SARA's. To add one, write a [Policy] and [Register] it.
package policy

import (
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// SARA is the default policy. It has no [Policy], because the agents compute it.
const SARA = "sara"

// Hold is the policy that covers only the coverage target.
const Hold = "hold"

// A Policy plans rounds. If it is also an [io.Closer], it is closed when its run ends or an order replaces it.
type Policy interface {
	// Plan returns a radius for each node, or else the run fails. A positive radius
	// is clamped to the node's range, from Smallest to Offered; any other means sleep.
	//
	// The result may depend only on the settings, the field and the rounds
	// observed, so that runs are reproducible. If a node then fails to confirm,
	// Plan is called again, with that node's Offered at zero.
	Plan(*Field) []geom.Metres
}

// An Observer is a policy that learns from earlier rounds.
type Observer interface {
	// Observe is called with each completed round, and must not retain it.
	Observe(*history.Round)
}

// A Fallible is a policy that can fail. A run of virtual agents then fails too. External
// agents get a plan that covers all that they can, and Plan is called again in the next round.
type Fallible interface {
	// Err returns why the last call of Plan gave no plan, or nil if it gave one.
	Err() error
}

// A Loaded is a policy whose code is not part of this program.
type Loaded interface {
	// Checksum identifies the code that the last call of Plan used, in one word. It is empty if there was none.
	Checksum() string
}

// Settings are those of a run that a policy may need.
type Settings struct {
	Seed     int64
	Interval time.Duration
	Target   float64 // share of the area
	// MaxUnwatched, unless zero, is the longest field time for which hold may
	// leave a coverable spot uncovered.
	MaxUnwatched time.Duration
	// Run is the run as it began, and must not be changed. The planner always gives one.
	Run *history.Run
	// Done is closed when the run is stopped. A policy that waits for something should then give up.
	Done <-chan struct{}
}

// Field is the state of the field at the start of a round.
type Field struct {
	Round       int
	Start       time.Duration // field time
	Layout      *Layout       // the same one for as long as no node moves
	Nodes       []Node        // in the layout's order
	MaxCoverage float64       // of the offered radii

	// Harvests is nil if no node has a panel, and else has what each node can expect:
	// from the weather file, or if its charge is measured, from its past.
	Harvests []energy.Harvest

	// Memo is state that Plan may set. It is stored with the round, so an
	// [Observer] gets it back, even in a resumed run.
	Memo []float64
}

// Node is what the planner knows of a node.
type Node struct {
	// Offered is zero if the node is dead or lost. On a fixed node it is
	// otherwise equal to Smallest.
	Smallest, Offered geom.Metres
	Radius            geom.Metres // in the round before
	Charge            energy.MilliampHours
	StartCharge       energy.MilliampHours // when it joined the run
	Capacity          energy.MilliampHours
	Model             energy.Model // on a board that powers off, Sleep is the mean with its boots

	ID       field.NodeID
	Beams    geom.Beams
	State    history.State // dead or lost as of now, else as in the round before
	ForcedOn bool          // by an operator, so it works at Offered whatever the plan says
}

// Offers returns a new slice of the nodes' offered radii.
func (f *Field) Offers() []geom.Metres {
	radii := make([]geom.Metres, len(f.Nodes))
	for i := range f.Nodes {
		radii[i] = f.Nodes[i].Offered
	}
	return radii
}
