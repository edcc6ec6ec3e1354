package main

import (
	"context"
	"math"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/planner/policy"
	"saraband/wire"
)

// roundRobin wakes one node a round, at the smallest radius that covers the area.
type roundRobin struct{}

func (roundRobin) Plan(f *policy.Field) []geom.Metres {
	radii, i := make([]geom.Metres, len(f.Nodes)), (f.Round-1)%len(f.Nodes)
	radii[i] = f.Layout.Gauge().Least(i, f.Nodes[i].Offered, radii)
	return radii
}

// steppedSonar has a range in whole metres, and records each change of it.
type steppedSonar struct {
	radius  geom.Metres
	changes []geom.Metres
}

func (*steppedSonar) Span() (smallest, largest geom.Metres) { return 1, 6 }
func (*steppedSonar) Health() error                         { return nil }

func (s *steppedSonar) SetRadius(radius geom.Metres) (geom.Metres, error) {
	if step := geom.Metres(math.Ceil(float64(radius))); step != s.radius {
		s.radius, s.changes = step, append(s.changes, step)
	}
	return s.radius, nil
}

// fuelGauge is a battery that measures its charge, and so ignores the energy model.
type fuelGauge struct{ charge energy.MilliampHours }

func (*fuelGauge) Spend(energy.MilliampHours) {}
func (*fuelGauge) Assume(battery.Level)       {}

func (g *fuelGauge) Level() (battery.Level, error) {
	return battery.Level{Charge: g.charge, Capacity: 1000, Measured: true}, nil
}

// lossyNetwork calls the agents directly, and drops every fifth command.
type lossyNetwork struct {
	agents        map[field.NodeID]*agent.Agent
	now           time.Duration
	answers       []wire.Envelope
	sent, dropped int
}

func (n *lossyNetwork) Now() time.Duration { return n.now }
func (*lossyNetwork) Shaky() bool          { return false }

func (n *lossyNetwork) Send(commands []wire.Envelope) {
	for _, c := range commands {
		n.sent++
		if n.sent%5 == 0 {
			n.dropped++
		} else if answer := n.agents[c.Node].Handle(n.now, c.Message); answer != nil {
			n.answers = append(n.answers, wire.Envelope{Node: c.Node, Message: answer})
		}
	}
}

func (n *lossyNetwork) Receive(_ context.Context, until time.Duration) []wire.Envelope {
	answers := n.answers
	n.answers = nil
	if len(answers) == 0 {
		n.now = max(n.now, until)
	}
	return answers
}
