package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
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

// work carries out the queue's runs until ctx ends.
func (s *server) work(ctx context.Context) {
	for {
		runCtx, r, ok := s.queue.take(ctx)
		if !ok {
			return
		}
		result, err := s.carryOut(runCtx, r)
		if ended := result != nil && result.End.Status != ""; ctx.Err() != nil && !ended {
			s.log.Info("run suspended; the next start takes it up again", "run", r.Run.ID)
			return
		}
		s.settle(r.Run.ID, result, err, errors.Is(context.Cause(runCtx), errStopped))
	}
}

// carryOut starts a run, or takes it up where its journal ends.
func (s *server) carryOut(ctx context.Context, r record) (*testbed.Result, error) {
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
		return s.drive(ctx, r.Run.ID, spec, dir, nil)
	}

	// An end from before the run was queued is the one that it resumes from.
	if past.End.Status != history.Finished && past.End.At.Before(r.Run.QueuedAt) {
		past.End = history.End{}
		result, err := s.drive(ctx, r.Run.ID, spec, dir, past)
		if result != nil || !errors.Is(context.Cause(ctx), errStopped) {
			return result, err
		}
		// It was stopped before its planner was back to write an end.
		past.End = history.End{Status: history.Stopped, Reason: errStopped.Error(), At: time.Now()}
		if err := finish(dir, past.End); err != nil {
			return nil, err
		}
	} else if err := journal.RepairFolder(dir); err != nil {
		s.log.Warn("a run's files may be behind its journal", "dir", dir, "error", err)
	}
	if s.cfg.DB != nil {
		patient, cancel := context.WithTimeout(context.WithoutCancel(ctx), catchUpPatience)
		defer cancel()
		past.Behind = s.cfg.DB.Follow(ctx, dir, s.log).Close(patient)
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

// drive finds a run its agents and leads them. past is nil for a new run.
func (s *server) drive(ctx context.Context, id history.RunID, spec *runfile.Spec, dir string, past *testbed.Result) (*testbed.Result, error) {
	// A node may have been given its key since the run was queued.
	if err := s.vetIDs(spec); err != nil {
		return nil, err
	}
	if err := s.awaitBroker(ctx); err != nil {
		return nil, err
	}
	release, err := s.host(ctx, id, spec, past != nil)
	if err != nil {
		return nil, err
	}
	defer release()
	if spec.External || s.cfg.Swarms > 0 {
		s.waitsFor("its nodes")
	}

	log, lifetimes := s.log.With("run", id), history.NewLifetimes(spec.CoverageTarget)
	o := testbed.Options{Station: s.station, Swarmed: s.cfg.Swarms > 0, ID: id, Out: dir, DB: s.cfg.DB, CatchUp: catchUpPatience, Log: log}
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
		s.waitsFor("the broker")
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

// waitsFor tells followers what keeps the current run from starting.
func (s *server) waitsFor(what string) {
	s.queue.note(func(run *api.Run) { run.Reason = "waiting for " + what })
}

// replay brings run up to date with the journal in dir, and returns what that
// holds. It returns nil if the run has yet to start.
func replay(dir string, run *api.Run) (*testbed.Result, error) {
	reader, err := journal.Open(dir)
	if input.IsBad(err) && run.First == nil {
		return nil, os.RemoveAll(dir) // what a crash may have left of its making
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
		if past.Rounds, run.Latest = round.Number, api.NewRound(round); round.Number == 1 {
			run.First = run.Latest
		}
	}
	past.End, _ = reader.End()
	run.Lifetimes = api.NewLifetimes(past.Lifetimes)
	return past, nil
}

// observe tells followers and metrics of the current run's latest round.
func (s *server) observe(round *history.Round, lifetimes history.Lifetimes) {
	s.metrics.observe(round)
	sum := api.NewRound(round)
	update := func(run *api.Run) {
		run.State, run.Reason, run.Latest, run.Lifetimes = api.Running, "", sum, api.NewLifetimes(lifetimes)
	}
	if round.Number > 1 {
		s.queue.note(update)
		return
	}
	s.commit(func(r *record) {
		update(&r.Run)
		r.Run.First, r.Run.StartedAt = sum, sum.At
	})
}

// settle records what became of the current run.
func (s *server) settle(id history.RunID, result *testbed.Result, err error, stopped bool) {
	var run api.Run
	s.commit(func(r *record) {
		conclude(&r.Run, result, err, stopped)
		run = r.Run
	})
	level := slog.LevelInfo
	if err != nil && run.State != api.Stopped {
		level = slog.LevelError
	}
	attrs := []slog.Attr{slog.String("run", string(id)), slog.Int("rounds", run.Rounds()), slog.String("reason", run.Reason)}
	if level == slog.LevelError {
		attrs = append(attrs, slog.Any("error", err))
	}
	s.log.LogAttrs(context.Background(), level, "run "+string(run.State), attrs...)
	if run.Behind != "" {
		s.log.Warn("the database lacks some of a run, and gets it once it is back", "dir", result.Dir, "error", run.Behind)
	}
}

func conclude(run *api.Run, result *testbed.Result, err error, stopped bool) {
	run.EndedAt = time.Now().UTC()
	if result != nil {
		if run.Lifetimes = api.NewLifetimes(result.Lifetimes); result.Behind != nil {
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
		run.State, run.Reason, run.Unfit = api.Failed, tooFew(len(unfit.Unfit), unfit.Allowed), newUnfit(unfit.Unfit)
	default:
		run.State, run.Reason = api.Failed, fmt.Sprint(err)
	}
}

// commit is for changes that the next start can work out again from the
// journal, so that the server may go on without them.
func (s *server) commit(change func(*record)) {
	if err := s.queue.commit(change); err != nil {
		s.log.Error("the queue is behind on disk", "error", err)
	}
}
