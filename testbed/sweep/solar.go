package sweep

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/internal/say"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/store/sweepresult"
	"saraband/testbed/runfile"
)

// maxDuration is well within a run's limit of field time.
const maxDuration = 50 * 365 * energy.Day

// resolveSolar overrides the panels, the capacities and the duration.
func (given *axesSection) resolveSolar(at yamlfile.Key, a *axes) {
	a.panels = numbers(given.Panels, at.Key("panel_watts"), a.panels, func(w energy.Watts, at yamlfile.Key) {
		if w < 0 || w > field.MaxPanel {
			at.Errorf("must be from 0 to %g W, not %g", field.MaxPanel, w)
		}
	})
	a.capacities = numbers(given.Capacities, at.Key("capacity_mah"), a.capacities, func(c energy.MilliampHours, at yamlfile.Key) {
		if c <= 0 || c > field.MaxCharge {
			at.Errorf("must be above 0 and at most %g mAh, not %g", field.MaxCharge, c)
		}
	})
	if given.Duration == nil {
		return
	}
	if a.duration = time.Duration(*given.Duration); a.duration <= 0 || a.duration > maxDuration {
		at.Key("duration").Errorf("must be above 0s and at most %v, not %v; for a year write 365d", say.Duration(maxDuration), *given.Duration)
	}
}

func (s *scenario) sunny() bool { return len(s.Spec.Sun.Rates) > 0 }

// fitToSun gives an experiment with a harvest a duration if it has none, since its runs might never end.
func (e *experiment) fitToSun() {
	var lengths []time.Duration
	for _, s := range e.scenarios {
		if s.Spec != nil && s.sunny() {
			lengths = append(lengths, time.Duration(min(s.Spec.Rounds, int(maxDuration/s.Spec.Interval)))*s.Spec.Interval)
		}
	}
	if e.duration == 0 && len(lengths) > 0 {
		e.duration = slices.Min(lengths)
	}
}

// checkSolar rejects panels without sun, sun with plans at each death, and weather that ends too soon.
// It warns of sun without panels.
func (e *experiment) checkSolar(report *source.Report) {
	e.checkVaries("panel_watts", len(e.panels) > 0, (*scenario).sunny, "a harvest", report)
	for _, s := range e.scenarios {
		if s.sunny() && len(e.panels) == 0 && !slices.ContainsFunc(s.Spec.Nodes, func(n field.Node) bool { return n.Panel > 0 }) {
			report.Warnf(e.at.Place(), "no node of %s has a panel, so nothing is harvested; give panel_watts in the sweep, or under the scenario's defaults", s.name)
		}
		if s.sunny() && slices.ContainsFunc(e.policies, func(v variant) bool { return v.replanOnDeath }) {
			e.at.Key("policies").Errorf("replan: death does not go with the harvest of %s, since the sun brings flat nodes back; remove one of them", s.name)
		}
		if sun := s.Spec.Sun; s.sunny() && !sun.Repeats && sun.End() < e.duration {
			e.at.Key("duration").Errorf("the weather of %s ends after %s; shorten the duration, or use a longer file or a typical year",
				s.name, say.Days(energy.Days(sun.End())))
		}
	}
}

// supply is the panel and the battery of every node. Nil leaves one to the scenario.
type supply struct {
	panel    *energy.Watts
	capacity *energy.MilliampHours
}

// supplies lists what the experiment tries on a scenario, by battery and then by panel.
func (e *experiment) supplies(s *scenario) (all []supply) {
	panels := e.panels
	if !s.sunny() {
		panels = nil
	}
	for _, capacity := range pointersOrNil(e.capacities) {
		for _, panel := range pointersOrNil(panels) {
			all = append(all, supply{panel, capacity})
		}
	}
	return all
}

func pointersOrNil[T any](values []T) []*T {
	pointers := make([]*T, max(len(values), 1))
	for i := range values {
		pointers[i] = &values[i]
	}
	return pointers
}

// equip returns a copy of the nodes with the supply. Each battery is as full as it was.
func (s supply) equip(nodes []field.Node) []field.Node {
	nodes = slices.Clone(nodes)
	for i := range nodes {
		n := &nodes[i]
		if s.panel != nil {
			n.Panel = *s.panel
		}
		if s.capacity != nil {
			n.Charge, n.Capacity = n.Charge/n.Capacity**s.capacity, *s.capacity
		}
	}
	return nodes
}

// withHarvest returns a copy of a run whose nodes start with all that they will harvest, for the ceiling.
func withHarvest(spec *runfile.Spec, duration time.Duration) *runfile.Spec {
	perWatt := energy.Balance{}.After(energy.Use{To: duration}, spec.Sun.With(1), 0).Harvested
	rich := *spec
	rich.Nodes = slices.Clone(spec.Nodes)
	for i := range rich.Nodes {
		rich.Nodes[i].Charge += perWatt * energy.MilliampHours(rich.Nodes[i].Panel)
	}
	return &rich
}

func (s *Sweep) hasDuration() bool {
	return slices.ContainsFunc(s.experiments, func(e *experiment) bool { return e.duration > 0 })
}

func (s *Sweep) variesSupply() bool {
	return slices.ContainsFunc(s.experiments, func(e *experiment) bool { return len(e.panels)+len(e.capacities) > 0 })
}

// batteryLabel follows a case's label if the battery varies.
func (e *experiment) batteryLabel(c sweepresult.Case) string {
	if len(e.capacities) < 2 {
		return ""
	}
	return ", " + optional(c.Capacity) + " mAh"
}

// panelSeries returns the summaries in lists that differ only in their panel, smallest first.
func (e *experiment) panelSeries() (all [][]summary) {
	type key struct {
		sweepresult.Case
		level float64
	}
	index := map[key]int{}
	for _, s := range e.summaries() {
		k := key{s.Case, s.level}
		k.Panel = nil
		if _, ok := index[k]; !ok {
			index[k], all = len(all), append(all, nil)
		}
		all[index[k]] = append(all[index[k]], s)
	}
	return all
}

const caseHeader = "  scenario\tnodes\tfixed\tpolicy\ttarget"

func (e *experiment) caseCells(s summary) string {
	return fmt.Sprintf("  %s\t%d\t%.3g%%\t%s\t%s", s.Scenario, s.Nodes, 100*s.FixedShare, e.label(s.Case)+e.batteryLabel(s.Case), say.Percent(s.level))
}

// writeShares writes the table of an experiment with a duration.
func (e *experiment) writeShares(out io.Writer) {
	seeds := "with one seed"
	if len(e.seeds) > 1 {
		seeds = fmt.Sprintf("as means over %d seeds", len(e.seeds))
	}
	fmt.Fprintf(out, "%s: time at the target in %s, %s\n\n", e.name, say.Days(energy.Days(e.duration)), seeds)
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, caseHeader+"\tpanel\tat target\tfirst below")
	for _, s := range slices.Concat(e.panelSeries()...) {
		panel, below := "its own", "never"
		if s.Panel != nil {
			panel = optional(s.Panel) + " W"
		}
		if !s.held() {
			below = "day " + say.Day(slices.MinFunc(s.seeds, func(a, b sweepresult.Lifetime) int { return cmp.Compare(a.Days, b.Days) }).Days)
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", e.caseCells(s), panel, say.Share(s.atTarget.mean), below)
	}
	_ = w.Flush() // into memory
	fmt.Fprintln(out)
}

// held reports whether every seed kept the level throughout.
func (s summary) held() bool {
	return !slices.ContainsFunc(s.seeds, func(l sweepresult.Lifetime) bool { return l.Run.TimeAt(s.level) < 1 })
}

// writeLeastPanels names, for each case, the least panel from which on all have held the target.
func (e *experiment) writeLeastPanels(out io.Writer) {
	if len(e.panels) < 2 {
		return
	}
	fmt.Fprintf(out, "%s: the least panel that keeps the target throughout, with every seed\n\n", e.name)
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, caseHeader+"\tleast panel")
	for _, series := range e.panelSeries() {
		if series[0].Panel != nil {
			fmt.Fprintf(w, "%s\t%s\n", e.caseCells(series[0]), leastPanel(series))
		}
	}
	_ = w.Flush() // into memory
	fmt.Fprintln(out)
}

func leastPanel(series []summary) string {
	least := len(series)
	for least > 0 && series[least-1].held() {
		least--
	}
	switch least {
	case len(series):
		return fmt.Sprintf("over %g W, the largest tried", *series[least-1].Panel)
	case 0:
		return fmt.Sprintf("%g W, the smallest tried", *series[0].Panel)
	}
	return fmt.Sprintf("%g W (%g W falls short)", *series[least].Panel, *series[least-1].Panel)
}
