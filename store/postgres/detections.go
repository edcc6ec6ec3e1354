package postgres

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/store/internal/table"
)

// detectionBatch is how many detections are worth a statement.
const detectionBatch = 4096

// A detectionMark stands for the first detections of a journal, repeats included. The hash
// tells apart two copies of a run that have gone on differently.
type detectionMark struct{ count, hash int64 }

func (m detectionMark) with(d *history.Detection) detectionMark {
	const multiplier = 1099511628211 // FNV's prime
	return detectionMark{m.count + 1, (m.hash*multiplier^d.Seq)*multiplier ^ d.At.UnixNano()}
}

// detectionLoader stores those of a journal's detections that come after the database's mark.
type detectionLoader struct {
	db      *DB
	run     history.RunID
	skip    detectionMark // the database's at the start; zero once the journal has reached it
	read    detectionMark
	pending []history.Detection // the last of those read
}

func (l *detectionLoader) skipping() bool { return l.skip != detectionMark{} }

func (l *detectionLoader) add(ctx context.Context, all []history.Detection) error {
	for i := range all {
		l.read = l.read.with(&all[i])
		if !l.skipping() {
			l.pending = append(l.pending, all[i])
		} else if l.read == l.skip {
			l.skip = detectionMark{}
		}
	}
	if len(l.pending) < detectionBatch {
		return nil
	}
	return l.flush(ctx)
}

// flush stores the pending detections and moves the mark, in one transaction. After an error
// the loader is of no more use.
func (l *detectionLoader) flush(ctx context.Context) error {
	all := l.pending
	if len(all) == 0 {
		return nil
	}
	l.pending = l.pending[:0]
	err := pgx.BeginTxFunc(ctx, l.db.conn, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		// The update serialises concurrent loaders. A mark moves back only if its run is deleted and loaded anew.
		tag, err := tx.Exec(ctx, `
			update runs set detections_loaded = greatest(detections_loaded, $3),
			                detections_hash = case when detections_loaded <= $3 then $4 else detections_hash end
			where run_id = $1 and detections_loaded >= $2`, l.run, l.read.count-int64(len(all)), l.read.count, l.read.hash)
		if err != nil {
			return err
		}
		if tag.RowsAffected() == 0 {
			return errDeleted
		}
		_, err = tx.Exec(ctx, `
			insert into detections (run_id, node, seq, round, sonar, distance, at, intruder, intruder_day)
			select $1, * from unnest($2::text[], $3::bigint[], $4::integer[], $5::smallint[], $6::float8[], $7::timestamptz[],
			                         $8::integer[], $9::float8[])
			on conflict do nothing`, l.run,
			table.Each(all, func(d history.Detection) string { return sqlText(string(d.Node)) }),
			table.Each(all, func(d history.Detection) int64 { return d.Seq }),
			table.Each(all, func(d history.Detection) int { return d.Round }),
			table.Each(all, func(d history.Detection) int { return d.Sonar }),
			table.Each(all, func(d history.Detection) float64 { return float64(d.Distance) }),
			table.Each(all, func(d history.Detection) time.Time { return d.At }),
			table.Each(all, func(d history.Detection) *int { return orNull(d.Intruder, d.Intruder != 0) }),
			table.Each(all, func(d history.Detection) *float64 { return orNull(energy.Days(d.Elapsed), d.Intruder != 0) }))
		return err
	})
	if err != nil {
		return fmt.Errorf("store detections in %v: %w", l.db.server, err)
	}
	return nil
}
