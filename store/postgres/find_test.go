package postgres_test

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"saraband/field/history"
	"saraband/store/journal"
	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/storetest"
)

func TestGoAndSQLPickTheSameRun(t *testing.T) {
	url, parent := pgtest.URL(t), t.TempDir()
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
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
		folder, err := journal.CreateFolder(dir, history.Run{ID: r.id, Name: r.name, StartedAt: storetest.Epoch.Add(time.Duration(i) * time.Hour)})
		storetest.Must(t, err)
		if r.ended {
			storetest.Must(t, folder.Finish(storetest.Finished))
		}
		storetest.Must(t, folder.Close())
		storetest.Load(t, db, dir)
	}
	storetest.Must(t, os.Mkdir(filepath.Join(parent, "no run"), 0o700))
	stored, err := db.List(t.Context())
	storetest.Must(t, err)
	both := append(journal.ListFolders(parent, "absent"), stored...)

	for ref, want := range map[string]history.RunID{
		"aa01": "aa01", "latest": "ff01", "field": "aa02", "live": "bb01", "cc": "dd02", "e": "ee01",
	} {
		run, err := history.Pick(both, ref)
		storetest.Must(t, err)
		storetest.Equal(t, run.Dir, filepath.Join(parent, string(want)))
		storetest.Equal(t, storetest.Ask(t, conn, "select run('"+ref+"')"), "("+string(want)+")")
	}
	for ref, wants := range map[string][]string{
		"twin": {"fits 2 runs", "cc01", "cc02"}, "aa": {"fits 2 runs", "aa01", "aa02"}, "current": {"fits 3 runs"},
		"": {"there is no run"}, "e%": {"there is no run"}, "Field": {"there is no run"},
	} {
		_, inGo := history.Pick(both, ref)
		_, inSQL := db.Query(t.Context(), postgres.Query{SQL: "select * from node_lives where run_id = run('" + ref + "')", Format: "csv"}, io.Discard)
		for _, want := range wants {
			storetest.WantBadInput(t, inGo, want)
			storetest.WantBadInput(t, inSQL, want)
		}
	}
}

func TestARunReadsBackFromTheDatabase(t *testing.T) {
	db, dir := storetest.Connect(t, pgtest.URL(t)), storetest.WriteRich(t)
	source, err := db.Open(t.Context(), storetest.Load(t, db, dir).Run)
	storetest.Must(t, err)
	if _, ended := source.End(); ended {
		t.Error("the end comes before the rounds")
	}
	got, want := readAll(t, source), readAll(t, storetest.JournalOf(t, dir))
	got.Run.Settings, err = json.Marshal(got.Run.Settings) // without jsonb's blanks
	storetest.Must(t, err)
	want.Detections = want.Detections[:1]
	storetest.Equal(t, got, want)
	storetest.Equal(t, got.Run.Frame.Origin.Lon, 151.25)
	storetest.Equal(t, len(readAll(t, source).Rounds), 0)
}

func TestReadingChangesNoSchema(t *testing.T) {
	url := pgtest.URL(t)
	db := storetest.Connect(t, url)
	runs, err := db.List(t.Context())
	storetest.Must(t, err)
	storetest.Equal(t, len(runs), 0)
	_, err = db.Open(t.Context(), "a")
	storetest.WantBadInput(t, err, "db migrate")
}

func TestDelete(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	id := storetest.Load(t, db, storetest.WriteRich(t)).Run
	unended, _ := storetest.Synthetic("b", 3)
	_, dir := storetest.Create(t, unended)
	storetest.Load(t, db, dir)
	source, err := db.Open(t.Context(), id)
	storetest.Must(t, err)

	for _, dry := range []bool{true, false} {
		storetest.Equal(t, storetest.Ask(t, conn, "select count(*) from node_rounds"), "(21)")
		size, err := db.Delete(t.Context(), postgres.Deletion{Run: id, DryRun: dry})
		storetest.Must(t, err)
		storetest.Equal(t, size, postgres.Deleted{Rounds: 4, NodeRows: 21})
	}
	storetest.Equal(t, storetest.Ask(t, conn, `select run_id from nodes union select run_id from node_rounds
		union select run_id from node_tallies union select run_id from detections`), "(b)")
	for _, err = range source.Rounds() {
		break
	}
	if err == nil || !strings.Contains(err.Error(), "deleted") {
		t.Errorf("a reader of the deleted run got %v", err)
	}

	_, err = db.Delete(t.Context(), postgres.Deletion{Run: id})
	storetest.WantBadInput(t, err, "no run")
	_, err = db.Delete(t.Context(), postgres.Deletion{Run: "b"})
	storetest.WantBadInput(t, err, "--force")
	_, err = db.Delete(t.Context(), postgres.Deletion{Run: "b", Force: true})
	storetest.Must(t, err)
	storetest.Equal(t, storetest.Ask(t, conn, "select * from runs"), "")
}

func TestAResumedRunIsTheLatest(t *testing.T) {
	url, parent := pgtest.URL(t), t.TempDir()
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	run, rounds := storetest.Sample()
	for i, id := range []history.RunID{"resumed", "between"} {
		run.ID, run.StartedAt = id, storetest.Epoch.Add(time.Duration(i)*time.Hour)
		folder, err := journal.CreateFolder(filepath.Join(parent, string(id)), run)
		storetest.Must(t, err)
		storetest.Must(t, folder.Append(&rounds[0]))
		if id == "resumed" {
			rounds[1].At, rounds[1].Events = storetest.Epoch.Add(2*time.Hour), []history.Event{{Kind: history.RunResumed}}
			storetest.Must(t, folder.Append(&rounds[1]))
		}
		storetest.Must(t, folder.Finish(storetest.Finished))
		storetest.Load(t, db, filepath.Join(parent, string(id)))
	}
	stored, err := db.List(t.Context())
	storetest.Must(t, err)
	for _, ref := range []string{"latest", run.Name} {
		for _, runs := range [][]history.Entry{journal.ListFolders(parent), stored} {
			found, err := history.Pick(runs, ref)
			storetest.Must(t, err)
			storetest.Equal(t, found.ID, "resumed")
		}
	}
	storetest.Equal(t, storetest.Ask(t, conn, "select run('latest')"), "(resumed)")
}
