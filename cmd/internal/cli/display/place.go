package display

import (
	"fmt"
	"io"
	"text/tabwriter"

	"saraband/field"
	"saraband/internal/say"
	"saraband/testbed/place"
)

// Placement prints what a search chose, and the days before and after.
func Placement(out io.Writer, r *place.Result) error {
	if r.CutShort {
		fmt.Fprintln(out, "The search was cut short; this is its best so far.")
	}
	fmt.Fprintf(out, "Time at or above %s under %s, from %s:\n\n", say.Percent(r.Spec.CoverageTarget), r.Spec.Policy, say.Count(r.Simulated, "simulation"))
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	count, what := len(r.IDs), "added"
	had := len(r.Spec.Nodes) - count
	if r.Swapped {
		had, what = len(r.Spec.Nodes), "swapped"
	}
	fmt.Fprintf(table, "  as it is, with %s\t%v\n", say.Count(had, "node"), r.Before)
	if count > 0 {
		fmt.Fprintf(table, "  %d %s at random\t%v\n  %[1]d %[2]s as planned\t%[4]v\n", count, what, r.Random, r.After)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	switch {
	case count == 0 && r.Swapped:
		fmt.Fprintln(out, "\nEvery battery is full, so nothing was written.")
	case count == 0:
		fmt.Fprintln(out, "\nNo node was added, so nothing was written.")
	case !r.After.AtLeast && r.After.Days > 0 && r.After.Days <= r.Before.Days:
		fmt.Fprintln(out, "\nThat gains nothing; try a larger number.")
	case r.Swapped:
		fmt.Fprintf(out, "\nSwap the %s of %s.\n", say.Agree(count, "battery", "batteries"),
			List(r.IDs, 50, func(id field.NodeID) string { return Escape(string(id)) }))
	}
	return nil
}
