package postgres

import (
	"context"
	"fmt"
	"iter"
	"math"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype/zeronull"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/internal/table"
)

// storedRun reads a run back from the tables. Stored rounds never change, so it
// needs no transaction to see a consistent state of the run.
type storedRun struct {
	ctx          context.Context
	db           *DB
	run          history.Run
	joined       map[int][]field.Node // by round
	end          *history.End
	checkpoint   history.Checkpoint // as of the last round read
	latest       history.Checkpoint // the one that follows the last round of all
	unread       []history.Round    // without their nodes and events
	onDetections func([]history.Detection) error
	drained      bool // the detections have been delivered
}

// Open reads a run back, as far as it is stored now. The source works while ctx
// and db last, and is a [history.Checkpointer]. The database keeps neither a round's Memo and
// Orders nor a node's Messages and Dormant, and its wall-clock times are whole microseconds.
func (db *DB) Open(ctx context.Context, id history.RunID) (history.Source, error) {
	if err := db.requireSchema(ctx); err != nil {
		return nil, err
	}
	s := &storedRun{ctx: ctx, db: db, joined: map[int][]field.Node{}}
	err := pgx.BeginTxFunc(ctx, db.conn, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, func(pgx.Tx) error {
		if err := s.readRun(id); err != nil {
			return err
		}
		if err := s.readNodes(); err != nil {
			return err
		}
		if err := s.readWalls(); err != nil {
			return err
		}
		if err := s.readRounds(); err != nil {
			return err
		}
		return s.readIntrusions()
	})
	if err != nil {
		return nil, fmt.Errorf("read run %s from %v: %w", id, db.server, err)
	}
	return s, nil
}

func (s *storedRun) Run() history.Run { return s.run }

func (s *storedRun) OnDetections(handle func([]history.Detection) error) { s.onDetections = handle }

func (s *storedRun) End() (history.End, bool) {
	if s.end == nil || len(s.unread) > 0 {
		return history.End{}, false
	}
	return *s.end, true
}

func (s *storedRun) Checkpoint() history.Checkpoint {
	if len(s.unread) > 0 {
		return s.checkpoint
	}
	return s.latest
}

// Rounds delivers the detections after the last round.
func (s *storedRun) Rounds() iter.Seq2[*history.Round, error] {
	return func(yield func(*history.Round, error) bool) {
		for len(s.unread) > 0 {
			round := s.unread[0]
			if err := s.fill(&round); err != nil {
				yield(nil, fmt.Errorf("read round %d from %v: %w", round.Number, s.db.server, err))
				return
			}
			s.unread, s.checkpoint = s.unread[1:], round.Checkpoint()
			if !yield(&round, nil) {
				return
			}
		}
		if s.onDetections != nil && !s.drained {
			s.drained = true
			if err := s.readDetections(); err != nil {
				yield(nil, err)
			}
		}
	}
}

func (s *storedRun) readRun(id history.RunID) error {
	var (
		r        = &s.run
		area     [][][2]float64
		end      history.End
		lat, lon *geo.Degrees
		ended    *time.Time
		day      float64
	)
	err := s.db.conn.QueryRow(s.ctx, `
		select run_id, name, mode, policy, seed, coverage_target, interval, area, settings, version,
		       origin_lat, origin_lon, started_at, status, reason, ended_at,
		       checkpoint_day, checkpoint_at, coalesce(checkpoint_cause, ''), checkpoint_coverage, coalesce(policy_checksum, '')
		from runs where run_id = $1`, id).Scan(
		&r.ID, &r.Name, &r.Mode, &r.Policy, &r.Seed, &r.CoverageTarget, &r.Interval, &area, (*[]byte)(&r.Settings), &r.Version,
		&lat, &lon, &r.StartedAt, &end.Status, &end.Reason, &ended,
		&day, (*zeronull.Timestamptz)(&s.latest.At), &s.latest.Cause, &s.latest.Coverage, &r.PolicyChecksum)
	if err != nil {
		return err
	}
	if lat != nil && lon != nil {
		r.Frame = &geo.Frame{Origin: geo.LatLon{Lat: *lat, Lon: *lon}}
	}
	if ended != nil {
		end.At, s.end = ended.UTC(), &end
	}
	r.Area, r.StartedAt = table.Area(area), r.StartedAt.UTC()
	s.latest.Elapsed, s.latest.At = fieldTime(day), s.latest.At.UTC()
	return nil
}

func (s *storedRun) readNodes() error {
	beams, err := s.readBeams()
	if err != nil {
		return err
	}
	var (
		n     field.Node
		round zeronull.Int4
		cells []any
	)
	for _, c := range table.NodeColumns(&n) {
		if c.Number != nil {
			cells = append(cells, c.Number)
		} else {
			cells = append(cells, (*zeronull.Text)(c.Text))
		}
	}
	cells = append(cells, &round, &n.PositionError)
	for _, c := range table.PowerColumns(&n) {
		cells = append(cells, c.Number)
	}
	columns := append(table.NodeColumnNames(), table.PowerColumnNames()...)
	rows, _ := s.db.conn.Query(s.ctx, "select "+strings.Join(columns, ",")+" from nodes where run_id = $1 order by node", s.run.ID)
	_, err = pgx.ForEachRow(rows, cells, func() error {
		n.Beams = geom.NewBeams(beams[n.ID]...)
		s.joined[int(round)] = append(s.joined[int(round)], n)
		return nil
	})
	s.run.Nodes = s.joined[0]
	return err
}

func (s *storedRun) readRounds() error {
	var r history.Round
	var day, planMS float64
	rows, _ := s.db.conn.Query(s.ctx, `
		select round, day, at, coverage, max_coverage, iterations, messages, plan_ms, coalesce(gap, ''), coalesce(basis, ''),
		       coalesce(ordered_target, 0), coalesce(steps, 0), coalesce(stood_in, 0)
		from rounds where run_id = $1 order by round`, s.run.ID)
	cells := []any{&r.Number, &day, &r.At, &r.Coverage, &r.MaxCoverage, &r.Iterations, &r.Messages, &planMS, &r.Gap, &r.Basis, &r.Target, &r.Steps, &r.StoodIn}
	_, err := pgx.ForEachRow(rows, cells, func() error {
		r.Start, r.At, r.Joined = fieldTime(day), r.At.UTC(), s.joined[r.Number]
		r.PlanTime = time.Duration(math.Round(planMS * float64(time.Millisecond)))
		s.unread = append(s.unread, r)
		return nil
	})
	return err
}

// fieldTime is the inverse of [energy.Days]. After some months a float64 cannot
// resolve nanoseconds, so it prefers a whole microsecond that gives the same days.
func fieldTime(days float64) time.Duration {
	span := time.Duration(math.Round(days * float64(energy.Day)))
	if whole := span.Round(time.Microsecond); energy.Days(whole) == days {
		return whole
	}
	return span
}

// fill reads a round's nodes and events.
func (s *storedRun) fill(r *history.Round) (err error) {
	var (
		id, state string
		f         table.FloatRow
		measured  bool
	)
	rows, _ := s.db.conn.Query(s.ctx, `
		select node, state, x, y, radius, min_radius, offered_radius, energy_mah, energy_measured, position_error,
		       coalesce(total_harvested_mah, 0), coalesce(total_spent_mah, 0), coalesce(total_spilled_mah, 0), coalesce(skips, 0)
		from node_rounds where run_id = $1 and round = $2 order by node`, s.run.ID, r.Number)
	cells := []any{&id, &state, &f[0], &f[1], &f[2], &f[3], &f[4], &f[5], &measured}
	for k := table.PositionErrorColumn; k <= table.SkipsColumn; k++ {
		cells = append(cells, &f[k])
	}
	_, err = pgx.ForEachRow(rows, cells, func() error {
		node := f.NodeRound(id, history.State(state))
		node.Measured = measured
		r.Nodes = append(r.Nodes, node)
		return nil
	})
	if err != nil {
		return err
	}
	rows, _ = s.db.conn.Query(s.ctx,
		"select kind, coalesce(node, ''), detail from events where run_id = $1 and round = $2 order by seq", s.run.ID, r.Number)
	if r.Events, err = pgx.AppendRows(r.Events, rows, pgx.RowToStructByPos[history.Event]); err != nil {
		return err
	}
	// Without this, a run that is deleted meanwhile would read as an empty field.
	return s.db.requireRounds(s.ctx, s.run.ID, r.Number)
}

func (s *storedRun) readDetections() error {
	const batchSize = 4096
	var d history.Detection
	var day float64
	var batch []history.Detection
	rows, _ := s.db.conn.Query(s.ctx, `
		select node, seq, round, sonar, distance, at, coalesce(intruder, 0), coalesce(intruder_day, 0)
		from detections where run_id = $1 order by round, at, node, seq`, s.run.ID)
	_, err := pgx.ForEachRow(rows, []any{&d.Node, &d.Seq, &d.Round, &d.Sonar, &d.Distance, &d.At, &d.Intruder, &day}, func() error {
		d.At, d.Elapsed = d.At.UTC(), fieldTime(day)
		batch = append(batch, d)
		if len(batch) < batchSize {
			return nil
		}
		full := batch
		batch = nil
		return s.onDetections(full)
	})
	if err != nil || len(batch) == 0 {
		return err
	}
	return s.onDetections(batch)
}

// List returns the runs in the database.
func (db *DB) List(ctx context.Context) ([]history.Entry, error) {
	if version, err := db.prepareToRead(ctx); err != nil || version == 0 {
		return nil, err
	}
	rows, _ := db.conn.Query(ctx, `
		select run_id, name, policy, status, started_at, '', coalesce((to_jsonb(runs)->>'resumed_at')::timestamptz, started_at)
		from runs`) // listing migrates nothing, and before version 5 there is no such column
	runs, err := pgx.CollectRows(rows, pgx.RowToStructByPos[history.Entry])
	if err != nil {
		return nil, fmt.Errorf("list the runs in %v: %w", db.server, err)
	}
	return runs, nil
}
