package policy

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"saraband/field/energy"
	"saraband/field/geom"
)

func TestHoldPlansTheSameOnAnyNumberOfCores(t *testing.T) {
	plan := func(cores int) []geom.Metres {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		rng := rand.New(rand.NewPCG(1, 2))
		disks := make([]geom.Disk, 1250) // enough for five cores to take part
		for i := range disks {
			disks[i] = geom.Disk{Centre: geom.Point{X: geom.Metres(120 * rng.Float64()), Y: geom.Metres(120 * rng.Float64())}, Radius: 6}
		}
		f := baselineField(geom.Rectangle(120, 120), disks, 0.2, rng)
		f.MaxCoverage = f.Layout.Gauge().Coverage(f.Offers())
		// A first round is some thirty searches, each from the result of the last.
		return New(Hold, Settings{Interval: energy.Day, Target: 0.9}).Plan(f)
	}
	want := plan(1)
	if slices.Max(want) == 0 {
		t.Fatal("no node is awake")
	}
	for _, cores := range []int{2, 5} {
		if !slices.Equal(plan(cores), want) {
			t.Errorf("%d cores give another plan than one", cores)
		}
	}
}
