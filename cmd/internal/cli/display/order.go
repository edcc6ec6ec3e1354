package display

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/history"
	"saraband/internal/say"
)

// maxOverrides limits the nodes that a note on a run lists.
const maxOverrides = 10

// Controls says what rules a run: its settings, and what its orders have left in force.
func Controls(r *api.Run) string {
	until := history.UntilBelowTarget
	if r.UntilStopped {
		until = history.UntilStopped
	}
	lines := []string{Escape(fmt.Sprintf("Run %s: target %s, policy %s, until %s, %s.", r.ID, say.Percent(r.CoverageTarget), r.Policy, until, say.Count(r.Nodes, "node")))}
	if r.Paused != "" {
		lines = append(lines, "It is "+paused(r)+".")
	}
	for _, state := range []api.Action{api.On, api.Off, api.Retire} {
		nodes := slices.DeleteFunc(slices.Clone(r.Overrides), func(o api.Override) bool { return o.State != state })
		if len(nodes) > 0 {
			lines = append(lines, overrideTitles[state]+": "+List(nodes, maxOverrides, func(o api.Override) string { return string(o.Node) }))
		}
	}
	return strings.Join(lines, "\n")
}

var overrideTitles = map[api.Action]string{api.On: "Forced on", api.Off: "Forced off", api.Retire: "Retired"}

func paused(r *api.Run) string {
	switch {
	case r.Paused == "" || r.State.Over():
		return ""
	case r.Paused == api.PausedOff:
		return "paused with its sonars off"
	}
	return "paused, and keeps its plan"
}

// Added describes a node that an order has added.
func Added(n *field.Node) string {
	var more string
	if beams := n.Beams.List(); len(beams) > 0 {
		more = fmt.Sprintf(", heading %g° with %s of %g°", beams[0].Heading, say.Count(len(beams), "beam"), beams[0].Width)
	}
	if n.PositionError > 0 {
		more += fmt.Sprintf(", position error %g m", n.PositionError)
	}
	if n.Panel > 0 {
		more += fmt.Sprintf(", panel of %g W", n.Panel)
	}
	return fmt.Sprintf("Added node %q at (%g, %g): radius %g to %g m, %.0f of %.0f mAh%s.",
		n.ID, n.Position.X, n.Position.Y, n.MinRadius, n.MaxRadius, n.Charge, n.Capacity, more)
}

// Outcome says what came of an order, given a run that has carried it out.
func Outcome(w io.Writer, o *api.Order, r *api.Run) {
	for _, n := range r.Outcome.Nodes {
		if slices.Contains(o.Nodes, n.Node) {
			fmt.Fprintf(w, "Node %q %s.\n", n.Node, nodeOutcome(o.Action, &n))
		}
	}
	side := "which meets"
	if r.Outcome.Coverage < r.CoverageTarget-history.Tolerance {
		side = "BELOW"
	}
	fmt.Fprintf(w, "Round %d covers %s, %s the target of %s.\n", r.Outcome.Round, say.Share(r.Outcome.Coverage), side, say.Percent(r.CoverageTarget))
	if side == "BELOW" && !r.UntilStopped && r.Paused == "" && !r.State.Over() {
		fmt.Fprintln(w, "That ends the run if it lasts. To keep it going: saraband set --until stopped")
	}
}

func nodeOutcome(action api.Action, n *api.NodeOutcome) (text string) {
	switch {
	case n.State == history.Lost:
		text = "is unreachable, so its sonar is not confirmed; the order holds for when it is back"
	case n.Dormant:
		text = "is off and powered down until the next scheduled round, and hears of any change only then"
	case action == api.Retire:
		text = "is retired"
	case n.State == history.Dead:
		text = "is off, as its battery is flat"
	case n.State == history.Awake:
		text = fmt.Sprintf("is on, at %.2f m", n.Radius)
	case action == api.Off:
		text = "is off"
	default:
		text = "is asleep"
	}
	if action == api.Recharged && n.State != history.Lost {
		text += fmt.Sprintf("; it has %.0f mAh", n.Charge)
		if n.Measured {
			text += " by its gauge, which no order overrules"
		}
	}
	if n.Trouble != "" {
		text += " (" + Escape(n.Trouble) + ")"
	}
	return text
}
