package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/mqttnet"
)

var errNoDatabase = errors.New("the server ran without its database")

// conclude records how the current run ended, and whether the database has all of
// it. Every run that the worker takes ends here, unless it is suspended.
func (s *server) conclude(ctx context.Context, result *testbed.Result, err error) {
	r := s.queue.taken()
	p := new(past)
	if !ended(result) || errors.Is(err, journal.ErrFinished) {
		p, result = s.endWithoutPlanner(ctx, &r, err)
	}
	var run api.Run
	s.commit(func(r *record) {
		p.apply(r)
		r.Run.End(result.End)
		unfit, tooMany := errors.AsType[*mqttnet.UnfitError](err)
		switch {
		case errors.Is(err, journal.ErrFinished):
			r.Run.NotResumed = err.Error()
		case tooMany && r.Run.State == api.Failed:
			r.Run.Reason, r.Run.Unfit = unfitReason(len(unfit.Unfit), unfit.Allowed), newUnfit(unfit.Unfit)
		}
		if result.Dir != "" {
			r.Run.StartedAt = cmp.Or(r.Run.StartedAt, r.Run.EndedAt)
			r.Run.Behind, r.loaded = s.behind(&r.Run, result.Behind), s.cfg.DB != nil
		}
		run = r.Run
	})

	log := s.log.With("run", run.ID, "rounds", run.Rounds(), "reason", run.Reason)
	switch {
	case run.NotResumed != "":
		log.Warn("run not resumed", "error", err)
	case run.State == api.Failed, err != nil && !errors.Is(context.Cause(ctx), errStopped):
		log.Error("run "+string(run.State), "error", err)
	default:
		log.Info("run " + string(run.State))
	}
	if run.Behind != "" {
		s.log.Warn("the database is missing part of a run; it will be loaded when the database is back", "dir", result.Dir, "error", run.Behind)
	}
}

// behind says why the database lacks part of a run, given its follower's error.
func (s *server) behind(run *api.Run, err error) string {
	if s.cfg.DB == nil && run.InDatabase {
		err = errNoDatabase
	}
	switch {
	case err != nil:
		return err.Error()
	case strings.HasPrefix(run.Behind, lateMark):
		return run.Behind // they may have come after the follower had finished
	}
	return ""
}

// endWithoutPlanner does what a planner would have done at the end of a run: it
// settles the run's folder, and lets the database catch up. cause is why no planner
// did. The result has a Dir if the run has a journal.
func (s *server) endWithoutPlanner(ctx context.Context, r *record, cause error) (*past, *testbed.Result) {
	p, err := s.queue.replay(r)
	if err != nil {
		p, cause = &past{}, cmp.Or(cause, err)
	}
	result := &testbed.Result{End: history.End{Status: history.Failed, Reason: fmt.Sprint(cause), At: time.Now()}}
	switch {
	case !p.end.At.Before(r.Run.QueuedAt), errors.Is(cause, journal.ErrFinished) && p.end.Status != "":
		result.End = p.end
	case errors.Is(context.Cause(ctx), errStopped):
		result.End = stoppedEnd(p.end)
	}
	if !p.started() && r.Run.StartedAt.IsZero() {
		return p, result
	}

	result.Dir = s.queue.runDir(r)
	switch {
	case err != nil:
	case result.End.Status == history.Stopped && p.end.Status != history.Stopped:
		err = finish(result.Dir, result.End, r.Run.RealTime)
	case p.end.Status != "":
		err = journal.RepairFolder(result.Dir)
	}
	if err != nil {
		s.log.Warn("a run's files may be out of date", "dir", result.Dir, "error", err)
	}
	if s.cfg.DB != nil {
		catchUp, cancel := context.WithTimeout(context.WithoutCancel(ctx), catchUpTimeout)
		defer cancel()
		result.Behind = s.cfg.DB.Follow(ctx, result.Dir, s.log).Close(catchUp)
	}
	return p, result
}

// stoppedEnd returns the end of a run that is stopped while no planner drives it.
// One that had finished or been stopped before it was queued again keeps that end.
func stoppedEnd(before history.End) history.End {
	if before.Status == history.Finished || before.Status == history.Stopped {
		return before
	}
	return history.End{Status: history.Stopped, Reason: errStopped.Error(), At: time.Now()}
}

// finish ends a run whose planner was killed. Nobody confirmed its last round up to this
// end, and a checkpoint says so, or a later resume would count that time as covered.
func finish(dir string, end history.End, realTime bool) error {
	folder, found, err := journal.ReopenFolder(dir)
	if err != nil {
		return err
	}
	if last := found.Checkpoint; realTime && last.Cause == "" && !last.At.IsZero() {
		err = folder.AppendCheckpoint(history.Checkpoint{Elapsed: last.Elapsed, At: last.At, Cause: history.PlannerDown})
	}
	return errors.Join(err, folder.Finish(end))
}
