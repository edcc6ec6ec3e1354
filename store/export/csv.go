// Package export writes a run as CSV files, or one of its rounds as GeoJSON.
package export

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/internal/table"
	"saraband/store/journal"
)

// The columns of the files that only an export has.
const (
	runsColumns = "run_id,name,mode,policy,seed,coverage_target,interval_days,nodes,rounds,status,reason," +
		"area_m2,origin_lat,origin_lon,version,started_at,ended_at,checkpoint_day,checkpoint_at,checkpoint_cause,checkpoint_coverage"
	detectionsColumns = "round,node,seq,sonar,distance,at"
)

// csvExport is the files of one export.
type csvExport struct {
	runs, nodes, rounds, nodeRounds, events, detections, walls, beams *output

	nodeRows table.NodeRounds
	power    bool                  // nodes.csv has the [table.PowerColumns]
	written  map[detectionKey]bool // a journal may hold a detection twice
}

type detectionKey struct {
	node field.NodeID
	seq  int64
}

// CSV writes a file for each table of a run into dir, which it makes if
// need be. Unless replace is set, a file that exists is an input error. After an
// error it leaves no partial file.
func CSV(source history.Source, dir string, replace bool) (err error) {
	if journal.HoldsRun(dir) {
		return input.Errorf("%s is a run's own folder; choose another with --out", dir)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return input.Errorf("cannot make the folder %q: %w; choose another with --out", dir, err)
	}
	e := csvExport{nodeRows: table.NewNodeRounds(source.Run()), written: map[detectionKey]bool{}}
	nodeColumns := table.NodeColumnNames()
	if e.power = table.HasPower(source.Run()); e.power {
		nodeColumns = append(nodeColumns, table.PowerColumnNames()...)
	}
	var all []*output
	defer func() { err = finishOutputs(err, all...) }()
	for _, t := range []struct {
		file          **output
		name, columns string
	}{
		{&e.runs, "runs.csv", runsColumns}, {&e.nodes, "nodes.csv", strings.Join(nodeColumns, ",")},
		{&e.rounds, table.RoundsFile, table.RoundsColumns}, {&e.nodeRounds, table.NodeRoundsFile, e.nodeRows.Columns()},
		{&e.events, table.EventsFile, table.EventsColumns}, {&e.detections, "detections.csv", detectionsColumns},
		{&e.walls, "walls.csv", table.WallsColumns}, {&e.beams, "beams.csv", table.BeamsColumns},
	} {
		file, err := createOutput(filepath.Join(dir, t.name), replace)
		if err != nil {
			return err
		}
		*t.file, all = file, append(all, file)
		if err := file.put([]byte(t.columns + "\n")); err != nil {
			return err
		}
	}
	return e.write(source)
}

func (e *csvExport) write(source history.Source) error {
	run := source.Run()
	nodes, rounds := len(run.Nodes), 0
	var text []byte
	var checkpoint history.Checkpoint
	source.OnDetections(e.writeDetections)
	if err := errors.Join(e.writeNodes(run.Nodes, ""), e.walls.put(appendWallRows(nil, run.Walls))); err != nil {
		return err
	}
	for r, err := range source.Rounds() {
		if err != nil {
			return err
		}
		nodes, rounds, checkpoint = max(nodes, len(r.Nodes)), r.Number, r.Checkpoint()
		text = e.nodeRows.Append(text[:0], r)
		if err := errors.Join(e.nodeRounds.put(text), e.rounds.put(table.AppendRound(nil, r)), e.events.put(table.AppendEvents(nil, r)),
			e.writeNodes(r.Joined, strconv.Itoa(r.Number))); err != nil {
			return err
		}
	}
	checkpointer, ok := source.(history.Checkpointer)
	if ok {
		checkpoint = checkpointer.Checkpoint()
	}
	end, _ := source.End()
	return e.runs.put(appendRunRow(nil, run, nodes, rounds, end, checkpoint))
}

func (e *csvExport) writeDetections(detections []history.Detection) error {
	var text []byte
	for _, d := range detections {
		if key := (detectionKey{d.Node, d.Seq}); !e.written[key] {
			e.written[key] = true
			text = table.Int(table.Text(table.Int(text, d.Round), string(d.Node)), d.Seq)
			text = table.EndRow(timeField(table.Float(table.Int(text, d.Sonar), float64(d.Distance)), d.At))
		}
	}
	return e.detections.put(text)
}

func appendRunRow(dst []byte, run history.Run, nodes, rounds int, end history.End, c history.Checkpoint) []byte {
	for _, text := range []string{string(run.ID), run.Name, string(run.Mode), run.Policy} {
		dst = table.Text(dst, text)
	}
	dst = table.Float(table.Float(table.Int(dst, run.Seed), run.CoverageTarget), energy.Days(run.Interval))
	dst = table.Int(table.Int(dst, nodes), rounds)
	dst = table.Text(table.Text(dst, string(cmp.Or(end.Status, history.Running))), end.Reason)
	dst = table.Float(dst, float64(run.Area.Size()))
	if run.Frame == nil {
		dst = append(dst, ",,"...)
	} else {
		dst = table.Float(table.Float(dst, float64(run.Frame.Origin.Lat)), float64(run.Frame.Origin.Lon))
	}
	dst = timeField(timeField(table.Text(dst, run.Version), run.StartedAt), end.At)
	dst = timeField(table.Float(dst, energy.Days(c.Elapsed)), c.At)
	return table.EndRow(table.Float(table.Text(dst, string(c.Cause)), c.Coverage))
}

func appendWallRows(dst []byte, walls geom.Walls) []byte {
	for i, wall := range walls {
		dst = table.Int(dst, i+1)
		for _, coordinate := range table.EndsOf(wall) {
			dst = table.Float(dst, float64(coordinate))
		}
		dst = table.EndRow(dst)
	}
	return dst
}

func (e *csvExport) writeNodes(nodes []field.Node, joinedRound string) error {
	var dst, beams []byte
	for i := range nodes {
		for _, c := range table.NodeColumns(&nodes[i]) {
			if c.Number != nil {
				dst = table.Float(dst, *c.Number)
			} else {
				dst = table.Text(dst, *c.Text)
			}
		}
		dst = table.Float(table.Text(dst, joinedRound), float64(nodes[i].PositionError))
		if e.power {
			for _, c := range table.PowerColumns(&nodes[i]) {
				dst = table.Float(dst, *c.Number)
			}
		}
		dst = table.EndRow(dst)
		for k, beam := range nodes[i].Beams.List() {
			beams = table.Int(table.Text(beams, string(nodes[i].ID)), k)
			beams = table.EndRow(table.Float(table.Float(beams, float64(beam.Heading)), float64(beam.Width)))
		}
	}
	return errors.Join(e.nodes.put(dst), e.beams.put(beams))
}

// timeField keeps microseconds, as PostgreSQL does. A zero time is an empty field.
func timeField(dst []byte, t time.Time) []byte {
	if !t.IsZero() {
		dst = t.UTC().AppendFormat(dst, "2006-01-02T15:04:05.000000Z")
	}
	return append(dst, ',')
}
