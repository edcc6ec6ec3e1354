package planner

import (
	"fmt"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/planner/policy"
)

// planCentrally asks the run's policy for the plan, and starts to apply it.
func (m *machine) planCentrally() {
	f := &m.field
	*f = policy.Field{
		Round: m.round.Number, Start: m.round.Start,
		Layout: (*policy.Layout)(m.layout), Nodes: f.Nodes[:0], MaxCoverage: m.round.MaxCoverage,
	}
	for i := range m.members {
		mem := &m.members[i]
		t := &mem.telemetry
		f.Nodes = append(f.Nodes, policy.Node{
			Smallest: t.MinRadius, Offered: m.offered[i], Radius: m.round.Nodes[i].Radius,
			Charge: t.Charge, StartCharge: mem.startCharge, Capacity: t.Capacity, Model: t.Model.Resting(m.cfg.Run.Interval * time.Duration(m.cfg.MaxSkips+1)),
		})
		if h := m.harvest(i); !h.IsZero() {
			if f.Harvests == nil {
				f.Harvests = make([]energy.Harvest, len(m.members))
			}
			f.Harvests[i] = h
		}
	}
	radii := m.policy.Plan(f)
	if len(radii) != len(m.members) {
		m.end(history.Failed, fmt.Sprintf("policy %q returned %d radii for %d nodes in round %d, and must return one for each",
			m.controls.Policy, len(radii), len(m.members), m.round.Number))
		return
	}
	for i, radius := range radii {
		m.plan[i] = 0
		if m.members[i].override == history.ForceOn {
			m.plan[i] = m.offered[i]
		} else if radius > 0 {
			m.plan[i] = min(max(radius, f.Nodes[i].Smallest), m.offered[i])
		}
	}
	m.round.Memo = f.Memo
	m.grow()
}
