package postgres

import (
	"context"

	"github.com/jackc/pgx/v5"

	"saraband/field/energy"
	"saraband/field/history"
)

// copyIntrusions files a round's intrusions under the round before, whose plan they met.
func (db *DB) copyIntrusions(ctx context.Context, id history.RunID, r *history.Round) error {
	columns := []string{"run_id", "round", "intruder", "entered_day", "left_day", "detected_day", "detected_by"}
	return db.copyRows(ctx, "intrusions", columns, len(r.Intrusions), func(i int) []any {
		in := r.Intrusions[i]
		return []any{
			string(id), r.Number - 1, in.Intruder, energy.Days(in.Entered), energy.Days(in.Left),
			orNull(energy.Days(in.Detected), in.DetectedBy != ""), textOrNull(string(in.DetectedBy)),
		}
	})
}

// readIntrusions adds the intrusions to the rounds that have been read.
func (s *storedRun) readIntrusions() error {
	var (
		round                   int
		in                      history.Intrusion
		entered, left, detected float64
	)
	rows, _ := s.db.conn.Query(s.ctx, `
		select round, intruder, entered_day, left_day, coalesce(detected_day, 0), coalesce(detected_by, '')
		from intrusions where run_id = $1 and round between 1 and $2 order by round, intruder`, s.run.ID, len(s.unread)-1)
	_, err := pgx.ForEachRow(rows, []any{&round, &in.Intruder, &entered, &left, &detected, &in.DetectedBy}, func() error {
		in.Entered, in.Left, in.Detected = fieldTime(entered), fieldTime(left), fieldTime(detected)
		s.unread[round].Intrusions = append(s.unread[round].Intrusions, in)
		return nil
	})
	return err
}
