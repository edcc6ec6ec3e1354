package display

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"saraband/field/energy"
	"saraband/internal/say"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// Spending prints what the energy of a run's first round goes on, and what to do if sleep hardly pays.
func Spending(out io.Writer, spec *runfile.Spec, s testbed.Spending) error {
	type use struct {
		name string
		draw energy.Draw
	}
	uses := slices.DeleteFunc([]use{
		{"range", s.Range}, {"the sonars' constant draw", s.Sonars}, {"boards that are awake", s.Boards},
		{"sleepers", s.Sleepers}, {"boots and the wait for a round", s.Boots}, {"messages", s.Messages},
	}, func(u use) bool { return u.draw <= 0 })
	if len(uses) == 0 {
		return nil // every node is dead, which the summary has said
	}
	slices.SortStableFunc(uses, func(a, b use) int { return cmp.Compare(b.draw, a.draw) })
	var total energy.Draw
	for _, u := range uses {
		total += u.draw
	}

	fmt.Fprintf(out, "\nIn the first round, with %d awake and %d asleep, the field draws %.1f mAh a day. The largest part goes on %s.\n",
		s.Awake, s.Asleep, total, uses[0].name)
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, u := range uses {
		fmt.Fprintf(w, "  %s\t%5.1f%%\n", u.name, 100*u.draw/total)
	}
	if err := w.Flush(); err != nil {
		return err
	}
	if s.InsteadOf != "" {
		fmt.Fprintf(out, "This is under sara, since check runs no program such as %s.\n", Escape(s.InsteadOf))
	}
	if spec.External {
		fmt.Fprintln(out, "This is by the run file's energy section. External agents use their own settings.")
	}
	for _, cause := range []struct {
		nodes  int
		advice string
	}{
		{s.StayUp, "The boards stay up. Power them off with deep_sleep, and model that with energy.off or a board such as zero-2w-switched."},
		{s.WakeOften, "The rounds are too close for powering off to pay. Lengthen interval, or shorten energy.lead."},
		{s.DrawAnyway, "The boards draw nearly as much when off. Cut their supply with a power switch, and lower energy.off."},
	} {
		if cause.nodes > 0 {
			fmt.Fprintf(out, "Sleeping saves next to nothing on %s: less than %s of the draw awake.\n  %s\n",
				say.Count(cause.nodes, "node"), say.Percent(testbed.LittleSaving), cause.advice)
		}
	}
	return nil
}
