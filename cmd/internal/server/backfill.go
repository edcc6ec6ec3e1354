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

// backfill loads the runs that ended while the database was down, including those
// that are queued again, until ctx ends.
func (s *server) backfill(ctx context.Context) {
	unreadable := map[history.RunID]time.Time{} // by when the run was queued, since resuming it may follow a repair
	for delay := minBackfillDelay; pause(ctx, delay); {
		behind := slices.DeleteFunc(s.queue.list(), func(r api.Run) bool { return r.Behind == "" || unreadable[r.ID].Equal(r.QueuedAt) })
		if err := s.load(ctx, behind, unreadable); err != nil {
			s.log.Debug("the database is still missing some runs", "error", err)
			delay = min(2*delay, maxBackfillDelay)
		} else {
			delay = minBackfillDelay
		}
	}
}

// load stores runs, and adds to unreadable those that no retry can help.
func (s *server) load(ctx context.Context, runs []api.Run, unreadable map[history.RunID]time.Time) (err error) {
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
			unreadable[run.ID] = run.QueuedAt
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
