package store_test

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"saraband/field"
	"saraband/field/geo"
	"saraband/field/history"
	"saraband/store"
	"saraband/test/pgtest"
)

func TestGoAndSQLPickTheSameRun(t *testing.T) {
	url, parent := pgtest.URL(t), t.TempDir()
	db, conn := connect(t, url), pgtest.Connect(t, url)
	for i, r := range []struct {
		id    history.RunID
		name  string
		ended bool
	}{
		{"aa01", "field", true}, {"aa02", "field", true}, {"bb01", "live", false}, {"bb02", "live", true},
		{"cc01", "twin", false}, {"cc02", "twin", false}, {"dd01", "aa01", true}, {"dd02", "cc", true},
		{"ee01", "latest", true}, {"ff01", "", true},
	} {
		dir := filepath.Join(parent, string(r.id))
		folder, err := store.CreateFolder(dir, history.Run{ID: r.id, Name: r.name, StartedAt: epoch.Add(time.Duration(i) * time.Hour)})
		must(t, err)
		if r.ended {
			must(t, folder.Finish(finished))
		}
		must(t, folder.Close())
		load(t, db, dir)
	}
	must(t, os.Mkdir(filepath.Join(parent, "no run"), 0o700))
	stored, err := db.List(t.Context())
	must(t, err)
	both := append(store.ListFolders(parent, "absent"), stored...)

	for ref, want := range map[string]history.RunID{
		"aa01": "aa01", "latest": "ff01", "field": "aa02", "live": "bb01", "cc": "dd02", "e": "ee01",
	} {
		run, err := store.Pick(both, ref)
		must(t, err)
		equal(t, run.Dir, filepath.Join(parent, string(want)))
		equal(t, ask(t, conn, "select run('"+ref+"')"), "("+string(want)+")")
	}
	for ref, wants := range map[string][]string{
		"twin": {"fits 2 runs", "cc01", "cc02"}, "aa": {"fits 2 runs", "aa01", "aa02"}, "current": {"fits 3 runs"},
		"": {"there is no run"}, "e%": {"there is no run"}, "Field": {"there is no run"},
	} {
		_, inGo := store.Pick(both, ref)
		_, inSQL := db.Query(t.Context(), store.Query{SQL: "select * from node_lives where run_id = run('" + ref + "')", Format: "csv"}, io.Discard)
		for _, want := range wants {
			wantBadInput(t, inGo, want)
			wantBadInput(t, inSQL, want)
		}
	}
}

// writeRich stores the sample with a frame, a node that joins, and detections, one of them twice.
func writeRich(t *testing.T) string {
	t.Helper()
	run, rounds := sample()
	run.Frame = &geo.Frame{Origin: geo.LatLon{Lat: -33.5, Lon: 151.25}}
	rounds[3].Joined = []field.Node{{ID: "-joins", Class: field.Fixed, MaxRadius: 3}}
	rounds[3].Start, rounds[3].Nodes[0].Measured = 900*24*time.Hour+1234567*time.Microsecond, true
	folder, dir := create(t, run)
	for i := range rounds {
		must(t, folder.Append(&rounds[i]))
	}
	echo := history.Detection{Node: "=cmd()", Seq: 1 << 40, Round: 4, Sonar: 2, Distance: 1.25, At: epoch}
	must(t, folder.AppendDetections([]history.Detection{echo, echo}))
	must(t, folder.Finish(finished))
	return dir
}

func TestARunReadsBackFromTheDatabase(t *testing.T) {
	db, dir := connect(t, pgtest.URL(t)), writeRich(t)
	source, err := db.Open(t.Context(), load(t, db, dir).Run)
	must(t, err)
	if _, ended := source.End(); ended {
		t.Error("the end comes before the rounds")
	}
	got, want := tell(t, source), tell(t, journalOf(t, dir))
	got.Run.Settings, err = json.Marshal(got.Run.Settings) // without jsonb's blanks
	must(t, err)
	want.Detections = want.Detections[:1]
	equal(t, got, want)
	equal(t, got.Run.Frame.Origin.Lon, 151.25)
	equal(t, len(tell(t, source).Rounds), 0)
}

func TestReadingChangesNoSchema(t *testing.T) {
	url := pgtest.URL(t)
	db := connect(t, url)
	runs, err := db.List(t.Context())
	must(t, err)
	equal(t, len(runs), 0)
	_, err = db.Open(t.Context(), "a")
	wantBadInput(t, err, "db migrate")
}

func TestDelete(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := connect(t, url), pgtest.Connect(t, url)
	id := load(t, db, writeRich(t)).Run
	unended, _ := synthetic("b", 3)
	_, dir := create(t, unended)
	load(t, db, dir)
	reader, err := db.Open(t.Context(), id)
	must(t, err)

	for _, dry := range []bool{true, false} {
		equal(t, ask(t, conn, "select count(*) from node_rounds"), "(21)")
		size, err := db.Delete(t.Context(), store.Deletion{Run: id, DryRun: dry})
		must(t, err)
		equal(t, size, store.Deleted{Rounds: 4, NodeRows: 21})
	}
	equal(t, ask(t, conn, `select run_id from nodes union select run_id from node_rounds
		union select run_id from node_tallies union select run_id from detections`), "(b)")
	for _, err = range reader.Rounds() {
		break
	}
	if err == nil || !strings.Contains(err.Error(), "deleted") {
		t.Errorf("a reader of the deleted run got %v", err)
	}

	_, err = db.Delete(t.Context(), store.Deletion{Run: id})
	wantBadInput(t, err, "no run")
	_, err = db.Delete(t.Context(), store.Deletion{Run: "b"})
	wantBadInput(t, err, "--force")
	_, err = db.Delete(t.Context(), store.Deletion{Run: "b", Force: true})
	must(t, err)
	equal(t, ask(t, conn, "select * from runs"), "")
}
