package planner

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/field/sara"
	"saraband/test/geomtest"
)

var theoremSeeds = flag.Uint64("theorem-seeds", 3, "how many seeds the paper's theorems are tested on")

// equip makes nodes of a field's disks. The seed picks all adjustable, all
// fixed or mixed, and some batteries give out within three rounds.
func equip(f geomtest.Site, seed uint64) (nodes []field.Node) {
	rng := rand.New(rand.NewPCG(seed, 1))
	fixedShare := []float64{0, 1, 0.5}[seed%3]
	for i, d := range f.Sensors {
		smallest := min([]geom.Metres{2, 2, 0.5, 0}[rng.IntN(4)], d.Radius)
		if rng.Float64() < fixedShare {
			smallest = d.Radius
		}
		charge := energy.MilliampHours(1840 * rng.Float64())
		if rng.IntN(6) == 0 {
			charge /= 40
		}
		n := node(i, d.Disk, smallest, charge)
		n.Beams, n.PositionError = d.Beams, d.PositionError
		if seed%5 >= 3 || seed%5 == 0 && len(f.Sensors)%4 == 0 {
			n.Model = someModels[rng.IntN(len(someModels))]
		}
		nodes = append(nodes, n)
	}
	return nodes
}

func eachField(t *testing.T, check func(t *testing.T, b *bench, seed uint64)) {
	t.Parallel()
	for seed := range *theoremSeeds {
		sites := geomtest.Sites(seed)
		for _, f := range geomtest.Fields(seed) {
			sites = append(sites, f.Site())
		}
		for i, f := range sites {
			t.Run(fmt.Sprintf("%s/seed %d", f.Name, seed), func(t *testing.T) {
				b := newBench(t, f.Area, equip(f, seed))
				b.cfg.Run.Walls, b.cfg.Run.Seed, b.cfg.SARA.Criterion = f.Walls, int64(seed), sara.Criteria()[i%3]
				check(t, b, seed)
			})
		}
	}
}

// checkCoverage holds a round's disks and figures against the plain check.
func checkCoverage(t *testing.T, run history.Run, r history.Round) {
	t.Helper()
	chosen, offered := sensorsOf(run, r)
	if lost := groundOf(run).Lost(offered, chosen); lost > 1e-9*run.Area.Size() {
		t.Errorf("round %d leaves out %v m² that were offered", r.Number, lost)
	}
	want := groundOf(run).Covered(chosen)
	if math.Abs(r.Coverage-want) > 1e-9 || math.Abs(r.MaxCoverage-want) > 2e-9 {
		t.Errorf("round %d reports coverage %v of %v, want %v", r.Number, r.Coverage, r.MaxCoverage, want)
	}
}

func checkAgentsAloneKeptCoverage(t *testing.T, run history.Run, r history.Round) {
	t.Helper()
	checkCoverage(t, run, r)
	if slices.Contains(kindsOf(r), history.PlanMended) {
		t.Errorf("round %d had to be repaired: %v", r.Number, r.Events)
	}
	for _, n := range r.Nodes {
		if n.State == history.Awake && (n.Radius < n.MinRadius || n.Radius > n.OfferedRadius) {
			t.Errorf("round %d: %+v is outside its offer", r.Number, n)
		}
	}
}

func TestCoverageIsKeptAtAnyIterationLimit(t *testing.T) {
	eachField(t, func(t *testing.T, b *bench, seed uint64) {
		b.cfg.Rounds, b.cfg.SARA.MaxIterations = 2, []int{20, 1, 2, 5}[seed%4]
		rounds, _ := b.run(t.Context())
		for _, r := range rounds {
			checkAgentsAloneKeptCoverage(t, b.cfg.Run, r)
			if r.Iterations > b.cfg.SARA.MaxIterations {
				t.Errorf("round %d took %d iterations", r.Number, r.Iterations)
			}
		}
	})
}

func TestWithoutALimitSARAEndsParetoOptimal(t *testing.T) {
	eachField(t, func(t *testing.T, b *bench, _ uint64) {
		b.cfg.SARA.MaxIterations = 0
		rounds, _ := b.run(t.Context())
		for _, r := range rounds {
			checkAgentsAloneKeptCoverage(t, b.cfg.Run, r)
			if r.Iterations > 200 {
				t.Errorf("round %d took %d iterations", r.Number, r.Iterations)
			}
			chosen, _ := sensorsOf(b.cfg.Run, r)
			for i, n := range r.Nodes {
				// If a node could sleep it could also shrink, so one try will do.
				try := n.Radius - 0.02
				if try < n.MinRadius || b.cfg.Run.Nodes[i].Model.A == 0 { // it has no reason to shrink
					try = 0
				}
				if n.State == history.Awake && groundOf(b.cfg.Run).LostByShrinking(chosen, i, try) <= geomtest.Noise {
					t.Errorf("round %d: %s could go from %v m to %v m", r.Number, n.Node, n.Radius, try)
				}
			}
		}
	})
}

func TestNoLivingNode(t *testing.T) {
	b := newBench(t, geom.Rectangle(10, 10), []field.Node{node(0, geom.Disk{Radius: 6}, 2, 0), node(1, geom.Disk{Radius: 6}, 6, 27)})
	rounds, end := b.run(t.Context())
	if len(rounds) != 1 || rounds[0].Coverage != 0 || rounds[0].Census() != (history.Census{Dead: 2}) || end.Status != history.Finished {
		t.Errorf("got %+v and %+v, want one round of two dead nodes", rounds, end)
	}
}
