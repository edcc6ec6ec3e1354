package cells_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"saraband/field/geom"
	"saraband/internal/cells"
	"saraband/test/geomtest"
)

func TestNearListsMatchBruteForce(t *testing.T) {
	check := func(t *testing.T, f geomtest.Field) {
		layout := cells.NewLayout(f.Area, f.Disks)
		for i, own := range f.Disks {
			var want []geom.Near
			for j, other := range f.Disks {
				if d := other.Centre.Sub(own.Centre).Norm(); i != j && min(own.Radius, other.Radius) > 0 && d < own.Radius+other.Radius {
					want = append(want, geom.Near{Index: j, Distance: d})
				}
			}
			slices.SortStableFunc(want, func(a, b geom.Near) int { return cmp.Compare(a.Distance, b.Distance) })
			if got := layout.Near(i); !slices.Equal(got, want) {
				t.Fatalf("disk %d has %v, want %v", i, got, want)
			}
		}
	}
	eachField(t, 3, check)

	rng, crowd := rand.New(rand.NewPCG(1, 1)), geomtest.Field{Area: geom.Rectangle(9, 9)}
	for range 700 { // with shared spots, touching disks, and some without a radius
		crowd.Disks = append(crowd.Disks, disk(geom.Metres(rng.IntN(19)-9), geom.Metres(rng.IntN(19)-9), geom.Metres(rng.IntN(9))))
	}
	check(t, crowd)

	for _, step := range []geom.Point{{X: 3}, {Y: -3}, {X: 2, Y: 2}, {X: -2, Y: 2}} { // long enough to wrap round the grid
		line := geomtest.Field{Area: crowd.Area}
		for n := geom.Metres(0); n < 500; n++ {
			line.Disks = append(line.Disks, disk(n*step.X, n*step.Y, geom.Metres(1+2*rng.Float64())))
		}
		check(t, line)
	}
}

func TestALayoutAllocatesByTheBlock(t *testing.T) {
	rng, disks := rand.New(rand.NewPCG(1, 1)), make([]geom.Disk, 4000)
	for i := range disks {
		disks[i] = disk(geom.Metres(160*rng.Float64()), geom.Metres(160*rng.Float64()), geom.Metres(2+4*rng.Float64()))
	}
	area, radii := geom.Rectangle(160, 160), radiiOf(disks)
	if allocs := testing.AllocsPerRun(1, func() { cells.NewLayout(area, disks).Gauge().Coverage(radii) }); allocs > 200 {
		t.Errorf("%v allocations for %d cells", allocs, len(disks))
	}
}
