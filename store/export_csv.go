package store

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/internal/input"
)

// The columns of the files that only an export has.
const (
	runsColumns = "run_id,name,mode,policy,seed,coverage_target,interval_days,nodes,rounds,status,reason," +
		"area_m2,origin_lat,origin_lon,version,started_at,ended_at"
	nodesColumns = "node,x,y,class,device,min_radius,max_radius,energy_mah,capacity_mah," +
		"draw_a,draw_b,draw_c,draw_asleep,message_mah,joined_round"
	detectionsColumns = "round,node,seq,sonar,distance,at"
)

// csvExport is the files of one export.
type csvExport struct {
	runs, nodes, rounds, nodeRounds, events, detections *output

	written map[detectionKey]bool // a journal may hold a detection twice
}

type detectionKey struct {
	node field.NodeID
	seq  int64
}

// ExportCSV writes a file for each table of a run into dir, which it makes if
// need be. Unless replace is set, a file that exists is an input error. After an
// error it leaves no partial file.
func ExportCSV(source Source, dir string, replace bool) (err error) {
	if HoldsRun(dir) {
		return input.Errorf("%s is a run's own folder; choose another with --out", dir)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return input.Errorf("cannot make the folder %q: %w; choose another with --out", dir, err)
	}
	e := csvExport{written: map[detectionKey]bool{}}
	var all []*output
	defer func() { err = conclude(err, all...) }()
	for _, table := range []struct {
		file          **output
		name, columns string
	}{
		{&e.runs, "runs.csv", runsColumns}, {&e.nodes, "nodes.csv", nodesColumns},
		{&e.rounds, roundsFile, roundsColumns}, {&e.nodeRounds, nodeRoundsFile, nodeRoundsColumns},
		{&e.events, eventsFile, eventsColumns}, {&e.detections, "detections.csv", detectionsColumns},
	} {
		file, err := createOutput(filepath.Join(dir, table.name), replace)
		if err != nil {
			return err
		}
		*table.file, all = file, append(all, file)
		if _, err := file.WriteString(table.columns + "\n"); err != nil {
			return err
		}
	}
	return e.write(source)
}

func (e *csvExport) write(source Source) error {
	run := source.Run()
	summary := newSummary(run)
	var rows nodeRows
	var text []byte
	source.OnDetections(e.writeDetections)
	if err := e.nodes.put(appendNodeRows(nil, run.Nodes, "")); err != nil {
		return err
	}
	for r, err := range source.Rounds() {
		if err != nil {
			return err
		}
		summary.observe(r)
		text = rows.append(text[:0], r)
		if err := errors.Join(e.nodeRounds.put(text), e.rounds.put(appendRoundRow(nil, r)), e.events.put(appendEventRows(nil, r)),
			e.nodes.put(appendNodeRows(nil, r.Joined, strconv.Itoa(r.Number)))); err != nil {
			return err
		}
	}
	if end, ended := source.End(); ended {
		summary.finish(end)
	}
	return e.runs.put(appendRunRow(nil, run, &summary))
}

func (e *csvExport) writeDetections(detections []history.Detection) error {
	var text []byte
	for _, d := range detections {
		if key := (detectionKey{d.Node, d.Seq}); !e.written[key] {
			e.written[key] = true
			text = int64Field(textField(intField(text, d.Round), string(d.Node)), d.Seq)
			text = endRow(timeField(floatField(intField(text, d.Sonar), float64(d.Distance)), &d.At))
		}
	}
	return e.detections.put(text)
}

func appendRunRow(dst []byte, run history.Run, s *summary) []byte {
	for _, text := range []string{string(run.ID), run.Name, string(run.Mode), run.Policy} {
		dst = textField(dst, text)
	}
	dst = floatField(floatField(int64Field(dst, run.Seed), run.CoverageTarget), energy.Days(run.Interval))
	dst = intField(intField(dst, s.Nodes), s.Rounds)
	dst = textField(textField(dst, string(s.Status)), s.Reason)
	dst = floatField(dst, float64(run.Area.Size()))
	if run.Frame == nil {
		dst = append(dst, ",,"...)
	} else {
		dst = floatField(floatField(dst, float64(run.Frame.Origin.Lat)), float64(run.Frame.Origin.Lon))
	}
	return endRow(timeField(timeField(textField(dst, run.Version), &run.StartedAt), s.EndedAt))
}

func appendNodeRows(dst []byte, nodes []field.Node, joinedRound string) []byte {
	for _, n := range each(nodes, newNodeRecord) {
		dst = floatField(floatField(textField(dst, n.ID), n.X), n.Y)
		dst = textField(textField(dst, n.Class), n.Device)
		for _, value := range []float64{n.MinRadius, n.MaxRadius, n.Charge, n.Capacity, n.A, n.B, n.C, n.Sleep, n.PerMessage} {
			dst = floatField(dst, value)
		}
		dst = endRow(textField(dst, joinedRound))
	}
	return dst
}

func int64Field(dst []byte, n int64) []byte { return append(strconv.AppendInt(dst, n, 10), ',') }

// timeField keeps microseconds, as PostgreSQL does. A nil time is an empty field.
func timeField(dst []byte, t *time.Time) []byte {
	if t != nil {
		dst = t.UTC().AppendFormat(dst, "2006-01-02T15:04:05.000000Z")
	}
	return append(dst, ',')
}
