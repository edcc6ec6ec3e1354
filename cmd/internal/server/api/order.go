package api

import (
	"context"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// Action is the kind of an [Order].
type Action string

// The actions. On, Off and Retire are also the states of an [Override].
const (
	On        Action = "on"
	Off       Action = "off"
	Auto      Action = "auto"
	Retire    Action = "retire"
	Recharged Action = "recharged"
	Add       Action = "add"
	Set       Action = "set"
	Pause     Action = "pause"
	Resume    Action = "resume"
	Replan    Action = "replan"
)

// Order is something that an operator does to the run under way. It may have only the
// fields of its action.
type Order struct {
	Action Action         `json:"action"`
	Nodes  []field.NodeID `json:"nodes,omitempty"`
	// Charge is that of a recharged or added node. Nil means full.
	Charge *energy.MilliampHours `json:"energy_mah,omitempty"`
	Off    bool                  `json:"off,omitempty"` // a pause switches the sonars off

	CoverageTarget *float64      `json:"coverage_target,omitempty"`
	Policy         string        `json:"policy,omitempty"`
	Until          history.Until `json:"until,omitempty"`

	// These describe an added node. The rest comes from its agent and the run's nodes.
	X         *geom.Metres          `json:"x,omitempty"`
	Y         *geom.Metres          `json:"y,omitempty"`
	Like      field.NodeID          `json:"like,omitempty"`
	MinRadius *geom.Metres          `json:"min_radius,omitempty"`
	MaxRadius *geom.Metres          `json:"max_radius,omitempty"`
	Capacity  *energy.MilliampHours `json:"capacity_mah,omitempty"`

	Heading       *geom.Degrees `json:"heading,omitempty"`
	Beams         *int          `json:"beams,omitempty"`
	BeamWidth     *geom.Degrees `json:"beam_width,omitempty"`
	PositionError *geom.Metres  `json:"position_error,omitempty"`
	Panel         *energy.Watts `json:"panel_watts,omitempty"`
}

// Receipt is the answer to an order: the run once the order is stored.
type Receipt struct {
	Run
	Added    []field.Node `json:"added,omitempty"` // with all their traits
	Warnings []Warning    `json:"warnings,omitempty"`
}

// PauseMode says what a paused run does.
type PauseMode string

// The pause modes.
const (
	PausedPlan PauseMode = "plan" // it keeps its plan
	PausedOff  PauseMode = "off"  // its sonars are off
)

// Override is a node that an operator has forced on or off, or retired.
type Override struct {
	Node  field.NodeID `json:"node"`
	State Action       `json:"state"`
}

// Outcome is the latest planned round that carried orders out.
type Outcome struct {
	Round    int           `json:"round"`
	Coverage float64       `json:"coverage"`
	Nodes    []NodeOutcome `json:"nodes,omitempty"` // those that the orders name, sorted by id
}

// NodeOutcome is a node in an [Outcome].
type NodeOutcome struct {
	Node    field.NodeID         `json:"node"`
	State   history.State        `json:"state"`
	Radius  geom.Metres          `json:"radius"`
	Charge  energy.MilliampHours `json:"energy_mah"`
	Dormant bool                 `json:"dormant,omitempty"` // powered down until the next scheduled round
	// Measured says that the charge is from a gauge, which no order changes.
	Measured bool   `json:"energy_measured,omitempty"`
	Trouble  string `json:"trouble,omitempty"` // why it was lost, late or unfit in that round
}

// Order gives an order to a run, and returns once the server has stored it.
func (c *Client) Order(ctx context.Context, ref string, o Order) (*Receipt, error) {
	return Post[Receipt](ctx, c, runPath(ref)+"/orders", o)
}
