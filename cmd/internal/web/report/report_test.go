package report_test

import (
	"bytes"
	"fmt"
	"iter"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"saraband/cmd/internal/web/report"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// fading is a run in which a third of the nodes is awake, and whose coverage
// falls by 0.0003 with each round.
type fading struct {
	run    history.Run
	rounds int
}

func newFading(nodes, rounds int) fading {
	f, random := fading{history.Run{ID: "r", CoverageTarget: 0.8, Area: geom.Rectangle(80, 80)}, rounds}, rand.New(rand.NewPCG(1, 2))
	for i := range nodes {
		at := geom.Point{X: geom.Metres(80 * random.Float64()), Y: geom.Metres(80 * random.Float64())}
		f.run.Nodes = append(f.run.Nodes, field.Node{ID: field.NodeID(fmt.Sprintf("n%04d", i)), Position: at})
	}
	return f
}

func (f fading) Run() history.Run                             { return f.run }
func (f fading) End() (history.End, bool)                     { return history.End{}, false }
func (f fading) OnDetections(func([]history.Detection) error) {}

func (f fading) Rounds() iter.Seq2[*history.Round, error] {
	return func(yield func(*history.Round, error) bool) {
		var rows []history.NodeRound
		for i, n := range f.run.Nodes {
			rows = append(rows, history.NodeRound{Node: n.ID, Position: n.Position, State: history.Asleep, Charge: 1234.5678})
			if i%3 == 0 {
				rows[i].State, rows[i].Radius = history.Awake, 3.4567
			}
		}
		for i := range f.rounds {
			if !yield(&history.Round{Number: i + 1, Start: time.Duration(i) * energy.Day, Coverage: 1 - 0.0003*float64(i), Nodes: rows}, nil) {
				return
			}
		}
	}
}

func write(t *testing.T, run fading, wants ...string) string {
	t.Helper()
	var page bytes.Buffer
	if err := report.Write(&page, run); err != nil {
		t.Fatal(err)
	}
	for _, want := range wants {
		if !strings.Contains(page.String(), want) {
			t.Errorf("%s is missing", want)
		}
	}
	return page.String()
}

func TestALargeReportIsSmallAndHasTheKeyRounds(t *testing.T) {
	page := write(t, newFading(1000, 1000), `{"round":1,"state"`, `{"round":668,"state"`, `{"round":1000,"state"`, "Lifetime at 80% coverage: 667 days.")
	t.Logf("%d bytes", len(page))
	if len(page) > 3<<20 {
		t.Error("it is larger than 3 MiB")
	}
}

func TestAShortRunHasEveryMap(t *testing.T) {
	for _, rounds := range []int{0, 1, 2, 57} {
		if got := strings.Count(write(t, newFading(9, rounds), "coverage: longer than the run."), `"borders":`); got != rounds {
			t.Errorf("%d maps of %d rounds", got, rounds)
		}
	}
}
