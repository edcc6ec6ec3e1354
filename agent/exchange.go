package agent

import (
	"saraband/internal/saranode"
	"saraband/wire"
)

// begin starts SARA from the offer that the agent made in this round's survey.
func (a *Agent) begin(c *wire.Begin) wire.Message {
	if a.nextStep != 1 || c.Step != 1 {
		return nil
	}
	a.peers = len(c.Peers)
	a.sara.Begin(saranode.Setup{
		Params:   c.Params,
		Seed:     saranode.Seed(c.Seed, c.Round, string(a.cfg.ID)),
		Smallest: a.telemetry.MinRadius,
		Offered:  a.telemetry.Offered,
		Charge:   a.telemetry.Charge,
		Model:    a.cfg.Model.Resting(a.account.Interval),
		Area:     c.Area,
		Peers:    c.Peers,
		Views:    c.Views,

		PositionError: c.PositionError,
	})
	return a.exchange(&c.Exchange)
}

// exchange takes one SARA step. Steps cannot be skipped: an agent that missed
// one takes no further part in the round's exchanges.
func (a *Agent) exchange(c *wire.Exchange) wire.Message {
	if n := len(c.Heard); c.Step != a.nextStep || n > 0 && c.Heard[n-1].Peer >= a.peers {
		return nil
	}
	a.nextStep++
	a.state.State = a.sara.Step(c.Step, c.Heard)
	return &a.state
}
