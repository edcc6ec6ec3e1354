package testbed

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/planner"
	"saraband/store/journal"
	"saraband/testbed/runfile"
)

// ErrSuspended is a cause for ending a run's context that leaves the run as a
// kill would: without an end, and with the nodes keeping their leases. Its
// result has no status, and [Resume] continues it.
var ErrSuspended = planner.ErrSuspended

// SpecOf reads the resolved run file in a run's folder.
func SpecOf(dir string) (*runfile.Spec, error) {
	reader, err := journal.Open(dir)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	spec, err := runfile.Load(filepath.Join(dir, "run.yaml"), runfile.Overrides{})
	if err != nil {
		return nil, err
	}
	// The journal is the truth about whatever it holds.
	run := reader.Run()
	spec.Policy, spec.Seed, spec.CoverageTarget, spec.Interval = run.Policy, run.Seed, run.CoverageTarget, run.Interval
	spec.Area, spec.Walls, spec.Nodes = run.Area, run.Walls, run.Nodes
	return spec, nil
}

// Resume continues a run from its last whole round, however it ended. With virtual
// agents the result is that of an unbroken run. With external ones the time in between
// counts, and is stored as a gap. It is like [Run], except that o.ID and o.Out are not
// used and that any number of nodes may be missing. If the run has finished and would
// at once do so again, the error wraps [journal.ErrFinished].
func Resume(ctx context.Context, dir string, o Options) (result *Result, err error) {
	spec, err := SpecOf(dir)
	if err != nil {
		return nil, err
	}
	folder, found, err := journal.ReopenFolder(dir)
	if err != nil {
		return nil, err
	}
	defer func() {
		if result == nil {
			err = errors.Join(err, folder.Abandon(found))
		}
		err = errors.Join(err, folder.Close())
	}()
	reader, err := journal.Open(dir)
	if err != nil {
		return nil, err
	}
	defer reader.Close()

	spec.MaxMissing = len(spec.Nodes)
	r := newRunner(spec, found.Run, dir, o)
	r.cfg.Waiting = found.Waiting
	if r.cfg.External {
		r.cfg.Last = lastCheckpoint(spec, found)
	}
	detail := "after its planner was interrupted"
	switch {
	case found.End.Status == history.Finished:
		if err := r.checkResumable(found.End); err != nil {
			return nil, err
		}
		detail = "after it had finished"
	case found.Ended:
		detail = "after a stop"
	}
	if found.Torn > 0 {
		r.Log.Warn("the journal's last record was torn, and is dropped", "bytes", found.Torn)
		detail += "; dropped a torn last record of " + say.Count(found.Torn, "byte")
	}
	r.pending = []history.Event{{Kind: history.RunResumed, Detail: detail}}
	r.cfg.Past = func(yield func(*history.Round, error) bool) {
		for round, err := range reader.Rounds() {
			if err == nil {
				r.tally(round)
				for _, o := range round.Orders {
					r.host(o.Added)
				}
			}
			if !yield(round, err) {
				return
			}
		}
	}
	return r.run(ctx, func() (*journal.Folder, error) { return folder, nil })
}

// lastCheckpoint returns how long a run's last round lasted. A journal from before
// there were checkpoints has only the time of its end to say so.
func lastCheckpoint(spec *runfile.Spec, found journal.Reopened) history.Checkpoint {
	c := found.Checkpoint
	if !found.Ended || c.Cause != "" || c.At.IsZero() || spec.Pace == 0 {
		return c
	}
	lasted := float64(max(found.End.At.Sub(c.At), 0)) / float64(spec.Pace) * float64(spec.Interval)
	const longest = 365 * energy.Day // an interval is no longer, so this keeps the sum in range
	return history.Checkpoint{
		Elapsed: c.Elapsed + time.Duration(min(lasted, float64(longest))).Truncate(time.Millisecond),
		At:      found.End.At, Cause: history.RunStopped,
	}
}

// checkResumable refuses a finished run that has no round left to run.
func (r *runner) checkResumable(end history.End) error {
	dir := r.result.Dir
	reader, err := journal.Open(dir)
	if err != nil {
		return err
	}
	defer reader.Close()
	r.readClock()
	cfg := r.cfg
	cfg.Past = reader.Rounds()
	reason, err := planner.EndReason(cfg)
	if r.simulated() && r.spec.TimeLimit > 0 {
		reason = cmp.Or(reason, end.Reason) // its time is not the wall clock's
	}
	if err != nil || reason == "" {
		return err
	}
	return input.Errorf("%s: %w (%s); to repeat it, run its run.yaml, and to continue it, change rounds, time_limit or until there",
		dir, journal.ErrFinished, reason)
}
