package geomtest

import (
	"math"
	"math/rand/v2"
	"slices"

	"saraband/field/geom"
)

// Blot returns a concave shape within radius of centre. Its outline has the
// given number of vertices, at least 12, and it has one to four concave holes.
// Each ring winds either way.
func Blot(rng *rand.Rand, centre geom.Point, radius geom.Metres, vertices int) geom.Shape {
	shape := geom.Shape{star(rng, centre, radius, vertices)}
	for i := range 1 + rng.IntN(4) {
		at := geom.Point{X: centre.X + radius*0.17*geom.Metres(i%2*2-1), Y: centre.Y + radius*0.17*geom.Metres(i/2*2-1)}
		shape = append(shape, star(rng, at, radius*0.16, 4+rng.IntN(5)))
	}
	return shape
}

// star keeps its vertices between half the radius and the whole.
func star(rng *rand.Rand, centre geom.Point, radius geom.Metres, vertices int) geom.Ring {
	ring := make(geom.Ring, vertices)
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.8*rng.Float64()) / float64(vertices))
		r := float64(radius) * (1 + rng.Float64()) / 2
		ring[i] = geom.Point{X: centre.X + geom.Metres(r*cos), Y: centre.Y + geom.Metres(r*sin)}
	}
	if rng.IntN(2) == 0 {
		slices.Reverse(ring)
	}
	return ring
}

// AsDrawn returns the rings themselves, outlines counter-clockwise and holes
// clockwise. That is no valid area for package geom, but [Covered], [Lost] and
// Size count by winding, so they can measure shapes that were never decomposed.
func AsDrawn(shapes []geom.Shape) (rings geom.Area) {
	for _, shape := range shapes {
		for i, ring := range shape {
			turned := geom.Polygon(slices.Clone(ring))
			if (geom.Area{turned}.Size() > 0) != (i == 0) {
				slices.Reverse(turned)
			}
			rings = append(rings, turned)
		}
	}
	return rings
}
