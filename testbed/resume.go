package testbed

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"saraband/field/history"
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
	spec.Area, spec.Nodes = run.Area, run.Nodes
	return spec, nil
}

// Resume continues a run that was killed, suspended, stopped or failed, from
// its last whole round. With virtual agents the result is that of an unbroken
// run. It is like [Run], except that o.ID and o.Out are not used and that any
// number of nodes may be missing. For a run that has finished, the error wraps
// [journal.ErrFinished].
func Resume(ctx context.Context, dir string, o Options) (_ *Result, err error) {
	spec, err := SpecOf(dir)
	if err != nil {
		return nil, err
	}
	folder, found, err := journal.ReopenFolder(dir)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, folder.Close()) }()
	reader, err := journal.Open(dir)
	if err != nil {
		return nil, err
	}
	defer reader.Close()

	spec.MaxMissing = len(spec.Nodes)
	r := newRunner(spec, found.Run, dir, o)
	detail := "after a stop"
	if !found.Ended {
		detail = "after its planner was interrupted"
		if spec.External && !found.LastAt.IsZero() {
			// Real batteries kept draining.
			r.cfg.Downtime = max(time.Since(found.LastAt), time.Millisecond)
		}
	}
	if found.Torn > 0 {
		r.Log.Warn("the journal's last record was torn, and is dropped", "bytes", found.Torn)
		detail += fmt.Sprintf("; dropped a torn last record of %d bytes", found.Torn)
	}
	r.pending = []history.Event{{Kind: history.RunResumed, Detail: detail}}
	r.cfg.Past = func(yield func(*history.Round, error) bool) {
		for round, err := range reader.Rounds() {
			if err == nil {
				r.tally(round)
			}
			if !yield(round, err) {
				return
			}
		}
	}
	return r.run(ctx, func() (*journal.Folder, error) { return folder, nil })
}
