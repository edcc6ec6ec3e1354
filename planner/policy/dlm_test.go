package policy

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/test/geomtest"
)

// baselineField makes nodes of disks, with random charges and the given share of them fixed.
func baselineField(area geom.Area, disks []geom.Disk, fixedShare float64, rng *rand.Rand) *Field {
	f := &Field{Layout: NewLayout(area, disks)}
	for _, d := range disks {
		start := energy.PaperCapacity * energy.MilliampHours(rng.Float64())
		n := Node{
			Smallest: d.Radius / 3, Offered: d.Radius, Model: energy.Paper(),
			Charge: start * energy.MilliampHours(rng.Float64()), StartCharge: start, Capacity: energy.PaperCapacity,
		}
		if rng.Float64() < fixedShare {
			n.Smallest = n.Offered
		}
		f.Nodes = append(f.Nodes, n)
	}
	return f
}

func eachBaselineField(t *testing.T, check func(t *testing.T, hard geomtest.Field, seed uint64, rng *rand.Rand)) {
	t.Parallel()
	for seed := range uint64(12) {
		for _, hard := range geomtest.Fields(seed) {
			t.Run(fmt.Sprintf("%s/seed %d", hard.Name, seed), func(t *testing.T) {
				check(t, hard, seed, rand.New(rand.NewPCG(seed, 2)))
			})
		}
	}
}

func checkBaselineKeepsCoverage(t *testing.T, f *Field, radii []geom.Metres) {
	t.Helper()
	var offered, chosen []geom.Disk
	for i, n := range f.Nodes {
		if radii[i] != 0 && (radii[i] < n.Smallest || radii[i] > n.Offered) {
			t.Errorf("node %d got %v m, outside %v to %v m", i, radii[i], n.Smallest, n.Offered)
		}
		offered = append(offered, geom.Disk{Centre: f.Layout.Position(i), Radius: n.Offered})
		chosen = append(chosen, geom.Disk{Centre: f.Layout.Position(i), Radius: radii[i]})
	}
	if area := f.Layout.Area(); geomtest.Lost(area, offered, chosen) > 1e-9*area.Size() {
		t.Errorf("%v leaves out %v m² that were offered", radii, geomtest.Lost(area, offered, chosen))
	}
}

func newTestDLM() Policy { return New("dlm", Settings{Interval: energy.Day}) }

func TestDLMKeepsMaximumCoverageAtFullRadii(t *testing.T) {
	eachBaselineField(t, func(t *testing.T, hard geomtest.Field, _ uint64, rng *rand.Rand) {
		f := baselineField(hard.Area, hard.Disks, 0.5, rng)
		radii := newTestDLM().Plan(f)
		checkBaselineKeepsCoverage(t, f, radii)
		for i, r := range radii {
			if r != 0 && r != f.Nodes[i].Offered {
				t.Errorf("node %d got %v m of %v m", i, r, f.Nodes[i].Offered)
			}
		}
	})
}

func TestDLMDoesNotDependOnEarlierFields(t *testing.T) {
	used := newTestDLM()
	eachBaselineField(t, func(t *testing.T, hard geomtest.Field, _ uint64, rng *rand.Rand) {
		f := baselineField(hard.Area, hard.Disks, 0, rng)
		for range 6 {
			for range 3 { // nodes die, fade and come back
				i := rng.IntN(len(f.Nodes))
				f.Nodes[i].Offered = hard.Disks[i].Radius * geom.Metres(rng.IntN(3)) / 2
			}
			if got, want := used.Plan(f), newTestDLM().Plan(f); !slices.Equal(got, want) {
				t.Fatalf("got %v, but afresh %v", got, want)
			}
		}
	})
}

func TestDLMWakesTheLowerWeightAtOnePosition(t *testing.T) {
	for _, c := range []struct {
		name         string
		heavy, light [2]energy.MilliampHours // charge, and charge at the start
	}{
		{"more to start with", [2]energy.MilliampHours{500, 500}, [2]energy.MilliampHours{900, 900}},
		{"a smaller share spent", [2]energy.MilliampHours{900, 1800}, [2]energy.MilliampHours{500, 500}},
	} {
		twin := geom.Disk{Centre: geom.Point{X: 1, Y: 1}, Radius: 6}
		f := baselineField(geom.Rectangle(10, 10), []geom.Disk{twin, twin}, 1, rand.New(rand.NewPCG(1, 2)))
		f.Nodes[0].Charge, f.Nodes[0].StartCharge = c.heavy[0], c.heavy[1]
		f.Nodes[1].Charge, f.Nodes[1].StartCharge = c.light[0], c.light[1]
		if got := newTestDLM().Plan(f); !slices.Equal(got, []geom.Metres{0, 6}) {
			t.Errorf("%s: got %v, want only the second awake", c.name, got)
		}
	}
}

// BenchmarkBaselines plans for 1,000 nodes on 80 m x 80 m, of which one fades each round.
func BenchmarkBaselines(b *testing.B) {
	for _, name := range []string{"dlm", "vrcsc"} {
		b.Run(name, func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			disks := make([]geom.Disk, 1000)
			for i := range disks {
				disks[i] = geom.Disk{Centre: geom.Point{X: geom.Metres(80 * rng.Float64()), Y: geom.Metres(80 * rng.Float64())}, Radius: 6}
			}
			f, p := baselineField(geom.Rectangle(80, 80), disks, 0, rng), New(name, Settings{Interval: energy.Day})
			p.Plan(f)
			for b.Loop() {
				n := &f.Nodes[rng.IntN(len(disks))]
				n.Offered = 4
				p.Plan(f)
				n.Offered = 6
			}
		})
	}
}
