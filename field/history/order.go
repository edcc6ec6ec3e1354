package history

import (
	"cmp"
	"fmt"
	"maps"
	"strings"
	"time"

	"saraband/field"
	"saraband/field/energy"
)

// An Order is something that an operator does to a run under way. It is stored when the
// planner accepts it, and takes effect with the next round, which starts at once.
type Order struct {
	Action Action
	Nodes  []field.NodeID // for the actions on nodes, but for Add
	Added  []field.Node
	// Charge is that of a Recharged battery. Nil means full.
	Charge *energy.MilliampHours
	// Set changes those of these that are not zero.
	Target float64
	Policy string
	Until  Until
	At     time.Time
}

// Action is the kind of an order. It is also the kind of the order's events.
type Action string

// The actions.
const (
	ForceOn   Action = "node_forced_on"  // at the largest radius that it can pay for
	ForceOff  Action = "node_forced_off" // once its neighbours have grown
	Auto      Action = "node_auto"       // undoes those two, and Retire
	Retire    Action = "node_retired"    // off, and dead in the history from then on
	Add       Action = "node_added"
	Recharged Action = "node_recharged"
	Set       Action = "settings_changed"
	Pause     Action = "run_paused"     // keeps the present plan
	PauseOff  Action = "run_paused_off" // switches every sonar off
	Unpause   Action = "run_unpaused"
	Replan    Action = "replan_requested"
)

// Until says when low coverage ends a run.
type Until string

// The values of Until, as a run file has them.
const (
	UntilBelowTarget Until = "below-target"
	UntilStopped     Until = "stopped"
)

// Events returns the events that tell of the order: one for each of its nodes, if it has any.
func (o *Order) Events() (events []Event) {
	var terms []string
	if o.Charge != nil {
		terms = append(terms, fmt.Sprintf("%g mAh", *o.Charge))
	}
	if o.Target != 0 {
		terms = append(terms, fmt.Sprintf("coverage_target %g", o.Target))
	}
	if o.Policy != "" {
		terms = append(terms, "policy "+o.Policy)
	}
	if o.Until != "" {
		terms = append(terms, "until "+string(o.Until))
	}
	e := Event{Kind: EventKind(o.Action), Detail: strings.Join(append(terms, "ordered at "+o.At.UTC().Format(time.RFC3339)), ", ")}
	for _, id := range o.Nodes {
		events = append(events, Event{e.Kind, id, e.Detail})
	}
	for _, n := range o.Added {
		events = append(events, Event{e.Kind, n.ID, e.Detail})
	}
	if events == nil {
		return []Event{e}
	}
	return events
}

// Controls is the state that a run's orders have left it in.
type Controls struct {
	Target       float64
	Policy       string
	UntilStopped bool
	Paused       Action                  // Pause or PauseOff; empty if it is not
	Overrides    map[field.NodeID]Action // ForceOn, ForceOff or Retire
}

// With returns the controls after an order. It leaves c's map as it is.
func (c Controls) With(o *Order) Controls {
	switch o.Action {
	case ForceOn, ForceOff, Retire, Auto:
		overrides := map[field.NodeID]Action{}
		maps.Copy(overrides, c.Overrides)
		for _, id := range o.Nodes {
			overrides[id] = o.Action
		}
		maps.DeleteFunc(overrides, func(_ field.NodeID, a Action) bool { return a == Auto })
		c.Overrides = overrides
	case Set:
		c.Target, c.Policy = cmp.Or(o.Target, c.Target), cmp.Or(o.Policy, c.Policy)
		if o.Until != "" {
			c.UntilStopped = o.Until == UntilStopped
		}
	case Pause, PauseOff:
		c.Paused = o.Action
	case Unpause:
		c.Paused = ""
	case Add, Recharged, Replan:
	}
	return c
}
