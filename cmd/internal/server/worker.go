package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

// work executes the queue's runs until ctx ends.
func (s *server) work(ctx context.Context) {
	for {
		runCtx, r, ok := s.queue.take(ctx)
		if !ok {
			return
		}
		result, err := s.execute(runCtx, r)
		if ended := result != nil && result.End.Status != ""; ctx.Err() != nil && !ended {
			s.log.Info("run suspended; the next start resumes it", "run", r.Run.ID)
			return
		}
		s.recordEnd(r.Run.ID, result, err, errors.Is(context.Cause(runCtx), errStopped))
	}
}

// execute starts a run, or resumes it from its journal.
func (s *server) execute(ctx context.Context, r record) (*testbed.Result, error) {
	spec, err := runfile.LoadFiles(s.queue.path(r.Run.ID))
	if err != nil {
		return nil, err
	}
	if r.Folder == "" {
		r.Folder = time.Now().Format("20060102-150405-") + string(r.Run.ID[:6])
	}
	dir := filepath.Join(s.queue.dir, runsDir, r.Folder)
	past, err := replay(dir, &r.Run)
	if err != nil {
		return nil, err
	}
	r.Run.State, r.Run.Reason, r.Run.InDatabase = api.Starting, "", s.cfg.DB != nil
	if err := s.queue.commit(func(stored *record) { stored.Folder, stored.Run = r.Folder, r.Run }); err != nil {
		return nil, err
	}
	if past == nil {
		return s.runPlanner(ctx, r.Run.ID, spec, dir, nil)
	}

	// An end that was recorded before the run was last queued is the one to resume from.
	if past.End.Status != history.Finished && past.End.At.Before(r.Run.QueuedAt) {
		past.End = history.End{}
		result, err := s.runPlanner(ctx, r.Run.ID, spec, dir, past)
		if result != nil || !errors.Is(context.Cause(ctx), errStopped) {
			return result, err
		}
		// It was stopped before its planner restarted, so record the end here.
		past.End = history.End{Status: history.Stopped, Reason: errStopped.Error(), At: time.Now()}
		if err := finish(dir, past.End); err != nil {
			return nil, err
		}
	} else if err := journal.RepairFolder(dir); err != nil {
		s.log.Warn("a run's files may be behind its journal", "dir", dir, "error", err)
	}
	if s.cfg.DB != nil {
		catchUp, cancel := context.WithTimeout(context.WithoutCancel(ctx), catchUpTimeout)
		defer cancel()
		past.Behind = s.cfg.DB.Follow(ctx, dir, s.log).Close(catchUp)
	}
	return past, nil
}

func finish(dir string, end history.End) error {
	folder, _, err := journal.ReopenFolder(dir)
	if err != nil {
		return err
	}
	return folder.Finish(end)
}

// runPlanner waits for a run's broker and agents, then runs its planner. past is nil for a new run.
func (s *server) runPlanner(ctx context.Context, id history.RunID, spec *runfile.Spec, dir string, past *testbed.Result) (*testbed.Result, error) {
	// A node may have been given its key since the run was queued.
	if err := s.checkVirtualIDs(spec); err != nil {
		return nil, err
	}
	if err := s.awaitBroker(ctx); err != nil {
		return nil, err
	}
	release, err := s.hostVirtualNodes(ctx, id, spec, past != nil)
	if err != nil {
		return nil, err
	}
	defer release()
	if spec.External || s.cfg.Swarms > 0 {
		s.setWaiting("its nodes")
	}

	log, lifetimes := s.log.With("run", id), history.NewLifetimes(spec.CoverageTarget)
	o := testbed.Options{Station: s.station, Swarmed: s.cfg.Swarms > 0, ID: id, Out: dir, DB: s.cfg.DB, CatchUp: catchUpTimeout, Log: log}
	o.Watch = func(round *history.Round) {
		lifetimes.Observe(round)
		s.observe(round, lifetimes)
		log.Debug("round stored", "round", round.Number, "coverage", round.Coverage, "plan_time", round.PlanTime)
	}
	if past == nil {
		log.Info("run starting", "dir", dir)
		return testbed.Run(ctx, spec, o)
	}
	lifetimes = past.Lifetimes
	log.Info("run resuming", "dir", dir, "rounds", past.Rounds)
	return testbed.Resume(ctx, dir, o)
}

// awaitBroker keeps an outage of an outside broker from failing every run in the queue.
func (s *server) awaitBroker(ctx context.Context) error {
	if !s.station.Up() {
		s.setWaiting("the broker")
	}
	for !s.station.Up() {
		select {
		case <-time.After(100 * time.Millisecond):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}

// setWaiting tells API clients what keeps the current run from starting.
func (s *server) setWaiting(what string) {
	s.queue.update(func(run *api.Run) { run.Reason = "waiting for " + what })
}

// replay brings run up to date with the journal in dir, and returns the result
// so far. It returns nil if the run has yet to start.
func replay(dir string, run *api.Run) (*testbed.Result, error) {
	reader, err := journal.Open(dir)
	if input.IsBad(err) && run.First == nil {
		return nil, os.RemoveAll(dir) // a crash may have left a half-made folder
	} else if err != nil {
		return nil, err
	}
	defer reader.Close()

	past := &testbed.Result{ID: run.ID, Dir: dir, Lifetimes: history.NewLifetimes(run.CoverageTarget)}
	run.StartedAt = reader.Run().StartedAt.UTC()
	for round, err := range reader.Rounds() {
		if err != nil {
			return nil, err
		}
		past.Lifetimes.Observe(round)
		past.Rounds, run.Latest = round.Number, api.NewRound(round)
		if round.Number == 1 {
			run.First = run.Latest
		}
	}
	past.End, _ = reader.End()
	run.Lifetimes = api.NewLifetimes(past.Lifetimes)
	return past, nil
}

// observe publishes the current run's latest round to API clients and metrics.
func (s *server) observe(round *history.Round, lifetimes history.Lifetimes) {
	s.metrics.observe(round)
	sum := api.NewRound(round)
	update := func(run *api.Run) {
		run.State, run.Reason, run.Latest, run.Lifetimes = api.Running, "", sum, api.NewLifetimes(lifetimes)
	}
	if round.Number > 1 {
		s.queue.update(update)
		return
	}
	s.commit(func(r *record) {
		update(&r.Run)
		r.Run.First, r.Run.StartedAt = sum, sum.At
	})
}

// recordEnd records how the current run ended.
func (s *server) recordEnd(id history.RunID, result *testbed.Result, err error, stopped bool) {
	var run api.Run
	s.commit(func(r *record) {
		setOutcome(&r.Run, result, err, stopped)
		run = r.Run
	})
	log := s.log.With("run", id, "rounds", run.Rounds(), "reason", run.Reason)
	if err != nil && run.State != api.Stopped {
		log.Error("run "+string(run.State), "error", err)
	} else {
		log.Info("run " + string(run.State))
	}
	if run.Behind != "" {
		s.log.Warn("the database is missing part of a run; it will be loaded when the database is back", "dir", result.Dir, "error", run.Behind)
	}
}

func setOutcome(run *api.Run, result *testbed.Result, err error, stopped bool) {
	run.EndedAt = time.Now().UTC()
	if result != nil {
		run.Lifetimes = api.NewLifetimes(result.Lifetimes)
		if result.Behind != nil {
			run.Behind = result.Behind.Error()
		}
		run.StartedAt = cmp.Or(run.StartedAt, run.EndedAt)
	}
	switch unfit, tooMany := errors.AsType[*mqttnet.UnfitError](err); {
	case result != nil && result.End.Status != "":
		run.State, run.Reason, run.EndedAt = api.State(result.End.Status), result.End.Reason, result.End.At.UTC()
	case stopped:
		run.State, run.Reason = api.Stopped, errStopped.Error()
	case tooMany:
		run.State, run.Reason, run.Unfit = api.Failed, unfitReason(len(unfit.Unfit), unfit.Allowed), newUnfit(unfit.Unfit)
	default:
		run.State, run.Reason = api.Failed, fmt.Sprint(err)
	}
}

// commit saves a change, and only logs a failure. Use it for changes that the
// next start can rebuild from the journal.
func (s *server) commit(change func(*record)) {
	if err := s.queue.commit(change); err != nil {
		s.log.Error("cannot save the queue's state", "error", err)
	}
}
