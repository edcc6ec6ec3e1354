// Package fault injects the faults of a run's fault plan. It stands between the planner
// and its network, so one mechanism serves agents in memory, in other processes
// and on boards, and neither side knows of it. Start at [Run].
//
// Faults begin and end only between one round's end and the next one's survey.
// Which are in force, and on which nodes, thus follows from the plan and the
// stored rounds alone, and a resumed run needs no other record of them.
package fault

import (
	"context"
	"errors"
	"iter"
	"slices"
	"time"

	"saraband/field/history"
	"saraband/planner"
	"saraband/testbed/internal/intrusion"
	"saraband/testbed/runfile"
)

// Run is [planner.Run] under the faults of spec, whose events it adds to the
// rounds. If net has intruders, it adds those too.
func Run(ctx context.Context, spec *runfile.Spec, cfg planner.Config, net planner.Network, record func(*history.Round) error) history.End {
	if intruders, ok := net.(*intrusion.Network); ok {
		cfg.Past, record = follow(cfg.Past, intruders.Replay, record, intruders.Complete)
	}
	if len(spec.Faults) > 0 {
		n := newNetwork(spec, cfg, net)
		cfg.Past, record = follow(cfg.Past, n.replay, record, func(round *history.Round) {
			round.Events = append(n.closeRound(round), round.Events...)
		})
		net = n
	}
	return planner.Run(ctx, cfg, net, record)
}

// follow has replay see each stored round, and complete each new one before it is recorded.
func follow(
	past iter.Seq2[*history.Round, error], replay func(*history.Round), record func(*history.Round) error, complete func(*history.Round),
) (followed iter.Seq2[*history.Round, error], _ func(*history.Round) error) {
	if past != nil {
		followed = func(yield func(*history.Round, error) bool) {
			for round, err := range past {
				if err == nil {
					replay(round)
				}
				if !yield(round, err) {
					return
				}
			}
		}
	}
	return followed, func(round *history.Round) error {
		complete(round)
		return record(round)
	}
}

var errDiverged = errors.New("the stored rounds are not those of a simulation")

// Resimulate resumes a simulated run by simulating it again from its start, on a
// fresh network. The journal does not hold messages in flight, nor what cut-off
// nodes were doing, so only this makes the result that of an unbroken run.
//
// stored yields the same rounds as cfg.Past. Only the rounds after them are
// recorded. If Resimulate does not get that far, as when some were made over MQTT,
// it returns false and has used neither record nor cfg.Past.
func Resimulate(
	ctx context.Context, spec *runfile.Spec, cfg planner.Config, fresh planner.Network,
	stored iter.Seq2[*history.Round, error], record func(*history.Round) error,
) (_ history.End, caughtUp bool) {
	next, stop := iter.Pull2(stored)
	defer stop()
	past, began := cfg.Past, time.Now()
	var resimulating time.Duration
	cfg.Past = nil

	end := Run(ctx, spec, cfg, fresh, func(round *history.Round) error {
		if caughtUp {
			return record(round)
		}
		if was, err, more := next(); more {
			if err != nil || was.Start != round.Start || !slices.Equal(was.Nodes, round.Nodes) {
				return errDiverged
			}
			resimulating = time.Since(began)
			return nil
		}
		caughtUp = true
		for _, err := range past { // the caller tallies the rounds as they are read
			if err != nil {
				return err
			}
		}
		round.PlanTime -= resimulating // record counts all computing since its last call
		return record(round)
	})
	return end, caughtUp
}
