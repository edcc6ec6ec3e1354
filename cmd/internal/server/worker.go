package server

import (
	"cmp"
	"context"
	"errors"
	"os"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/wait"
	"saraband/planner"
	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

// work executes the queue's runs until ctx ends.
func (s *server) work(ctx context.Context) {
	for {
		runCtx, id, ok := s.queue.take(ctx)
		if !ok {
			return
		}
		result, err := s.execute(runCtx, id)
		if ctx.Err() != nil && !ended(result) {
			s.log.Info("run suspended; the next start resumes it", "run", id)
			return
		}
		s.conclude(runCtx, result, err)
	}
}

// ended reports whether a run's planner has brought it to an end.
func ended(result *testbed.Result) bool { return result != nil && result.End.Status != "" }

// execute attempts the current run until it meets no obstacle. It returns neither
// a result nor an error for a run that had ended just before a crash.
func (s *server) execute(ctx context.Context, id history.RunID) (*testbed.Result, error) {
	result, err := s.attempt(ctx)
	delay, awaited := minRetryDelay, ""
	for !ended(result) && ctx.Err() == nil && !errors.Is(err, journal.ErrFinished) {
		what := s.obstacle(err)
		if what == "" {
			break
		}
		if result != nil { // its planner ran, so this is a new obstacle and the coverage is no longer confirmed
			delay, awaited = minRetryDelay, ""
			_, _ = s.review("waiting for " + what) // the next attempt reports a failure
		}
		s.setWaiting(what)
		if what != awaited {
			s.log.Warn("run waiting for "+what, "run", id, "error", err)
		}
		if wait.Sleep(ctx, delay) != nil {
			break
		}
		result, delay, awaited = nil, min(2*delay, maxRetryDelay), what

		// A claim is cheap, whereas an attempt reads the journal and rewrites the run's files.
		if errors.Is(err, mqttnet.ErrRival) {
			err = s.station.Claim(ctx, id)
			if err != nil {
				continue
			}
		}
		result, err = s.attempt(ctx)
	}
	return result, err
}

// review brings the current run up to date with its journal, and shows it as starting.
func (s *server) review(reason string) (*past, error) {
	r := s.queue.taken()
	p, err := s.queue.replay(&r)
	s.queue.update(func(r *record) {
		r.Run.State, r.Run.Reason, r.Run.Coverage = api.Starting, reason, 0
		if err == nil {
			p.apply(r)
		}
	})
	return p, err
}

// attempt starts the current run, or resumes it from its journal.
func (s *server) attempt(ctx context.Context) (*testbed.Result, error) {
	r := s.queue.taken()
	spec, err := runfile.LoadFiles(s.queue.path(r.Run.ID))
	if err != nil {
		return nil, err
	}
	p, err := s.review(r.Run.Reason)
	if err != nil {
		return nil, err
	}
	// An end that was recorded before the run was last queued is the one to resume from.
	if !p.end.At.Before(r.Run.QueuedAt) {
		return nil, nil
	}
	r.Folder = cmp.Or(r.Folder, time.Now().Format("20060102-150405-")+string(r.Run.ID[:6]))
	dir := s.queue.runDir(&r)
	if !p.started() {
		err = os.RemoveAll(dir) // a crash may have left a half-made folder
		if err != nil {
			return nil, err
		}
	}
	err = s.queue.commit(func(stored *record) {
		stored.Folder, stored.Run.InDatabase = r.Folder, stored.Run.InDatabase || s.cfg.DB != nil
	})
	if err != nil {
		return nil, err
	}
	return s.runPlanner(ctx, r.Run.ID, spec, dir, p)
}

// runPlanner waits for a run's broker and agents, then runs its planner.
func (s *server) runPlanner(ctx context.Context, id history.RunID, spec *runfile.Spec, dir string, p *past) (*testbed.Result, error) {
	// A node may have been given its key since the run was queued.
	if err := s.checkVirtualIDs(spec); err != nil {
		return nil, err
	}
	if err := s.awaitBroker(ctx); err != nil {
		return nil, err
	}
	release, err := s.hostVirtualNodes(ctx, id, spec, p.started())
	if err != nil {
		return nil, err
	}
	defer release()
	if spec.External || s.cfg.Swarms > 0 {
		s.setWaiting("its nodes")
	}

	log := s.log.With("run", id)
	o := testbed.Options{Station: s.station, Swarmed: s.cfg.Swarms > 0, ID: id, Out: dir, DB: s.cfg.DB, CatchUp: catchUpTimeout, Log: log}
	s.monitor.step.Store(int64(spec.Timeouts.Step))
	o.OnFollow = s.monitor.follower.Store
	defer s.monitor.follower.Store(nil)
	o.Watch = func(round *history.Round) {
		s.metrics.observe(round)
		p.tally.Observe(round)
		s.publishRound(p.tally, round, s.beamWarnings(spec, p.tally.Joined()))
		s.monitor.observe(new(s.queue.taken().Run), round)
		s.feed.sendEvents(id, round)
		log.Debug("round stored", "round", round.Number, "coverage", round.Coverage, "plan_time", round.PlanTime)
	}
	o.OnCheckpoint = func(c history.Checkpoint) {
		p.tally.Extend(c)
		s.queue.update(func(r *record) {
			r.Run.State, r.Run.Reason = api.Running, ""
			p.tally.Fill(&r.Run)
		})
	}
	o.Console, o.OnOrder = new(planner.Console), func(order *history.Order) {
		p.tally.Order(order)
		s.queue.update(func(r *record) { p.tally.Fill(&r.Run) })
	}
	plannerEnded := make(chan struct{})
	s.queue.update(func(r *record) { r.control = control{o.Console, plannerEnded, spec, p.tally.Joined()} })
	defer s.queue.update(func(r *record) { r.control = control{} })
	defer close(plannerEnded)
	if spec.Pace > 0 { // a run without one reaches its end as soon as a forecast would
		forecasting, stop := context.WithCancel(ctx)
		defer stop()
		go s.keepForecast(forecasting, id, dir)
	}
	if !p.started() {
		log.Info("run starting", "dir", dir)
		return testbed.Run(ctx, spec, o)
	}
	r := s.queue.taken()
	log.Info("run resuming", "dir", dir, "rounds", r.Run.Rounds())
	return testbed.Resume(ctx, dir, o)
}

// publishRound shows API clients the current run's figures after a round.
func (s *server) publishRound(tally *api.Tally, round *history.Round, warnings []api.Warning) {
	update := func(r *record) {
		r.Run.State, r.Run.Reason, r.Run.Warnings = api.Running, "", warnings
		tally.Fill(&r.Run)
		r.control.joined = tally.Joined()
		if follower := s.monitor.follower.Load(); follower != nil {
			// The run's follower has taken over, and conclude asks how far it got. Until then only a refusal counts.
			err := follower.Behind()
			r.Run.Behind, r.loaded = "", r.loaded || err == nil
			if input.IsBad(err) {
				r.Run.Behind = err.Error()
			}
		}
	}
	if round.Number > 1 {
		s.queue.update(update)
		return
	}
	s.commit(func(r *record) {
		update(r)
		r.Run.StartedAt = round.At.UTC()
	})
}

// commit saves a change, and only logs a failure. Use it for changes that the
// next start can rebuild from the journal.
func (s *server) commit(change func(*record)) {
	if err := s.queue.commit(change); err != nil {
		s.log.Error("cannot save the queue's state", "error", err)
	}
}
