package postgres

import (
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"

	"saraband/field/energy"
	"saraband/store/sweepresult"
)

// LoadSweep brings the database up to date with a sweep, in one transaction and
// migrating it first. It adds the runs that are missing, and replaces the
// lifetimes, since the sweep's file may have changed.
func (db *DB) LoadSweep(ctx context.Context, results *sweepresult.File, sweep sweepresult.Sweep) error {
	if _, err := db.Migrate(ctx); err != nil {
		return err
	}
	id := results.ID()
	err := pgx.BeginTxFunc(ctx, db.conn, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		// The lock on this row serialises the loaders of one sweep.
		_, err := tx.Exec(ctx, `
			insert into sweeps (sweep_id, name, definition, started_at) values ($1, $2, $3, $4)
			on conflict (sweep_id) do update set name = $2, definition = $3`,
			id, sqlText(sweep.Name), sqlText(sweep.Definition), results.StartedAt())
		if err != nil {
			return err
		}
		for _, r := range results.Runs() {
			if err := db.insertSweepRun(ctx, id, r); err != nil {
				return err
			}
		}
		return db.replaceSweepLifetimes(ctx, id, sweep.Lifetimes)
	})
	if err != nil {
		return fmt.Errorf("store the sweep in %v: %w", db.server, err)
	}
	return nil
}

func (db *DB) insertSweepRun(ctx context.Context, id string, r *sweepresult.Run) error {
	days := func(level float64) *float64 { return orNull(r.Lifetime(level)) }
	run := r.ID()
	lasted, _ := r.Lifetime(r.Target)
	tag, err := db.conn.Exec(ctx, `
		insert into sweep_runs (sweep_id, run_id, policy, nodes, seed, coverage_target, rounds, iterations,
		                        days_99, days_95, days_90, days_80, days_target, settings, version, seconds, duration_days)
		values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17)
		on conflict do nothing`,
		id, run, sqlText(r.Policy), r.Series[0].Nodes, r.Seed, r.Target, r.Rounds, r.Iterations,
		days(0.99), days(0.95), days(0.9), days(0.8), lasted, sqlJSON(r.Settings), sqlText(r.Version), r.Took.Seconds(),
		orNull(energy.Days(r.Duration), r.Duration > 0))
	if err != nil || tag.RowsAffected() == 0 {
		return err
	}
	columns := strings.Fields("sweep_id run_id class day coverage awake asleep dead mean_radius mean_energy_mah")
	length := len(r.Series[0].Samples)
	return db.copyRows(ctx, "sweep_series", columns, len(r.Series)*length, func(i int) []any {
		series, at := &r.Series[i/length], i%length
		s := &series.Samples[at]
		return []any{
			id, run, sqlText(series.Class), float64(at) * energy.Days(r.Step),
			s.Coverage, s.Awake, s.Asleep, s.Dead, orNull(s.Radius, s.Awake > 0), s.Charge,
		}
	})
}

func (db *DB) replaceSweepLifetimes(ctx context.Context, id string, all []sweepresult.Lifetime) error {
	if _, err := db.conn.Exec(ctx, "delete from sweep_lifetimes where sweep_id = $1", id); err != nil {
		return err
	}
	columns := strings.Fields(`sweep_id experiment scenario nodes fixed_share policy criterion max_iterations
		coverage seed days ceiling_days run_id panel_watts capacity_mah time_at_target`)
	return db.copyRows(ctx, "sweep_lifetimes", columns, len(all), func(i int) []any {
		l := &all[i]
		return []any{
			id, sqlText(l.Experiment), sqlText(l.Scenario), l.Nodes, l.FixedShare, sqlText(l.Policy),
			textOrNull(l.Criterion), orNull(l.MaxIterations, l.Criterion != ""),
			l.Level, l.Run.Seed, l.Days, l.Run.Ceiling(l.Level), l.Run.ID(),
			l.Panel, l.Capacity, orNull(l.Run.TimeAt(l.Level), l.Run.Duration > 0),
		}
	})
}
