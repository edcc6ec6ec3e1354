package mqttnet

import (
	"context"

	"saraband/field/history"
	"saraband/testbed/mqttnet/internal/election"
)

// ErrRival is wrapped by the error of a run that cannot claim its testbed on an
// outside broker, or loses it, because another planner drives it. The run has not
// ended, and can be started or resumed once that planner has gone.
var ErrRival = election.ErrRival

// Claim returns nil if no other planner drives the testbed, which takes a second
// on an outside broker. It reserves nothing: [Station.Join] makes its own claim.
// It must not be called while a run has joined the station.
func (s *Station) Claim(ctx context.Context, run history.RunID) error {
	if s.embedded != nil {
		return nil
	}
	return s.election.Claim(ctx, run)
}
