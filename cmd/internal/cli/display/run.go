package display

import (
	"fmt"
	"io"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/say"
)

// Headline says how a run ended, and in a second line whether its policy failed on the way.
func Headline(r *api.Run) string {
	text := Escape(fmt.Sprintf("Run %s (%s, %s) %s after %s: %s.",
		r.ID, r.Policy, say.Count(r.Nodes, "node"), r.State, say.Count(r.Rounds(), "round"), r.Reason))
	if failures := r.PolicyFailures.Sentence(); failures != "" {
		text += "\n" + Escape(failures)
	}
	return text
}

// Unconfirmed says since when and why a run's coverage is not confirmed. It is empty otherwise.
func Unconfirmed(r *api.Run) string {
	if r.UnconfirmedCause == "" {
		return ""
	}
	return Escape(fmt.Sprintf("unconfirmed since %s: %s", r.UnconfirmedSince.Local().Format(time.RFC3339), r.UnconfirmedCause.Explain()))
}

// Lifetimes prints a run's headline, its table of lifetimes, its time at the target, its harvest and its intruders.
func Lifetimes(out io.Writer, r *api.Run) {
	fmt.Fprintf(out, "%s\n\n  coverage  lifetime\n", Headline(r))
	for _, life := range r.Lifetimes {
		span := "longer than the run"
		if life.Days != nil {
			span = say.Days(*life.Days)
			if *life.Days == 0 {
				span += " (below it from the start)"
			}
		}
		fmt.Fprintf(out, "  %8s  %s\n", say.Percent(life.Coverage), span)
	}
	if r.TimeAtTarget != nil {
		opening := "At"
		if endsBelowTarget(r) {
			opening = "Until its last round, the run was at"
		}
		fmt.Fprintf(out, "\n%s or above the target of %s for %s of the field time.\n", opening, say.Percent(r.CoverageTarget), say.Share(*r.TimeAtTarget))
	}
	for _, text := range []string{history.DescribeBooks(r.Books), r.Intrusions.Sentence()} {
		if text != "" {
			fmt.Fprintln(out, text)
		}
	}
}

// endsBelowTarget reports whether the last round is below the target and took no field time, so
// that the time at the target leaves it out. Without a first round, nothing is known of the last.
func endsBelowTarget(r *api.Run) bool {
	return r.First != nil && r.Latest.Day >= r.Days && r.Latest.Coverage < r.CoverageTarget-history.Tolerance
}

// Unfit lists the nodes that keep a run from starting.
func Unfit(w io.Writer, unfit []api.Unfit) {
	for _, u := range unfit {
		fmt.Fprintf(w, "  node %q: %s\n", u.Node, Escape(u.Reason))
	}
}
