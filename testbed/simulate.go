package testbed

import (
	"cmp"
	"context"

	"saraband/field/history"
	"saraband/testbed/internal/fault"
	"saraband/testbed/internal/intrusion"
	"saraband/testbed/memnet"
	"saraband/testbed/runfile"
)

// Simulate executes a run in memory, on one core, and stores nothing. It
// calls watch, if it is not nil, with each round, which is valid during that call only.
func Simulate(ctx context.Context, spec *runfile.Spec, watch func(*history.Round)) history.End {
	cfg := plannerConfig(spec, describe(spec, NewRunID()))
	cfg.Watch, cfg.Unattended, cfg.Rounds = 0, true, cmp.Or(spec.Rounds, spec.SunRounds())
	if len(spec.Faults) == 0 {
		cfg.Pace = 0 // it only decides when faults begin
	}
	net := intrusion.Wrap(ctx, spec.Intruders, cfg, memnet.Virtual(spec.Nodes, 1), nil)
	return fault.Run(ctx, spec, cfg, net, func(r *history.Round) error {
		if watch != nil {
			watch(r)
		}
		return nil
	})
}
