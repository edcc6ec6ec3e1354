package postgres

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"
)

const (
	pollInterval = 100 * time.Millisecond // between reads of the journal
	minBackoff   = 250 * time.Millisecond
	maxBackoff   = 30 * time.Second
)

// Follower keeps a database up to date with the journal of a run in progress.
// It shares nothing with the run but that file, so it cannot block the run.
type Follower struct {
	server Server
	dir    string
	log    *slog.Logger

	closing context.Context         // cancelled by Close
	finish  context.CancelFunc      // cancels closing
	abort   context.CancelCauseFunc // interrupts whatever is under way
	running sync.WaitGroup
	behind  atomic.Pointer[error]

	// These belong to the goroutine while it runs.
	backoff time.Duration // zero while the database is available
	err     error
}

// Follow starts to load the folder that [journal.CreateFolder] made, and returns at
// once. It connects in the background, and tries again whenever that or a write
// fails. Each outage is reported once to log, which may be nil.
//
// Only [Follower.Close] ends it, and ctx does not: the last rounds of an
// interrupted run must still be stored.
func (s Server) Follow(ctx context.Context, dir string, log *slog.Logger) *Follower {
	f := &Follower{server: s, dir: dir, log: cmp.Or(log, slog.New(slog.DiscardHandler))}
	ctx, f.abort = context.WithCancelCause(context.WithoutCancel(ctx))
	f.closing, f.finish = context.WithCancel(ctx)
	f.behind.Store(&errLoading)
	f.running.Go(func() { f.err = f.run(ctx) })
	return f
}

var errLoading = errors.New("it has yet to load the latest of the journal")

// Behind says why the database may lack part of the journal at this instant, or is nil. That
// includes each load, so only an answer that lasts means trouble.
func (f *Follower) Behind() error { return *f.behind.Load() }

// Close stores the rest of the journal and disconnects. Call it after
// [journal.Folder.Finish]. It tries a database that is down once more, and gives up
// when ctx ends. An error means that the database may be behind the journal,
// which [DB.Load] fixes.
func (f *Follower) Close(ctx context.Context) error {
	f.finish()
	stop := context.AfterFunc(ctx, func() { f.abort(context.Cause(ctx)) })
	defer stop()
	f.running.Wait()
	f.abort(nil)
	return f.err
}

func (f *Follower) run(ctx context.Context) error {
	for {
		last := f.isClosing()
		err := f.session(ctx)
		f.behind.Store(&err)
		switch {
		case err != nil && ctx.Err() != nil:
			return fmt.Errorf("%v did not catch up: %w", f.server, context.Cause(ctx))
		case err == nil || last:
			return err
		case f.backoff == 0 && !f.isClosing():
			f.log.Warn("the database takes no rounds; the run continues, and its journal keeps every round", "error", err)
		}
		f.backoff = min(max(2*f.backoff, minBackoff), maxBackoff)
		f.pause(f.backoff)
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
	err = f.tail(ctx, l)
	return errors.Join(err, l.journal.Close())
}

func (f *Follower) tail(ctx context.Context, l *loader) error {
	for {
		last := f.isClosing()
		f.behind.Store(&errLoading)
		if err := l.catchUp(ctx); err != nil {
			return err
		}
		f.behind.Store(new(error))
		if f.backoff != 0 {
			f.backoff = 0
			f.log.Info("the database has caught up", "rounds", l.journal.Count())
		}
		if last {
			return nil
		}
		f.pause(pollInterval)
	}
}

func (f *Follower) isClosing() bool { return f.closing.Err() != nil }

// pause sleeps for d, or until Close is called.
func (f *Follower) pause(d time.Duration) {
	select {
	case <-f.closing.Done():
	case <-time.After(d):
	}
}
