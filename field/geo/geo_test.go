package geo

import (
	"math"
	"math/rand/v2"
	"testing"

	"saraband/field/geom"
)

// At 45° a degree of WGS 84 is 111,131.8 m along the meridian and 78,846.8 m along the parallel.
func TestLengthsMatchTheEllipsoid(t *testing.T) {
	f := Frame{LatLon{45, 179.999}}
	north, _ := f.Project(LatLon{45.001, 179.999})
	east, _ := f.Project(LatLon{45, -179.999})
	if math.Abs(float64(north.Y)-111.1318) > 1e-3 || math.Abs(float64(east.X)-2*78.8468) > 1e-3 {
		t.Errorf("north is %v and east, over the date line, %v", north, east)
	}
	if _, near := f.Project(LatLon{-45, 0}); near {
		t.Error("the antipode has a position")
	}
}

func TestLocateUndoesProject(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		f := Frame{LatLon{Degrees(180*rng.Float64() - 90), Degrees(360*rng.Float64() - 180)}}
		want := geom.Point{X: geom.Metres(rng.NormFloat64() * 3e4), Y: geom.Metres(rng.NormFloat64() * 3e4)}
		if got, near := f.Project(f.Locate(want)); !near || got.Sub(want).Norm() > 1e-6 {
			t.Fatalf("%v: %v came back as %v", f, want, got)
		}
	}
}
