package policy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"saraband/field/geom"
	"saraband/test/geomtest"
)

func TestVRCSCKeepsMaximumCoverageOnEqualOffers(t *testing.T) {
	eachBaselineField(t, func(t *testing.T, hard geomtest.Field, seed uint64, rng *rand.Rand) {
		disks := slices.Clone(hard.Disks)
		for i := range disks {
			disks[i].Radius = hard.Disks[0].Radius
		}
		f := baselineField(hard.Area, disks, []float64{0, 1, 0.5}[seed%3], rng)
		f.Nodes[rng.IntN(len(disks))].Offered = 0
		checkBaselineKeepsCoverage(t, f, vrcsc{}.Plan(f))
	})
}

func TestVRCSCSleepsANodeOnlyIfThatSavesEnergy(t *testing.T) {
	// On a strip of 12 m by 2 m the outer nodes can do without the middle one.
	var disks []geom.Disk
	for _, x := range []geom.Metres{2, 6, 10} {
		disks = append(disks, geom.Disk{Centre: geom.Point{X: x, Y: 1}, Radius: 5})
	}
	third, half := geom.Metres(math.Hypot(2, 1)), geom.Metres(math.Hypot(4, 1))
	for _, c := range []struct {
		name     string
		smallest [3]geom.Metres
		want     []geom.Metres
	}{
		{"growing costs more", [3]geom.Metres{1, 1, 1}, []geom.Metres{third, third, third}},
		{"a fixed node saves more", [3]geom.Metres{4, 5, 4}, []geom.Metres{half, 0, half}},
		{"fixed heirs add nothing", [3]geom.Metres{5, 1, 5}, []geom.Metres{5, 0, 5}},
	} {
		f := baselineField(geom.Rectangle(12, 2), disks, 0, rand.New(rand.NewPCG(1, 2)))
		for i, smallest := range c.smallest {
			f.Nodes[i].Smallest = smallest
		}
		near := func(a, b geom.Metres) bool { return math.Abs(float64(a-b)) < 1e-5 }
		if got := (vrcsc{}).Plan(f); !slices.EqualFunc(got, c.want, near) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}
