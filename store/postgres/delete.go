package postgres

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"saraband/field/history"
	"saraband/internal/input"
)

// Deletion is a request to delete a run from a database.
type Deletion struct {
	Run    history.RunID
	Force  bool // even if it has no end
	DryRun bool // only check and count
}

// Deleted is the size of a run that [DB.Delete] removed, or would remove.
type Deleted struct{ Rounds, NodeRows int64 }

// Delete removes a run from every table, in one transaction. Its folder stays.
func (db *DB) Delete(ctx context.Context, d Deletion) (size Deleted, err error) {
	err = pgx.BeginFunc(ctx, db.conn, func(tx pgx.Tx) error {
		// The lock waits for a round that is being stored, and keeps the next one out.
		var status history.Status
		err := tx.QueryRow(ctx, `
			select status, rounds, (select coalesce(sum(awake + asleep + dead + lost), 0) from rounds where run_id = $1)
			from runs where run_id = $1 for update`, d.Run).Scan(&status, &size.Rounds, &size.NodeRows)
		switch {
		case errors.Is(err, pgx.ErrNoRows):
			return input.Errorf("%w with that id", history.ErrNoRun)
		case err == nil && status == history.Running && !d.Force:
			return input.Errorf("it has no end, so it may still be being written; stop it first or, if it was killed, add --force")
		case err == nil && !d.DryRun:
			_, err = tx.Exec(ctx, "delete from runs where run_id = $1", d.Run)
		}
		return err
	})
	if err != nil {
		return Deleted{}, fmt.Errorf("delete run %s from %v: %w", d.Run, db.server, err)
	}
	return size, nil
}
