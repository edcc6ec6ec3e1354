package journal_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"saraband/store/journal"
	"saraband/test/storetest"
)

func TestFilesCountGapsAndTheLastRound(t *testing.T) {
	check := func(dir string, days, share any, status string) {
		t.Helper()
		var got map[string]any
		storetest.Must(t, json.Unmarshal(storetest.ReadFile(t, dir, "summary.json"), &got))
		storetest.Equal(t, []any{got["days"], got["time_at_target"], got["status"]}, []any{days, share, status})
	}
	run, _ := storetest.Watch()
	_, dir := storetest.Create(t, run)
	check(dir, 0.0, nil, "running")
	check(storetest.WriteSample(t), 1.5, 1.0, "finished")

	dir = storetest.WriteWatch(t)
	check(dir, 8.0, 5.5/8, "finished")
	rows := storetest.ReadCSV(t, dir, "rounds.csv")
	storetest.Equal(t, strings.Join(rows[2][10:13], ","), "1,no_answer,unknown")

	storetest.Must(t, os.Remove(filepath.Join(dir, "summary.json")))
	storetest.Must(t, journal.RepairFolder(dir))
	check(dir, 8.0, 5.5/8, "finished")
	storetest.Equal(t, storetest.ReadCSV(t, dir, "rounds.csv"), rows)

	// A checkpoint after the end is from a resumed run, even one that is killed before a round.
	folder := storetest.Reopen(t, dir)
	storetest.Must(t, folder.AppendCheckpoint(storetest.CheckpointOn(10, "")))
	storetest.Must(t, folder.Close())
	storetest.Must(t, journal.RepairFolder(dir))
	check(dir, 10.0, 0.75, "running")
}

func TestAskingForTheWriterNeverKeepsOneOut(t *testing.T) {
	run, _ := storetest.Watch()
	folder, dir := storetest.Create(t, run)
	reader := storetest.JournalOf(t, dir)
	storetest.Equal(t, reader.HasWriter(), true)
	_, _, err := journal.ReopenFolder(dir)
	storetest.WantBadInput(t, err, "another planner")
	storetest.Must(t, folder.Close())
	storetest.Equal(t, reader.HasWriter(), false)

	var done atomic.Bool
	var asking sync.WaitGroup
	defer asking.Wait()
	defer done.Store(true)
	asking.Go(func() {
		for !done.Load() {
			reader.HasWriter()
		}
	})
	for range 40 {
		storetest.Must(t, journal.RepairFolder(dir))
	}
}
