package sweep

import (
	"slices"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/internal/say"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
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

func (s *Sweep) hasDuration() bool {
	return slices.ContainsFunc(s.experiments, func(e *experiment) bool { return e.duration > 0 })
}

func (s *Sweep) variesSupply() bool {
	return slices.ContainsFunc(s.experiments, func(e *experiment) bool { return len(e.panels)+len(e.capacities) > 0 })
}
