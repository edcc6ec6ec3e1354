package postgres

import (
	"context"
	"strings"

	"github.com/jackc/pgx/v5"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/internal/table"
)

func (db *DB) copyWalls(ctx context.Context, id history.RunID, walls geom.Walls) error {
	return db.copyRows(ctx, "walls", strings.Split("run_id,"+table.WallsColumns, ","), len(walls), func(i int) []any {
		ends := table.EndsOf(walls[i])
		return []any{string(id), i + 1, ends[0], ends[1], ends[2], ends[3]}
	})
}

func (db *DB) copyBeams(ctx context.Context, id history.RunID, nodes []field.Node) error {
	var rows [][]any
	for i := range nodes {
		for k, beam := range nodes[i].Beams.List() {
			rows = append(rows, []any{string(id), sqlText(string(nodes[i].ID)), k, float64(beam.Heading), float64(beam.Width)})
		}
	}
	return db.copyRows(ctx, "beams", strings.Split("run_id,"+table.BeamsColumns, ","), len(rows), func(i int) []any { return rows[i] })
}

func (s *storedRun) readWalls() error {
	var ends table.Ends
	rows, _ := s.db.conn.Query(s.ctx, "select x1, y1, x2, y2 from walls where run_id = $1 order by wall", s.run.ID)
	_, err := pgx.ForEachRow(rows, []any{&ends[0], &ends[1], &ends[2], &ends[3]}, func() error {
		s.run.Walls = append(s.run.Walls, ends.Wall())
		return nil
	})
	return err
}

func (s *storedRun) readBeams() (map[field.NodeID][]geom.Beam, error) {
	var (
		node field.NodeID
		beam geom.Beam
	)
	beams := map[field.NodeID][]geom.Beam{}
	rows, _ := s.db.conn.Query(s.ctx, "select node, heading, width from beams where run_id = $1 order by node, beam", s.run.ID)
	_, err := pgx.ForEachRow(rows, []any{&node, &beam.Heading, &beam.Width}, func() error {
		beams[node] = append(beams[node], beam)
		return nil
	})
	return beams, err
}
