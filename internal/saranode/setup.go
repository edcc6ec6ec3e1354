package saranode

import (
	"time"

	"saraband/field"
	"saraband/wire"
)

// SetupOf joins a node's answer to the survey with the planner's begin. Agent and planner
// both start from it, so a step has the same result whoever takes it.
func SetupOf(id field.NodeID, t *wire.Telemetry, b *wire.Begin, interval time.Duration) Setup {
	return Setup{
		Params: b.Params, Seed: Seed(b.Seed, b.Round, string(id)),
		Smallest: t.MinRadius, Offered: t.Offered, Charge: t.Charge, Model: t.Model.Resting(interval),
		PositionError: b.PositionError, Area: b.Area, Peers: b.Peers, Views: b.Views,
	}
}
