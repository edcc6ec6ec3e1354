package postgres

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"
)

const (
	followEvery = 100 * time.Millisecond // between looks at the journal
	firstRetry  = 250 * time.Millisecond
	lastRetry   = 30 * time.Second
)

// Follower keeps a database up to date with the journal of a run in progress.
// It shares nothing with the run but that file, so it cannot hold the run up.
type Follower struct {
	server Server
	dir    string
	log    *slog.Logger

	closing <-chan struct{}
	finish  context.CancelFunc      // closes closing
	abort   context.CancelCauseFunc // interrupts whatever is under way
	done    chan struct{}

	// Until done is closed, these belong to the goroutine.
	retry time.Duration // zero while the database is well
	err   error
}

// Follow starts to load the folder that [journal.CreateFolder] made, and returns at
// once. It connects in the background, and tries again whenever that or a write
// fails. Each outage is reported once to log, which may be nil.
//
// Only [Follower.Close] ends it, and ctx does not: an interrupted run still
// wants its last rounds stored.
func (s Server) Follow(ctx context.Context, dir string, log *slog.Logger) *Follower {
	if log == nil {
		log = slog.New(slog.DiscardHandler)
	}
	ctx, abort := context.WithCancelCause(context.WithoutCancel(ctx))
	closing, finish := context.WithCancel(ctx)
	f := &Follower{server: s, dir: dir, log: log, closing: closing.Done(), finish: finish, abort: abort, done: make(chan struct{})}
	go func() {
		defer close(f.done)
		f.err = f.run(ctx)
	}()
	return f
}

// Close stores the rest of the journal and disconnects. Call it after
// [journal.Folder.Finish]. It tries a database that is down once more, and gives up
// when ctx ends. An error means that the database may be behind the journal,
// which [DB.Load] mends.
func (f *Follower) Close(ctx context.Context) error {
	f.finish()
	select {
	case <-f.done:
	case <-ctx.Done():
		f.abort(context.Cause(ctx))
		<-f.done
	}
	f.abort(nil)
	return f.err
}

func (f *Follower) run(ctx context.Context) error {
	for {
		last := f.isClosing()
		err := f.session(ctx)
		switch {
		case err != nil && ctx.Err() != nil:
			return fmt.Errorf("%v did not catch up: %w", f.server, context.Cause(ctx))
		case err == nil || last:
			return err
		case f.retry == 0 && !f.isClosing():
			f.log.Warn("the database is unavailable; the run goes on, and its journal keeps every round", "error", err)
		}
		f.retry = min(max(2*f.retry, firstRetry), lastRetry)
		f.pause(f.retry)
	}
}

// session follows the journal over one connection. It returns nil once it has
// stored all that was written before Close.
func (f *Follower) session(ctx context.Context) error {
	db, err := f.server.Connect(ctx)
	if err != nil {
		return err
	}
	defer func() {
		if err := db.Close(ctx); err != nil {
			f.log.Warn("the private cluster did not stop", "error", err)
		}
	}()
	l, err := db.newLoader(ctx, f.dir)
	if err != nil {
		return err
	}
	return errors.Join(f.tail(ctx, l), l.journal.Close())
}

func (f *Follower) tail(ctx context.Context, l *loader) error {
	for {
		last := f.isClosing()
		if err := l.catchUp(ctx); err != nil {
			return err
		}
		if f.retry != 0 {
			f.retry = 0
			f.log.Info("the database has caught up", "rounds", l.journal.Count())
		}
		if last {
			return nil
		}
		f.pause(followEvery)
	}
}

func (f *Follower) isClosing() bool {
	select {
	case <-f.closing:
		return true
	default:
		return false
	}
}

// pause waits, but not beyond the call of Close.
func (f *Follower) pause(span time.Duration) {
	select {
	case <-f.closing:
	case <-time.After(span):
	}
}
