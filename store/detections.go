package store

import (
	"context"
	"fmt"
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
)

type detectionRecord struct {
	Node     string  `cbor:"1,keyasint"`
	Seq      int64   `cbor:"2,keyasint"`
	Round    int     `cbor:"3,keyasint"`
	Sonar    int     `cbor:"4,keyasint"`
	Distance float64 `cbor:"5,keyasint"`
	At       instant `cbor:"6,keyasint"`
}

func newDetectionRecord(d history.Detection) detectionRecord {
	return detectionRecord{string(d.Node), d.Seq, d.Round, d.Sonar, float64(d.Distance), instantOf(d.At)}
}

func (d detectionRecord) detection() history.Detection {
	return history.Detection{
		Node: field.NodeID(d.Node), Seq: d.Seq, Round: d.Round, Sonar: d.Sonar, Distance: geom.Metres(d.Distance), At: d.At.time(),
	}
}

// AppendDetections stores detections in the journal, synced.
func (f *Folder) AppendDetections(detections []history.Detection) error {
	if f.failure == nil {
		if err := f.commit(record{Detections: each(detections, newDetectionRecord)}); err != nil {
			f.failure = fmt.Errorf("store detections: %w", err)
		}
	}
	return f.failure
}

// OnDetections makes [Journal.Rounds] hand over the detections that it passes,
// and fail if take does. After a resumed run's break, a few may come twice.
func (j *Journal) OnDetections(take func([]history.Detection) error) { j.detected = take }

// insertDetections stores those that the database lacks.
func (db *DB) insertDetections(ctx context.Context, id history.RunID, all []history.Detection) error {
	_, err := db.conn.Exec(ctx, `
		insert into detections (run_id, node, seq, round, sonar, distance, at)
		select $1, * from unnest($2::text[], $3::bigint[], $4::integer[], $5::smallint[], $6::float8[], $7::timestamptz[])
		on conflict do nothing`, id,
		each(all, func(d history.Detection) string { return sqlText(string(d.Node)) }),
		each(all, func(d history.Detection) int64 { return d.Seq }),
		each(all, func(d history.Detection) int { return d.Round }),
		each(all, func(d history.Detection) int { return d.Sonar }),
		each(all, func(d history.Detection) float64 { return float64(d.Distance) }),
		each(all, func(d history.Detection) time.Time { return d.At }))
	if err != nil {
		return fmt.Errorf("store detections in %v: %w", db.server, err)
	}
	return nil
}
