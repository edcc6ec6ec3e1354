package storetest

import (
	"slices"
	"testing"
	"time"

	"saraband/field/history"
	"saraband/store/journal"
)

// Watch returns a real-time run with a target of 0.85, and its rounds. They start on
// days 0, 1, 1.5, 3, 4, 5 and 6, and rounds 2, 3, 4 and 6 settle three gaps.
func Watch() (history.Run, []history.Round) {
	run, sample := Sample()
	run.Name, run.Mode, run.Settings = "watch", history.OverMQTT, []byte(`{"agents":"external","pace":"12h"}`)
	rounds := []history.Round{
		{Start: 0, Coverage: 1},
		{Start: 24 * time.Hour, Coverage: 0.5, Gap: history.NoAnswer, Basis: history.Unknown},
		{Start: 36 * time.Hour, Coverage: 0.9, Gap: history.NoAnswer, Basis: history.Leased},
		{Start: 72 * time.Hour, Coverage: 0, Gap: history.PlannerDown, Basis: history.Reported},
		{Start: 96 * time.Hour, Coverage: 0.85 - 1e-10},
		{Start: 120 * time.Hour, Coverage: 0.25, Gap: history.NoAnswer, Basis: history.Reported},
		{Start: 144 * time.Hour, Coverage: 1},
	}
	for i := range rounds {
		r := &rounds[i]
		r.Number, r.At, r.MaxCoverage, r.Nodes = i+1, Epoch.Add(r.Start), r.Coverage, slices.Clone(sample[0].Nodes)
	}
	return run, rounds
}

// CheckpointOn returns a checkpoint of the [Watch], with no coverage if it has a cause.
func CheckpointOn(day float64, cause history.Cause) history.Checkpoint {
	elapsed := time.Duration(day * float64(24*time.Hour))
	c := history.Checkpoint{Elapsed: elapsed, At: Epoch.Add(elapsed), Cause: cause}
	if cause == "" {
		c.Coverage = 1
	}
	return c
}

// WriteWatch stores the [Watch] as finished on day 8, of which 5.5 were at its target.
func WriteWatch(t testing.TB) string {
	t.Helper()
	run, rounds := Watch()
	folder, dir := Create(t, run)
	for i := range rounds {
		Must(t, folder.Append(&rounds[i]))
		if i == 0 { // the gap that follows turns out to have begun before this
			Must(t, folder.AppendCheckpoint(CheckpointOn(1.25, "")))
		}
	}
	Must(t, folder.AppendCheckpoint(CheckpointOn(8, history.RunStopped)))
	Must(t, folder.Finish(Finished))
	return dir
}

// Reopen opens the run in dir for writing, for the length of the test.
func Reopen(t testing.TB, dir string) *journal.Folder {
	t.Helper()
	folder, _, err := journal.ReopenFolder(dir)
	Must(t, err)
	t.Cleanup(func() { Must(t, folder.Close()) })
	return folder
}
