package server

import (
	"context"
	"errors"
	"os"
	"slices"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/wait"
	"saraband/store/journal"
	"saraband/store/postgres"
)

const (
	// catchUpTimeout is how long the queue waits for the database after a run.
	catchUpTimeout = 20 * time.Second
	// After that, the delay between retries doubles from the minimum to the maximum.
	minBackfillDelay, maxBackfillDelay = time.Second, 30 * time.Second
)

// A backfiller gives the database what it lacks of the testbed. It takes nothing on trust from
// before the server's start, since either the folder or the database may have been replaced.
type backfiller struct {
	*server
	readerDue bool
	// hopeless has the runs that no retry can help, by when they were queued, since resuming one may follow a repair.
	hopeless map[history.RunID]time.Time
}

// backfill compares each run's journal with the database once, and again whenever the
// database has fallen behind it, until ctx ends.
func (s *server) backfill(ctx context.Context) {
	_, err := os.Stat(s.cfg.Folder.ReaderFile()) // only init makes a testbed's first reader
	b := backfiller{server: s, readerDue: err == nil, hopeless: map[history.RunID]time.Time{}}
	for delay := time.Duration(0); wait.Sleep(ctx, delay) == nil; {
		if err := b.pass(ctx); err != nil {
			s.log.Debug("the database is still missing some runs", "error", err)
			delay = min(max(2*delay, minBackfillDelay), maxBackfillDelay)
		} else {
			delay = minBackfillDelay
		}
	}
}

// pass connects only if something is due, so that an idle server leaves the private cluster down.
func (b *backfiller) pass(ctx context.Context) (err error) {
	due := slices.DeleteFunc(b.queue.list(), func(r api.Run) bool {
		return r.InDatabase || r.Dir == "" || b.hopeless[r.ID].Equal(r.QueuedAt)
	})
	if len(due) == 0 && !b.readerDue {
		return nil
	}
	db, err := b.cfg.DB.Connect(ctx)
	if err != nil {
		return errors.Join(err, b.fallBehind(ctx, due, err))
	}
	defer func() { err = errors.Join(err, db.Close(ctx)) }()
	if b.readerDue {
		err = b.grantReader(ctx, db)
		b.readerDue = err != nil
	}
	for _, run := range due {
		err = errors.Join(err, b.load(ctx, db, run))
	}
	return err
}

// grantReader makes the read-only role again, with the password in the testbed's folder.
func (b *backfiller) grantReader(ctx context.Context, db *postgres.DB) error {
	has, err := db.HasReader(ctx)
	if err != nil || has {
		return err
	}
	password, err := b.cfg.Folder.ReaderPassword(db.ReaderRole(), false)
	if err == nil {
		err = db.GrantReader(ctx, password)
	}
	switch {
	case input.IsBad(err):
		b.log.Warn("the database has no read-only role; fix the cause, then use \"saraband init\"", "error", err)
		return nil
	case err == nil:
		b.log.Info("the read-only role was made again", "role", db.ReaderRole())
	}
	return err
}

func (b *backfiller) load(ctx context.Context, db *postgres.DB, run api.Run) error {
	if run.Behind == "" && !journal.HoldsRun(run.Dir) {
		return b.lookUp(ctx, db, run)
	}
	loaded, err := db.Load(ctx, run.Dir)
	switch {
	case input.IsBad(err):
		b.hopeless[run.ID] = run.QueuedAt
		b.log.Error("a run cannot be loaded; fix the cause, then use \"saraband db load DIR\"", "dir", run.Dir, "error", err)
		return b.queue.compared(run, err.Error())
	case err != nil:
		return errors.Join(err, b.fallBehind(ctx, []api.Run{run}, err))
	case run.Behind != "" || loaded.Added > 0 && run.State.Over():
		b.log.Info("the database has caught up", "run", run.ID, "rounds", loaded.Rounds)
	}
	return b.queue.compared(run, "")
}

// lookUp settles a run whose folder has been archived, and so cannot be compared.
func (b *backfiller) lookUp(ctx context.Context, db *postgres.DB, run api.Run) error {
	stored, err := db.List(ctx)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(stored, func(e history.Entry) bool { return e.ID == run.ID }) {
		return b.queue.compared(run, "")
	}
	b.hopeless[run.ID] = run.QueuedAt
	b.log.Warn("a run is neither in the database nor in its folder", "run", run.ID, "dir", run.Dir)
	return nil
}

// fallBehind says why runs could not be compared. It leaves out those that have a reason
// already, that have a follower to give one, or that have nothing to load.
func (b *backfiller) fallBehind(ctx context.Context, runs []api.Run, cause error) (err error) {
	for _, run := range runs {
		if ctx.Err() == nil && run.Behind == "" && run.State.Over() && journal.HoldsRun(run.Dir) {
			err = errors.Join(err, b.queue.compared(run, cause.Error()))
		}
	}
	return err
}
