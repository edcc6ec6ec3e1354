package server

import (
	"context"
	"errors"
	"slices"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/input"
)

const (
	// catchUpTimeout is how long the queue waits for the database after a run.
	catchUpTimeout = 20 * time.Second
	// After that, the delay between retries doubles from the minimum to the maximum.
	minBackfillDelay, maxBackfillDelay = time.Second, 30 * time.Second
)

// backfill loads the runs that ended while the database was down, until ctx ends.
func (s *server) backfill(ctx context.Context) {
	unreadable := map[history.RunID]bool{}
	for pause := minBackfillDelay; ; {
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return
		}
		behind := slices.DeleteFunc(s.queue.list(), func(r api.Run) bool { return r.Behind == "" || unreadable[r.ID] })
		if err := s.load(ctx, behind, unreadable); err != nil {
			s.log.Debug("the database is still missing some runs", "error", err)
			pause = min(2*pause, maxBackfillDelay)
		} else {
			pause = minBackfillDelay
		}
	}
}

// load stores runs, and adds to unreadable those that no retry can help.
func (s *server) load(ctx context.Context, runs []api.Run, unreadable map[history.RunID]bool) (err error) {
	if len(runs) == 0 {
		return nil
	}
	db, err := s.cfg.DB.Connect(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close(ctx)) }()
	for _, run := range runs {
		switch loaded, failure := db.Load(ctx, run.Dir); {
		case input.IsBad(failure):
			unreadable[run.ID] = true
			s.log.Error("a run cannot be loaded; fix the cause, then use \"saraband db load DIR\"", "dir", run.Dir, "error", failure)
		case failure != nil:
			err = errors.Join(err, failure)
		default:
			s.log.Info("the database has caught up", "run", run.ID, "rounds", loaded.Rounds)
			err = errors.Join(err, s.queue.caughtUp(run))
		}
	}
	return err
}
