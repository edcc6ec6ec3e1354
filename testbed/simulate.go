package testbed

import (
	"cmp"
	"context"
	"iter"

	"saraband/field/history"
	"saraband/planner"
	"saraband/testbed/internal/fault"
	"saraband/testbed/internal/intrusion"
	"saraband/testbed/memnet"
	"saraband/testbed/runfile"
)

// Simulate executes a run in memory, with its agents on one core, and stores nothing. It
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

// A Sequel is a stored run, and what to continue it with.
type Sequel struct {
	Run     history.Run
	Past    iter.Seq2[*history.Round, error]
	Orders  []history.Order // for the first new round
	Network planner.Network // in memory, with an agent for each node that is to answer
}

// SimulateOn continues a run as [Resume] would with virtual agents, but stores nothing, and has no
// faults, intruders or limit of rounds. It calls watch as [Simulate] does.
func SimulateOn(ctx context.Context, spec *runfile.Spec, s Sequel, watch func(*history.Round)) history.End {
	cfg := plannerConfig(spec, s.Run)
	cfg.Past, cfg.Waiting = s.Past, s.Orders
	cfg.Watch, cfg.Unattended, cfg.Rounds, cfg.Pace = 0, true, 0, 0
	return planner.Run(ctx, cfg, s.Network, func(r *history.Round) error {
		watch(r)
		return nil
	})
}
