package postgres

import (
	"context"

	"saraband/field/history"
)

// InsertRound is for the benchmarks, which store rounds without a journal.
var InsertRound = (*DB).insertRound

// EndRun ends a run that was stored with InsertRound.
func EndRun(ctx context.Context, db *DB, id history.RunID, last *history.Round, end history.End) error {
	return db.updateStanding(ctx, id, standing{rounds: last.Number, seq: 1, checkpoint: last.Checkpoint(), end: end, ended: true})
}
