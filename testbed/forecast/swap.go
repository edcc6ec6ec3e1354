package forecast

import (
	"cmp"
	"context"
	"math"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/internal/say"
	"saraband/testbed/place"
	"saraband/testbed/runfile"
)

// addSwap names the batteries to swap. The search sees the present as the start of a new run, so
// its answer is then judged as the forecast itself was.
func (f *forecaster) addSwap(ctx context.Context, r *Report, count int) error {
	spec := f.asNewRun()
	if count == 0 || r.Verdict == Outlasts || len(spec.Nodes) == 0 {
		return nil
	}
	found, err := place.Swap(ctx, spec, count, place.Options{Workers: 1, Trials: 3})
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return err
	}
	after, err := f.simulate(ctx, variant{swapped: found.IDs})
	if err != nil {
		return err
	}
	// Below the target, the swap counts only if the round after it is not.
	added := energy.Days(after.end) - max(r.End.Day, r.From.Day)
	if added > 0 && (after.met || after.verdict == Outlasts) {
		r.Swap = &Swap{Nodes: found.IDs, End: f.moment(after.end), DaysAdded: added, OpenEnded: after.verdict == Outlasts}
	} else {
		f.assume("No swap of up to %s was found that adds a day; ask for more.", say.Count(count, "battery"))
	}
	return nil
}

// asNewRun returns a run of the nodes in service, with their present charges and fitted draws.
func (f *forecaster) asNewRun() *runfile.Spec {
	spec := *f.spec
	spec.Policy, spec.CoverageTarget, spec.Nodes = f.controls.Policy, f.controls.Target, nil
	spec.Rounds = int(math.Ceil(float64(f.horizon-f.now) / float64(spec.Interval)))
	spec.Sun.Start -= f.now
	for _, n := range f.nodes {
		if override := f.controls.Overrides[n.ID]; n.lost || override == history.Retire || override == history.ForceOff {
			continue
		}
		fitted := n.Node
		if draw, ok := f.fit.nodes[n.ID]; ok {
			fitted.Model, fitted.Panel = scaled(n.Model, draw.Value), n.Panel*energy.Watts(draw.yield(draw.Value))
			if n.log.blind && n.Panel > 0 { // only measured panels harvest without a weather file
				spec.Sun = n.log.harvest.With(0)
			}
		}
		spec.Nodes = append(spec.Nodes, fitted)
	}
	return &spec
}

// scaled returns a model whose every cost is multiplied by a factor.
func scaled(m energy.Model, factor float64) energy.Model {
	factor = max(factor, 0.01) // a node that costs nothing has no best radius
	draw, charge := energy.Draw(factor), energy.MilliampHours(factor)
	m.A, m.B, m.Sleep, m.Off, m.PerMessage, m.Boot = m.A*factor, m.B*draw, m.Sleep*draw, m.Off*draw, m.PerMessage*charge, m.Boot*charge
	return m
}
