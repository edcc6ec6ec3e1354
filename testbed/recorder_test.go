package testbed

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"saraband/field/history"
	"saraband/store/journal"
)

func TestPlanningAheadStoresTheSameRounds(t *testing.T) {
	for _, policy := range []string{"sara", "hold"} {
		var rows [][]byte
		for _, ahead := range []bool{false, true} {
			dir, watched := t.TempDir(), 0
			result, err := Run(t.Context(), shortRun(t, policy), Options{Out: dir, PlanAhead: ahead, Watch: func(r *history.Round) {
				if watched++; r.Number != watched || roundsIn(t, dir) != watched {
					t.Errorf("%s: watched round %d after %d others, with %d in the journal", policy, r.Number, watched-1, roundsIn(t, dir))
				}
			}})
			if err != nil || result.Rounds != 6 || watched != 6 {
				t.Fatalf("%s: watched %d rounds of %+v: %v", policy, watched, result, err)
			}
			text, err := os.ReadFile(filepath.Join(dir, "node_rounds.csv"))
			if err != nil {
				t.Fatal(err)
			}
			rows = append(rows, text)
		}
		if !bytes.Equal(rows[0], rows[1]) {
			t.Errorf("%s: planning ahead stores other rows", policy)
		}
	}
}

func TestARoundThatIsNotStoredFailsTheRunAndDoesNotCount(t *testing.T) {
	for _, ahead := range []bool{false, true} {
		for stored := 1; stored < 6; stored++ {
			spec, dir := shortRun(t, "sara"), t.TempDir()
			run := describe(spec, NewRunID())
			folder, err := journal.CreateFolder(dir, run)
			if err != nil {
				t.Fatal(err)
			}
			result, err := newRunner(spec, run, dir, Options{PlanAhead: ahead, Watch: func(r *history.Round) {
				if r.Number == stored {
					_ = folder.Close() // so that the next round cannot be written
				}
			}}).run(t.Context(), func() (*journal.Folder, error) { return folder, nil })
			if err == nil || result.End.Status != history.Failed || result.Rounds != stored {
				t.Errorf("with %d rounds stored, the result is %+v: %v", stored, result, err)
			}
		}
	}
}

func roundsIn(t *testing.T, dir string) (count int) {
	t.Helper()
	reader, err := journal.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	for _, err := range reader.Rounds() {
		if err != nil {
			t.Fatal(err)
		}
		count++
	}
	return count
}
