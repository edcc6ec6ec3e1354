package postgres

import (
	"context"
	"errors"
	"fmt"

	"saraband/field/history"
	"saraband/store/journal"
)

// Loaded says what [DB.Load] found and did.
type Loaded struct {
	Run    history.RunID
	Rounds int   // in the journal
	Added  int   // of those, the ones that the database lacked
	Torn   int64 // bytes of an unfinished last record, which was left out
}

// Load brings the database up to date with the journal in a run's folder,
// migrating it first. Loading again, or from two commands at once, stores
// nothing twice. After an error the rounds before it are stored.
func (db *DB) Load(ctx context.Context, dir string) (Loaded, error) {
	l, err := db.newLoader(ctx, dir)
	if err != nil {
		return Loaded{}, err
	}
	err = l.catchUp(ctx)
	err = errors.Join(err, l.journal.Close())
	return Loaded{Run: l.journal.Run().ID, Rounds: l.journal.Count(), Added: l.added, Torn: l.journal.Torn()}, err
}

// loader copies one journal over one connection.
type loader struct {
	db         *DB
	dir        string
	journal    *journal.Reader
	detections detectionLoader
	tallies    *tallies // of every round that has been read, stored before or not
	stored     int      // rounds that the database held at the start
	added      int
	standing   standing // the last that was stored
}

func (db *DB) newLoader(ctx context.Context, dir string) (*loader, error) {
	reader, err := journal.Open(dir)
	if err != nil {
		return nil, err
	}
	if _, err := db.Migrate(ctx); err != nil {
		return nil, errors.Join(err, reader.Close())
	}
	stored, mark, err := db.insertRun(ctx, reader.Run())
	if err != nil {
		return nil, errors.Join(fmt.Errorf("store the run of %s in %v: %w", dir, db.server, err), reader.Close())
	}
	return &loader{
		db: db, dir: dir, journal: reader, stored: stored, tallies: newTallies(reader.Run()),
		detections: detectionLoader{db: db, run: reader.Run().ID, skip: mark},
	}, nil
}

// copyRecords stores the rounds and detections that have not been read yet.
func (l *loader) copyRecords(ctx context.Context) error {
	l.journal.OnDetections(func(all []history.Detection) error { return l.detections.add(ctx, all) })
	var skipped roundStamp
	for round, err := range l.journal.Rounds() {
		if err != nil {
			return errors.Join(err, l.detections.flush(ctx))
		}
		l.tallies.observe(round)
		if round.Number <= l.stored {
			skipped = roundStamp{round.Number, round.At}
			continue
		}
		if err := l.requireSame(ctx, skipped); err != nil {
			return err
		}
		skipped = roundStamp{}
		added, err := l.db.insertRound(ctx, l.tallies, round)
		if err != nil {
			return fmt.Errorf("store round %d in %v: %w", round.Number, l.db.server, err)
		}
		if added {
			l.added++
		}
	}
	if err := l.requireSame(ctx, skipped); err != nil {
		return err
	}
	return l.detections.flush(ctx)
}

// catchUp stores what has been appended to the journal since the last call.
func (l *loader) catchUp(ctx context.Context) error {
	err := l.copyRecords(ctx)
	if err == nil && l.detections.skipping() {
		// The database was filled from another copy of the run, as after a restore, so it may lack any detection.
		err = l.rewind(ctx)
	}
	if err != nil {
		return err
	}
	now := standing{rounds: l.journal.Count(), seq: l.journal.CheckpointSeq(), checkpoint: l.journal.Checkpoint()}
	now.end, now.ended = l.journal.End()
	if now.seq == 0 || now == l.standing { // a round stores its own checkpoint
		return nil
	}
	if err := l.db.updateStanding(ctx, l.tallies, now); err != nil {
		return fmt.Errorf("store the run's checkpoint and status in %v: %w", l.db.server, err)
	}
	l.standing = now
	return nil
}

// rewind reads the journal again, and sends all its detections.
func (l *loader) rewind(ctx context.Context) error {
	reader, err := journal.Open(l.dir)
	if err != nil {
		return err
	}
	defer l.journal.Close()
	l.journal, l.stored, l.detections = reader, l.journal.Count(), detectionLoader{db: l.db, run: reader.Run().ID}
	l.tallies = newTallies(reader.Run())
	return l.copyRecords(ctx)
}
