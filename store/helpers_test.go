package store_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store"
)

var (
	epoch    = time.Date(2030, 1, 2, 3, 4, 5, 678_901_000, time.UTC)
	finished = history.End{Status: history.Finished, Reason: "below the target", At: epoch.Add(time.Hour)}
)

// sample returns a small run with awkward ids and floats. The golden journal
// holds it, so its values must not change.
func sample() (history.Run, []history.Round) {
	run := history.Run{
		ID: "0123456789abcdef", Name: "Robert'); drop table runs;--", Mode: history.InMemory, Policy: "sara",
		Seed: math.MinInt64, CoverageTarget: 0.85, Interval: 12 * time.Hour, Area: geom.Rectangle(20, 10),
		Settings: []byte(`{"policy":"sara"}`), Version: "1.0.0", StartedAt: epoch,
	}
	for i, id := range []field.NodeID{"'quoted", "007", "=cmd()", "a,\"b\"\nc", "nœud"} {
		run.Nodes = append(run.Nodes, field.Node{
			ID: id, Position: geom.Point{X: geom.Metres(i) / 3, Y: -4649776.22482}, Class: field.Adjustable, Device: "mote",
			MinRadius: 2, MaxRadius: 6, Charge: 1800, Capacity: 1840,
			Model: energy.Model{A: 0.125, B: 0.5, C: 3, Sleep: 0.01, PerMessage: 1e-7},
		})
	}
	var rounds []history.Round
	for k, coverage := range []float64{1, 0.95 - 1e-10, 0.9499, 0.84} {
		r := history.Round{
			Number: k + 1, Start: time.Duration(k) * run.Interval, At: epoch.Add(time.Duration(k) * time.Second),
			Coverage: coverage, MaxCoverage: 1, Iterations: 7, Messages: 90 + k, PlanTime: 1500 * time.Microsecond,
		}
		for i, n := range run.Nodes {
			r.Nodes = append(r.Nodes, history.NodeRound{
				Node: n.ID, Position: n.Position, State: history.Awake, Radius: 2 + geom.Metres(i+k)/7,
				MinRadius: 2, OfferedRadius: 6, Charge: energy.MilliampHours(1800) / energy.MilliampHours(1+k*i),
			})
		}
		rounds = append(rounds, r)
	}
	rounds[1].Nodes[0].State, rounds[1].Nodes[0].Radius = history.Asleep, 0
	rounds[2].Nodes[1].Position.X = -1.2345678901234567e-6 // it moves, and moves back
	rounds[2].Nodes[2].State, rounds[2].Nodes[2].Charge = history.Dead, 5e-324
	rounds[2].Nodes[3].State = history.Lost
	rounds[2].Events = []history.Event{{Kind: history.NodeDied, Node: "=cmd()"}, {Kind: history.PlanMended, Detail: "+2 nodes, grown"}}
	rounds[3].Nodes = slices.Insert(rounds[3].Nodes, 1, history.NodeRound{Node: "-joins", State: history.Asleep})
	return run, rounds
}

// synthetic returns a run, and a function that makes its next round in place. A
// third of the nodes are awake, with a new radius and charge each round.
func synthetic(id history.RunID, nodes int) (history.Run, func() *history.Round) {
	random := rand.New(rand.NewPCG(1, 2))
	run, _ := sample()
	run.ID, run.Nodes = id, nil
	var r history.Round
	for i := range nodes {
		n := field.Node{ID: field.NodeID(fmt.Sprintf("n%06d", i)), Position: geom.Point{X: geom.Metres(random.Float64()), Y: geom.Metres(random.Float64())}}
		run.Nodes = append(run.Nodes, n)
		r.Nodes = append(r.Nodes, history.NodeRound{Node: n.ID, Position: n.Position, MinRadius: 2, OfferedRadius: 6, Charge: 1840})
	}
	return run, func() *history.Round {
		r.Number, r.Start, r.Coverage = r.Number+1, time.Duration(r.Number)*run.Interval, 1-float64(r.Number)/1000
		for i := range r.Nodes {
			n := &r.Nodes[i]
			if n.State, n.Radius = history.Asleep, 0; random.IntN(3) == 0 {
				n.State, n.Radius = history.Awake, geom.Metres(2+4*random.Float64())
				n.Charge -= energy.MilliampHours(n.Radius)
			}
		}
		return &r
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}

func wantBadInput(t testing.TB, err error, text string) {
	t.Helper()
	if !input.IsBad(err) || !strings.Contains(err.Error(), text) {
		t.Fatalf("got %v, want an input error with %q", err, text)
	}
}

func create(t testing.TB, run history.Run) (*store.Folder, string) {
	t.Helper()
	dir := t.TempDir()
	folder, err := store.CreateFolder(dir, run)
	must(t, err)
	t.Cleanup(func() { must(t, folder.Close()) })
	return folder, dir
}

func write(t testing.TB, run history.Run, rounds []history.Round) string {
	t.Helper()
	folder, dir := create(t, run)
	for i := range rounds {
		must(t, folder.Append(&rounds[i]))
	}
	must(t, folder.Finish(finished))
	return dir
}

func writeSample(t testing.TB) string {
	t.Helper()
	run, rounds := sample()
	return write(t, run, rounds)
}

func readFile(t testing.TB, dir, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	return data
}

func putJournal(t testing.TB, dir string, data []byte) string {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(dir, "journal"), data, 0o600))
	return dir
}
