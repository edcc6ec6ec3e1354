package testbed

import (
	"context"
	"fmt"
	"time"

	"saraband/field/history"
	"saraband/wire"
)

// claimWait is how long a claim waits for another planner to object.
const claimWait = time.Second

// claim makes sure that no other planner on an outside broker drives the
// testbed. Of two that claim it at once, the lower id wins.
func (s *Station) claim(ctx context.Context, run history.RunID) error {
	if s.embedded != nil {
		return nil // no other planner has rights there
	}
	for len(s.rivals) > 0 {
		<-s.rivals // heard before the claim
	}
	repeat, over := time.NewTicker(claimWait/4), time.After(claimWait)
	defer repeat.Stop()
	for {
		if err := s.publish(s.cfg.Testbed.Planners(), wire.Lead{Planner: s.id, Run: string(run)}.Encode()); err != nil {
			return fmt.Errorf("claim testbed %q: %w", s.cfg.Testbed, err)
		}
		for again := false; !again; {
			select {
			case rival := <-s.rivals:
				if rival.Epoch > 0 || rival.Planner < s.id {
					return fmt.Errorf("another planner drives testbed %q, with run %q; stop that run, or choose another --testbed",
						s.cfg.Testbed, rival.Run)
				}
			case <-repeat.C:
				again = true
			case <-over:
				return nil
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		}
	}
}

// assert answers other planners' claims until ctx ends. One that started while
// the two could not hear each other has the later epoch, so the agents obey that
// one: then assert returns an error.
func (s *Station) assert(ctx context.Context, run history.RunID, epoch int64) error {
	if s.embedded != nil {
		return nil
	}
	beat := time.NewTicker(wire.Heartbeat)
	defer beat.Stop()
	for {
		// A lost one is made up for by the next.
		_ = s.publish(s.cfg.Testbed.Planners(), wire.Lead{Planner: s.id, Run: string(run), Epoch: epoch}.Encode())
		select {
		case rival := <-s.rivals:
			if rival.Epoch > epoch || rival.Epoch == epoch && rival.Planner < s.id {
				return fmt.Errorf("another planner has taken over testbed %q, with run %q", s.cfg.Testbed, rival.Run)
			}
		case <-beat.C:
		case <-s.echo.wanted:
		case <-ctx.Done():
			return nil
		}
	}
}

// hearPlanner passes on what another planner says.
func (s *Station) hearPlanner(payload []byte) {
	switch lead, err := wire.DecodeLead(payload); {
	case err != nil:
		s.drop(err)
	case lead.Planner == s.id:
		s.echo.works.Store(true)
	default:
		select {
		case s.rivals <- lead:
		default:
		}
	}
}
