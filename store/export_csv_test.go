package store_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"saraband/store"
	"saraband/test/pgtest"
)

func filesIn(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		files[entry.Name()] = string(readFile(t, dir, entry.Name()))
	}
	return files
}

func TestCSVIsTheSameFromAJournalAndFromTheDatabase(t *testing.T) {
	db, dir, first, second := connect(t, pgtest.URL(t)), writeRich(t), t.TempDir(), t.TempDir()
	stored, err := db.Open(t.Context(), load(t, db, dir).Run)
	must(t, err)
	must(t, store.ExportCSV(journalOf(t, dir), first, false))
	must(t, store.ExportCSV(stored, second, false))
	files := filesIn(t, first)
	equal(t, filesIn(t, second), files)

	for _, name := range []string{"rounds.csv", "node_rounds.csv", "events.csv"} {
		equal(t, files[name], string(readFile(t, dir, name)))
	}
	rows := func(name string) []string { return strings.Split(strings.TrimSpace(files[name]), "\n")[1:] }
	equal(t, rows("runs.csv"), []string{`0123456789abcdef,"Robert'); drop table runs;--",sim,sara,-9223372036854775808,0.85,0.5,6,4,` +
		"finished,below the target,200,-33.5,151.25,1.0.0,2030-01-02T03:04:05.678901Z,2030-01-02T04:04:05.678901Z"})
	equal(t, rows("detections.csv"), []string{"4,'=cmd(),1099511627776,2,1.25,2030-01-02T03:04:05.678901Z"})
	nodes := readCSV(t, first, "nodes.csv")
	equal(t, strings.Join(nodes[3], " "), "'=cmd() 0.6666666666666666 -4649776.22482 adjustable mote 2 6 1800 1840 0.125 0.5 3 0.01 1e-07 ")
	equal(t, strings.Join(nodes[6], ","), "'-joins,0,0,fixed,,0,3,0,0,0,0,0,0,0,4")
	for name := range files {
		readCSV(t, first, name) // fails unless each row is as wide as the header
	}
}

func TestCSVOverwritesOnlyWhenToldAndOnlyWithWholeFiles(t *testing.T) {
	dir, out := writeSample(t), t.TempDir()
	must(t, os.WriteFile(filepath.Join(out, "events.csv"), []byte("mine"), 0o600))
	wantBadInput(t, store.ExportCSV(journalOf(t, dir), out, false), "--force")
	wantBadInput(t, store.ExportCSV(journalOf(t, dir), dir, true), "a run's own folder")

	damaged := readFile(t, dir, "journal")
	damaged[len(damaged)-200] ^= 1
	wantBadInput(t, store.ExportCSV(journalOf(t, putJournal(t, t.TempDir(), damaged)), out, true), "damaged")
	equal(t, filesIn(t, out), map[string]string{"events.csv": "mine"})

	must(t, store.ExportCSV(journalOf(t, dir), out, true))
	equal(t, len(filesIn(t, out)), 6)
	equal(t, readFile(t, out, "events.csv"), readFile(t, dir, "events.csv"))
}
