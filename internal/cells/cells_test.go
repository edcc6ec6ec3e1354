package cells_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"saraband/field/geom"
	"saraband/internal/cells"
	"saraband/test/geomtest"
)

func disk(x, y, r geom.Metres) geom.Disk { return geom.Disk{Centre: geom.Point{X: x, Y: y}, Radius: r} }

func radiiOf(disks []geom.Disk) []geom.Metres {
	radii := make([]geom.Metres, len(disks))
	for i, d := range disks {
		radii[i] = d.Radius
	}
	return radii
}

func eachField(t *testing.T, seeds uint64, check func(*testing.T, geomtest.Field)) {
	t.Helper()
	for seed := range seeds {
		for _, f := range geomtest.Fields(seed) {
			t.Run(fmt.Sprintf("%s/seed %d", f.Name, seed), func(t *testing.T) { check(t, f) })
		}
	}
}

// These pin both the cells and the plain check to areas known in closed form.
func TestKnownAreas(t *testing.T) {
	lens := 8*math.Pi/3 - 2*math.Sqrt(3) // of two disks of radius 2, 2 apart
	for name, c := range map[string]struct {
		disks []geom.Disk
		want  float64
	}{
		"nothing":     {nil, 0},
		"whole disk":  {[]geom.Disk{disk(5, 5, 2)}, 4 * math.Pi},
		"on an edge":  {[]geom.Disk{disk(0, 5, 2)}, 2 * math.Pi},
		"in a corner": {[]geom.Disk{disk(10, 10, 2)}, math.Pi},
		"outside":     {[]geom.Disk{disk(-2, 5, 2)}, 0},
		"everything":  {[]geom.Disk{disk(5, 5, 8)}, 100},
		"twins":       {[]geom.Disk{disk(5, 5, 2), disk(5, 5, 2)}, 4 * math.Pi},
		"overlapping": {[]geom.Disk{disk(4, 5, 2), disk(6, 5, 2)}, 8*math.Pi - lens},
	} {
		area := geom.Rectangle(10, 10)
		cells := 100 * cells.NewLayout(area, c.disks).Gauge().Coverage(radiiOf(c.disks))
		plain := float64(geomtest.Covered(area, c.disks))
		if math.Abs(cells-c.want) > 1e-12 || math.Abs(plain-c.want) > 1e-12 {
			t.Errorf("%s: cells cover %v and the plain check says %v, want %v", name, cells, plain, c.want)
		}
	}
}

// Theorem 3.1 of the paper: the cells' shares add up to the union of the disks.
func TestCoverageMatchesTheReference(t *testing.T) {
	eachField(t, 12, func(t *testing.T, f geomtest.Field) {
		got := cells.NewLayout(f.Area, f.Disks).Gauge().Coverage(radiiOf(f.Disks))
		want := float64(geomtest.Covered(f.Area, f.Disks) / f.Area.Size())
		if math.Abs(got-want) > 1e-11 {
			t.Errorf("coverage is %v, want %v", got, want)
		}
	})
}

func TestLeastIsSufficientAndMinimal(t *testing.T) {
	eachField(t, 3, func(t *testing.T, f geomtest.Field) {
		gauge, radii := cells.NewLayout(f.Area, f.Disks).Gauge(), radiiOf(f.Disks)
		for i := range f.Disks {
			least := gauge.Least(i, radii[i], radii)
			if lost := geomtest.LostByShrinking(f.Area, f.Disks, i, least); lost > 1e-9*f.Area.Size() {
				t.Errorf("disk %d loses %v m² at its least radius, %v", i, lost, least)
			}
			if least > 0 && geomtest.LostByShrinking(f.Area, f.Disks, i, max(least-0.01, 0)) <= geomtest.Noise {
				t.Errorf("disk %d loses nothing at 1 cm below its least radius, %v", i, least)
			}
		}
	})
}

func TestAllMayShrinkToTheirCellsAtOnce(t *testing.T) {
	eachField(t, 4, func(t *testing.T, f geomtest.Field) {
		gauge, radii := cells.NewLayout(f.Area, f.Disks).Gauge(), radiiOf(f.Disks)
		after := append([]geom.Disk(nil), f.Disks...)
		for range 10 {
			for i, r := range radii {
				if r > 0 {
					after[i].Radius = gauge.Cell(i, radii).Reach(nil)
				}
			}
			radii = radiiOf(after)
		}
		if lost := geomtest.Lost(f.Area, f.Disks, after); lost > 1e-9*f.Area.Size() {
			t.Errorf("%v m² were uncovered", lost)
		}
	})
}

func TestLayoutFits(t *testing.T) {
	layout := cells.NewLayout(geom.Rectangle(9, 9), []geom.Disk{disk(1, 1, 3), disk(5, 5, 3)})
	if !layout.Fits([]geom.Disk{disk(1, 1, 2), disk(7, 7, 0)}) {
		t.Error("smaller disks should fit")
	}
	if layout.Fits([]geom.Disk{disk(1, 1, 4), disk(5, 5, 3)}) || layout.Fits([]geom.Disk{disk(1, 2, 3), disk(5, 5, 3)}) {
		t.Error("a larger or a moved disk should not fit")
	}
}

func TestCoverageAllocatesNothingForACell(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	disks := make([]geom.Disk, 200)
	for i := range disks {
		disks[i] = disk(geom.Metres(36*rng.Float64()), geom.Metres(36*rng.Float64()), geom.Metres(2+4*rng.Float64()))
	}
	gauge, radii := cells.NewLayout(geom.Rectangle(36, 36), disks).Gauge(), radiiOf(disks)
	if allocs := testing.AllocsPerRun(3, func() { slices.Reverse(radii); gauge.Coverage(radii) }); allocs > 4 {
		t.Errorf("%v allocations for %d cells", allocs, len(disks))
	}
}
