package postgres

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geo"
	"saraband/field/history"
	"saraband/store/internal/table"
)

var errDeleted = errors.New("the run was deleted meanwhile")

// insertRun stores a run and its nodes unless they exist, and returns how many of
// its rounds and detections are stored.
func (db *DB) insertRun(ctx context.Context, run history.Run) (rounds int, detections detectionMark, err error) {
	var lat, lon *geo.Degrees
	if run.Frame != nil {
		lat, lon = &run.Frame.Origin.Lat, &run.Frame.Origin.Lon
	}
	err = pgx.BeginFunc(ctx, db.conn, func(tx pgx.Tx) error {
		tag, err := tx.Exec(ctx, `
			insert into runs (run_id, name, mode, policy, seed, coverage_target, interval,
			                  nodes, settings, area, area_m2, version, started_at, origin_lat, origin_lon, policy_checksum)
			values ($1, $2, $3, $4, $5, $6, $7, $8, $9, coalesce($10::jsonb, '[]'), $11, $12, $13, $14, $15, $16)
			on conflict (run_id) do nothing`,
			run.ID, sqlText(run.Name), run.Mode, sqlText(run.Policy), run.Seed, run.CoverageTarget, run.Interval,
			len(run.Nodes), sqlJSON(run.Settings), table.Outlines(run.Area), run.Area.Size(), sqlText(run.Version), run.StartedAt,
			lat, lon, textOrNull(run.PolicyChecksum))
		if err != nil {
			return err
		}
		if tag.RowsAffected() == 0 {
			return tx.QueryRow(ctx, "select rounds, detections_loaded, detections_hash from runs where run_id = $1", run.ID).
				Scan(&rounds, &detections.count, &detections.hash)
		}
		if err := db.copyNodes(ctx, run.ID, run.Nodes, nil); err != nil {
			return err
		}
		if err := db.copyWalls(ctx, run.ID, run.Walls); err != nil {
			return err
		}
		_, err = tx.Exec(ctx, "update runs set setup_id = setup_id(run_id) where run_id = $1", run.ID)
		return err
	})
	return rounds, detections, err
}

// copyRows bulk-inserts n rows with COPY, in the connection's open transaction.
func (db *DB) copyRows(ctx context.Context, name string, columns []string, n int, row func(i int) []any) error {
	if n == 0 {
		return nil
	}
	_, err := db.conn.CopyFrom(ctx, pgx.Identifier{name}, columns, pgx.CopyFromSlice(n, func(i int) ([]any, error) { return row(i), nil }))
	return err
}

func (db *DB) copyNodes(ctx context.Context, id history.RunID, nodes []field.Node, joinedRound *int) error {
	columns := slices.Concat([]string{"run_id"}, table.NodeColumnNames(), table.PowerColumnNames())
	err := db.copyRows(ctx, "nodes", columns, len(nodes), func(i int) []any {
		row := []any{string(id)}
		for _, c := range table.NodeColumns(&nodes[i]) {
			switch {
			case c.Number != nil:
				row = append(row, *c.Number)
			case c.Name == "device":
				row = append(row, textOrNull(*c.Text))
			default:
				row = append(row, sqlText(*c.Text))
			}
		}
		row = append(row, joinedRound, float64(nodes[i].PositionError))
		for _, c := range table.PowerColumns(&nodes[i]) {
			row = append(row, *c.Number)
		}
		return row
	})
	if err != nil {
		return err
	}
	return db.copyBeams(ctx, id, nodes)
}

// insertRound stores a round in one transaction, and reports whether it was new.
// The tallies must have observed it.
func (db *DB) insertRound(ctx context.Context, t *tallies, r *history.Round) (added bool, err error) {
	id := t.run
	// The journal can restore a commit that a crash loses, so commits are asynchronous.
	options := pgx.TxOptions{BeginQuery: "begin isolation level read committed; set local synchronous_commit = off"}
	err = pgx.BeginTxFunc(ctx, db.conn, options, func(tx pgx.Tx) error {
		// Incrementing runs.rounds serialises concurrent loaders, and leaves no gap.
		census, checkpoint := r.Census(), r.Checkpoint()
		tag, err := tx.Exec(ctx, `
			with next as (
				update runs set rounds = $2, nodes = nodes + $14, status = 'running', reason = '', ended_at = null,
				                resumed_at = case when $15 then $13 else resumed_at end,
				                checkpoint_day = $12, checkpoint_at = $18, checkpoint_cause = $16, checkpoint_coverage = $19,
				                checkpoint_seq = 0
				where run_id = $1 and rounds = $2 - 1
				returning run_id, rounds)
			insert into rounds (run_id, `+table.RoundsColumns+`, at, ordered_target)
			select run_id, rounds, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $16, $17, $21, $22, $13, $20 from next`,
			id, r.Number, r.Coverage, r.MaxCoverage, census.Awake, census.Asleep, census.Dead,
			r.Iterations, r.Messages, table.Milliseconds(r.PlanTime), census.Lost, energy.Days(r.Start), r.At, len(r.Joined), r.Resumed(),
			textOrNull(string(r.Gap)), textOrNull(string(r.Basis)), checkpoint.At, checkpoint.Coverage, orNull(r.Target, r.Target != 0),
			orNull(r.Steps, table.CountsSteps(r)), orNull(r.StoodIn, table.CountsSteps(r)))
		if err != nil {
			return err
		}
		added = tag.RowsAffected() > 0
		if !added {
			return db.requireRounds(ctx, id, r.Number)
		}
		if err := db.copyNodes(ctx, id, r.Joined, &r.Number); err != nil {
			return err
		}
		if err := db.copyNodeRounds(ctx, id, r); err != nil {
			return err
		}
		if err := db.copyIntrusions(ctx, id, r); err != nil {
			return err
		}
		if err := db.copyEvents(ctx, id, r); err != nil || r.Number%tallyEvery != 0 {
			return err
		}
		return db.storeTallies(ctx, t)
	})
	return added, err
}

// standing is what a journal says of its run after some round.
type standing struct {
	rounds, seq int // the place in the journal; seq is [journal.Reader.CheckpointSeq]
	checkpoint  history.Checkpoint
	end         history.End
	ended       bool
}

// updateStanding stores a run's checkpoint and its end or lack of one, unless another
// loader has stored something from further on in the journal.
func (db *DB) updateStanding(ctx context.Context, t *tallies, s standing) error {
	id, c := t.run, s.checkpoint
	tag, err := db.conn.Exec(ctx, `
		update runs set checkpoint_seq = $3, checkpoint_day = $4, checkpoint_at = $5, checkpoint_cause = $6, checkpoint_coverage = $7,
		                status = $8, reason = $9, ended_at = $10
		where run_id = $1 and rounds = $2 and checkpoint_seq <= $3`,
		id, s.rounds, s.seq, energy.Days(c.Elapsed), orNull(c.At, !c.At.IsZero()), textOrNull(string(c.Cause)), c.Coverage,
		cmp.Or(s.end.Status, history.Running), sqlText(s.end.Reason), orNull(s.end.At, s.ended))
	switch {
	case err != nil:
		return err
	case tag.RowsAffected() == 0:
		return db.requireRounds(ctx, id, s.rounds)
	case s.ended:
		return db.storeTallies(ctx, t)
	}
	return nil
}

// requireRounds fails unless the run has that many rounds. It tells a round that
// another loader stored from a run that has been deleted.
func (db *DB) requireRounds(ctx context.Context, id history.RunID, rounds int) error {
	var exists bool
	err := db.conn.QueryRow(ctx, "select exists (select from runs where run_id = $1 and rounds >= $2)", id, rounds).Scan(&exists)
	if err == nil && !exists {
		return errDeleted
	}
	return err
}

func (db *DB) copyEvents(ctx context.Context, id history.RunID, r *history.Round) error {
	columns := strings.Split("run_id,"+table.EventsColumns, ",")
	return db.copyRows(ctx, "events", columns, len(r.Events), func(i int) []any {
		e := r.Events[i]
		return []any{string(id), r.Number, i + 1, sqlText(string(e.Kind)), textOrNull(string(e.Node)), sqlText(e.Detail)}
	})
}
