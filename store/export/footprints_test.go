package export_test

import (
	"testing"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/export"
	"saraband/test/pgtest"
	"saraband/test/storetest"
)

func TestFootprintsReadBackFromAJournalAndFromTheDatabase(t *testing.T) {
	url := pgtest.URL(t)
	db := storetest.Connect(t, url)
	run, rounds := storetest.Sample()
	run.Walls = geom.Walls{{To: geom.Point{X: 0.1, Y: -2}}, {From: geom.Point{X: 3, Y: 4}}}
	run.Nodes[2].Beams, run.Nodes[2].PositionError = geom.EvenBeams(350, 2, 55), 0.5
	rounds[1].Nodes[2].PositionError = 0.75
	rounds[3].Joined = []field.Node{{ID: "-joins", Beams: geom.EvenBeams(90, 1, 360), PositionError: 2}}
	dir := storetest.Write(t, run, rounds)
	id := storetest.Load(t, db, dir).Run
	open := func() []history.Source {
		stored, err := db.Open(t.Context(), id)
		storetest.Must(t, err)
		return []history.Source{storetest.JournalOf(t, dir), stored}
	}

	for _, source := range open() {
		storetest.Equal(t, source.Run().Walls, run.Walls)
		storetest.Equal(t, source.Run().Nodes, run.Nodes)
		for r, err := range source.Rounds() {
			storetest.Must(t, err)
			storetest.Equal(t, r.Nodes, rounds[r.Number-1].Nodes)
			storetest.Equal(t, r.Joined, rounds[r.Number-1].Joined)
		}
	}
	for _, source := range open() {
		out := t.TempDir()
		storetest.Must(t, export.CSV(source, out, false))
		files := filesIn(t, out)
		storetest.Equal(t, files["walls.csv"], "wall,x1,y1,x2,y2\n1,0,0,0.1,-2\n2,3,4,0,0\n")
		storetest.Equal(t, files["beams.csv"], "node,beam,heading,width\n'=cmd(),0,350,55\n'=cmd(),1,170,55\n'-joins,0,90,360\n")
		storetest.Equal(t, files["node_rounds.csv"], string(storetest.ReadFile(t, dir, "node_rounds.csv")))
		rows := storetest.ReadCSV(t, out, "node_rounds.csv")
		storetest.Equal(t, []string{rows[0][10], rows[3][10], rows[8][10]}, []string{"position_error", "0", "0.75"})
	}
}

func TestFootprintsMakeAnotherSetupAndJournalVersion(t *testing.T) {
	url := pgtest.URL(t)
	db := storetest.Connect(t, url)
	const versionAt = len("saraband-journal")
	for id, c := range map[history.RunID]struct {
		change  func(*history.Run, *history.Round)
		version byte
	}{
		"plain":    {func(*history.Run, *history.Round) {}, 1},
		"walls":    {func(run *history.Run, _ *history.Round) { run.Walls = geom.Walls{{To: geom.Point{X: 1}}} }, 2},
		"beams":    {func(run *history.Run, _ *history.Round) { run.Nodes[0].Beams = geom.EvenBeams(0, 1, 30) }, 2},
		"error":    {func(run *history.Run, _ *history.Round) { run.Nodes[0].PositionError = 1 }, 2},
		"reported": {func(_ *history.Run, r *history.Round) { r.Nodes[0].PositionError = 1 }, 2},
		"joined": {func(_ *history.Run, r *history.Round) {
			r.Joined = []field.Node{{ID: "-joins", Beams: geom.EvenBeams(0, 1, 30)}}
		}, 2},
	} {
		run, rounds := storetest.Sample()
		run.ID = id
		c.change(&run, &rounds[3])
		dir := storetest.Write(t, run, rounds)
		storetest.Equal(t, storetest.ReadFile(t, dir, "journal")[versionAt], c.version)
		storetest.Load(t, db, dir)
	}
	storetest.Equal(t, storetest.Ask(t, pgtest.Connect(t, url), "select string_agg(run_id, '+' order by run_id) from runs group by setup_id order by 1"),
		"(beams) (error) (joined+plain+reported) (walls)")
}
