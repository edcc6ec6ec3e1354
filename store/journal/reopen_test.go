package journal_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"saraband/field/history"
	"saraband/store/journal"
	"saraband/test/storetest"
)

func TestReopeningRewritesOnlyFilesThatAreWrong(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func([]byte) []byte
		kept  bool
	}{
		"intact":            {bytes.Clone, true},
		"cut in mid-row":    {func(b []byte) []byte { return b[:len(b)-9] }, true},
		"zeros at the end":  {func(b []byte) []byte { return append(bytes.Clone(b), 0, 0) }, true},
		"cut in half":       {func(b []byte) []byte { return b[:len(b)/2] }, false},
		"edited, same size": {func(b []byte) []byte { return bytes.Replace(b, []byte("1800"), []byte("1900"), 1) }, false},
	} {
		t.Run(name, func(t *testing.T) {
			dir, want := storetest.WriteSample(t), storetest.WriteSample(t)
			path := filepath.Join(dir, "node_rounds.csv")
			storetest.Must(t, os.WriteFile(path, c.spoil(storetest.ReadFile(t, dir, "node_rounds.csv")), 0o600))
			before, err := os.Stat(path)
			storetest.Must(t, err)
			storetest.Must(t, journal.RepairFolder(dir))
			after, err := os.Stat(path)
			storetest.Must(t, err)
			storetest.Equal(t, os.SameFile(before, after), c.kept)
			for _, file := range []string{"node_rounds.csv", "rounds.csv", "events.csv", "summary.json"} {
				storetest.Equal(t, string(storetest.ReadFile(t, dir, file)), string(storetest.ReadFile(t, want, file)))
			}
		})
	}
}

func TestSkippedCheckpointsAreCounted(t *testing.T) {
	run, rounds := storetest.Watch()
	folder, dir := storetest.Create(t, run)
	storetest.Must(t, folder.Append(&rounds[0]))
	for i := range 5 {
		storetest.Must(t, folder.AppendDetections([]history.Detection{{Node: "007", Seq: int64(i)}}))
		storetest.Must(t, folder.AppendCheckpoint(storetest.CheckpointOn(float64(i), "")))
		storetest.Must(t, folder.AppendDetections([]history.Detection{{Node: "nœud", Seq: int64(i)}}))
		reader := storetest.JournalOf(t, dir)
		for _, err := range reader.Rounds() {
			storetest.Must(t, err)
		}
		storetest.Equal(t, reader.CheckpointSeq(), i+1)
		storetest.Equal(t, reader.Checkpoint(), storetest.CheckpointOn(float64(i), ""))
	}
}
