package export_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"saraband/store/export"
	"saraband/test/pgtest"
	"saraband/test/storetest"
)

func filesIn(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	storetest.Must(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		files[entry.Name()] = string(storetest.ReadFile(t, dir, entry.Name()))
	}
	return files
}

func TestCSVIsTheSameFromAJournalAndFromTheDatabase(t *testing.T) {
	db, dir, first, second := storetest.Connect(t, pgtest.URL(t)), storetest.WriteRich(t), t.TempDir(), t.TempDir()
	stored, err := db.Open(t.Context(), storetest.Load(t, db, dir).Run)
	storetest.Must(t, err)
	storetest.Must(t, export.CSV(storetest.JournalOf(t, dir), first, false))
	storetest.Must(t, export.CSV(stored, second, false))
	files := filesIn(t, first)
	storetest.Equal(t, filesIn(t, second), files)

	for _, name := range []string{"rounds.csv", "node_rounds.csv", "events.csv"} {
		storetest.Equal(t, files[name], string(storetest.ReadFile(t, dir, name)))
	}
	rows := func(name string) []string { return strings.Split(strings.TrimSpace(files[name]), "\n")[1:] }
	storetest.Equal(t, rows("runs.csv"), []string{`0123456789abcdef,"Robert'); drop table runs;--",sim,sara,-9223372036854775808,0.85,0.5,6,4,` +
		"finished,below the target,200,-33.5,151.25,1.0.0,2030-01-02T03:04:05.678901Z,2030-01-02T04:04:05.678901Z," +
		"900.00001428897,2030-01-02T03:04:08.677401Z,,0.84"})
	storetest.Equal(t, rows("detections.csv"), []string{"4,'=cmd(),1099511627776,2,1.25,2030-01-02T03:04:05.678901Z"})
	nodes := storetest.ReadCSV(t, first, "nodes.csv")
	storetest.Equal(t, strings.Join(nodes[3], " "), "'=cmd() 0.6666666666666666 -4649776.22482 adjustable mote 2 6 1800 1840 0.125 0.5 3 0.01 1e-07  0")
	storetest.Equal(t, strings.Join(nodes[6], ","), "'-joins,0,0,fixed,,0,3,0,0,0,0,0,0,0,4,0")
	for name := range files {
		storetest.ReadCSV(t, first, name) // fails unless each row is as wide as the header
	}
}

func TestCSVHasGapsAndTheLastRoundsEnd(t *testing.T) {
	out := t.TempDir()
	storetest.Must(t, export.CSV(storetest.JournalOf(t, storetest.WriteWatch(t)), out, false))
	storetest.Equal(t, storetest.ReadCSV(t, out, "rounds.csv")[3][10:13], []string{"1.5", "no_answer", "lease"})
	storetest.Equal(t, storetest.ReadCSV(t, out, "runs.csv")[1][17:], []string{"8", "2030-01-10T03:04:05.678901Z", "run_stopped", "0"})
}

func TestCSVOverwritesOnlyWhenToldAndOnlyWithWholeFiles(t *testing.T) {
	dir, out := storetest.WriteSample(t), t.TempDir()
	storetest.Must(t, os.WriteFile(filepath.Join(out, "events.csv"), []byte("mine"), 0o600))
	storetest.WantBadInput(t, export.CSV(storetest.JournalOf(t, dir), out, false), "--force")
	storetest.WantBadInput(t, export.CSV(storetest.JournalOf(t, dir), dir, true), "a run's own folder")

	damaged := storetest.ReadFile(t, dir, "journal")
	damaged[len(damaged)-200] ^= 1
	storetest.WantBadInput(t, export.CSV(storetest.JournalOf(t, storetest.PutJournal(t, t.TempDir(), damaged)), out, true), "damaged")
	storetest.Equal(t, filesIn(t, out), map[string]string{"events.csv": "mine"})

	storetest.Must(t, export.CSV(storetest.JournalOf(t, dir), out, true))
	storetest.Equal(t, len(filesIn(t, out)), 8)
	storetest.Equal(t, storetest.ReadFile(t, out, "events.csv"), storetest.ReadFile(t, dir, "events.csv"))
}
