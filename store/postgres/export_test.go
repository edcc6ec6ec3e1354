package postgres

import (
	"context"

	"saraband/field/history"
)

// Storer lets the benchmarks store a run's rounds as a loader does, without a journal.
type Storer struct {
	db      *DB
	tallies *tallies
}

func NewStorer(db *DB, run history.Run) Storer { return Storer{db, newTallies(run)} }

func (s Storer) Round(ctx context.Context, r *history.Round) error {
	s.tallies.observe(r)
	_, err := s.db.insertRound(ctx, s.tallies, r)
	return err
}

func (s Storer) End(ctx context.Context, last *history.Round, end history.End) error {
	return s.db.updateStanding(ctx, s.tallies, standing{rounds: last.Number, seq: 1, checkpoint: last.Checkpoint(), end: end, ended: true})
}
