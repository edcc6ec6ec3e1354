package agent

import (
	"saraband/internal/saranode"
	"saraband/wire"
)

// begin starts SARA from the offer that the agent made in this round's survey.
func (a *Agent) begin(c *wire.Begin) wire.Message {
	if a.nextStep == 0 || c.Step != 1 && c.Own == nil {
		return nil
	}
	a.peers = len(c.Peers)
	a.sara.Begin(saranode.SetupOf(a.cfg.ID, &a.telemetry, c, a.account.Interval))
	return a.step(&c.Exchange)
}

// exchange takes a later SARA step. An agent that has missed one can go on only from
// the state that the planner worked out in its place.
func (a *Agent) exchange(c *wire.Exchange) wire.Message {
	if a.nextStep <= 1 || c.Step != a.nextStep && c.Own == nil {
		return nil
	}
	return a.step(c)
}

func (a *Agent) step(c *wire.Exchange) wire.Message {
	if n := len(c.Heard); n > 0 && c.Heard[n-1].Peer >= a.peers || c.Own != nil && c.Own.Radius > a.telemetry.Offered {
		return nil
	}
	if c.Own != nil {
		a.sara.Resume(c.Step, *c.Own)
	}
	a.nextStep, a.state.State = c.Step+1, a.sara.Step(c.Step, c.Heard)
	return &a.state
}
