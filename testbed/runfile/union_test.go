package runfile

import (
	"math/rand/v2"
	"testing"

	"saraband/field/geom"
)

// A point is in the union just if it is in one of the polygons, also at UTM's large coordinates.
func TestUnionHasTheGroundOfItsPolygons(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		point := func() geom.Point {
			return geom.Point{X: geom.Metres(seed%2)*500_000 + geom.Metres(20*random.Float64()), Y: geom.Metres(seed%2)*5e6 + geom.Metres(20*random.Float64())}
		}
		var shapes []geom.Shape
		var parts geom.Area
		shared := point()
		for range 6 {
			triangle, _ := geom.Hull([]geom.Point{point(), point(), []geom.Point{shared, point()}[random.IntN(2)]})
			shapes, parts = append(shapes, geom.Shape{geom.Ring(triangle[0])}), append(parts, triangle[0])
		}
		union, flaw := decompose(shapes)
		if flaw != nil {
			t.Fatalf("seed %d: %+v", seed, flaw)
		}
		for range 100 {
			if p := point(); union.Contains(p) != parts.Contains(p) {
				t.Fatalf("seed %d: they differ at %v", seed, p)
			}
		}
	}
}
