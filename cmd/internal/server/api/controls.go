package api

import (
	"cmp"
	"maps"
	"slices"

	"saraband/field"
	"saraband/field/history"
)

// controls is the part of a [Tally] that follows a run's orders and its set of nodes.
type controls struct {
	state    history.Controls // its Policy is empty until an order sets one
	untilSet bool
	// orders are stored, and no planned round has carried them out. Rounds that settle a
	// gap have taken up the first taken of them.
	orders  []history.Order
	taken   int
	done    int
	outcome *Outcome
	nodes   int // in the latest round
	joined  []field.Node
}

// Order counts an order that has been stored, and that no round has taken up yet.
func (c *controls) Order(o *history.Order) {
	c.state, c.untilSet, c.orders = c.state.With(o), c.untilSet || o.Until != "", append(c.orders, *o)
}

// Joined returns the nodes that rounds have added to those of the run file. The caller
// may keep the slice, but not change it.
func (c *controls) Joined() []field.Node { return c.joined }

func (c *controls) observe(r *history.Round) {
	c.nodes, c.joined = len(r.Nodes), append(c.joined, r.Joined...)
	for i := range r.Orders {
		if c.taken == len(c.orders) { // a journal's reader gives an order only with its round
			c.Order(&r.Orders[i])
		}
		c.taken++
	}
	if r.Gap == "" && c.taken > 0 {
		c.outcome = newOutcome(r, c.orders[:c.taken])
		c.done, c.orders, c.taken = c.done+c.taken, c.orders[c.taken:], 0
	}
}

func (c *controls) fill(r *Run) {
	r.CoverageTarget, r.Policy = c.state.Target, cmp.Or(c.state.Policy, r.Policy)
	if c.untilSet {
		r.UntilStopped = c.state.UntilStopped
	}
	r.Orders, r.OrdersDone, r.Outcome = c.done+len(c.orders), c.done, c.outcome
	r.Paused, r.Overrides = pauseModes[c.state.Paused], nil
	for _, id := range slices.Sorted(maps.Keys(c.state.Overrides)) {
		r.Overrides = append(r.Overrides, Override{id, overrideStates[c.state.Overrides[id]]})
	}
	if c.nodes > 0 {
		r.Nodes = c.nodes
		for _, o := range c.orders[c.taken:] {
			r.Nodes += len(o.Added)
		}
	}
}

var (
	pauseModes     = map[history.Action]PauseMode{history.Pause: PausedPlan, history.PauseOff: PausedOff}
	overrideStates = map[history.Action]Action{history.ForceOn: On, history.ForceOff: Off, history.Retire: Retire}
)

func newOutcome(r *history.Round, orders []history.Order) *Outcome {
	named, trouble := map[field.NodeID]bool{}, map[field.NodeID]string{}
	for i := range orders {
		for _, e := range orders[i].Events() {
			named[e.Node] = true
		}
	}
	for _, e := range r.Events {
		if e.Kind == history.NodeLost || e.Kind == history.NodeLate || e.Kind == history.NodeUnfit {
			trouble[e.Node] = e.Detail
		}
	}
	outcome := &Outcome{Round: r.Number, Coverage: r.Coverage}
	for _, n := range r.Nodes {
		if named[n.Node] {
			outcome.Nodes = append(outcome.Nodes, NodeOutcome{n.Node, n.State, n.Radius, n.Charge, n.Dormant, n.Measured, trouble[n.Node]})
		}
	}
	return outcome
}
