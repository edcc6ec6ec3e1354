package planner

import (
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/planner/policy"
)

// planCentrally asks the run's policy for the plan, and starts to apply it. If the policy fails,
// external agents keep their radii, and grow over whatever those leave uncovered.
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
			Charge: t.Charge, StartCharge: mem.startCharge, Capacity: t.Capacity, Model: t.Model.Resting(m.leaseSpan(m.cfg.MaxSkips)),
			ID: mem.node.ID, Beams: mem.node.Beams, State: mem.row(m.offered[i], m.round.Nodes[i].Radius).State, ForcedOn: mem.override == history.ForceOn,
		})
		if h := m.harvest(i); !h.IsZero() {
			if f.Harvests == nil {
				f.Harvests = make([]energy.Harvest, len(m.members))
			}
			f.Harvests[i] = h
		}
	}
	radii, err := m.askPolicy(f)
	switch {
	case err == nil:
	case m.interrupted():
		return // the driver ends the run before the next tick
	case m.cfg.External && m.policyLog.failedIn == m.round.Number:
		radii = m.confirmed
	default:
		m.end(history.Failed, err.Error())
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
	if err != nil {
		m.repairPlan()
	}
	m.round.Memo = f.Memo
	m.grow()
}
