package cells

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"saraband/field/geom"
)

// The fast paths must give the same corners as the general case. Lines through corners
// are the usual case once SARA has converged.
func TestFastPathsMatchTheGeneralCase(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		own := geom.Disk{Centre: geom.Point{X: geom.Metres(12*rng.Float64() - 1), Y: geom.Metres(12*rng.Float64() - 1)}, Radius: geom.Metres(2 + 4*rng.Float64())}
		var short, general Cell
		short.Reset(geom.Rectangle(10, 10), own)
		general.Reset(append(geom.Rectangle(10, 10), geom.Polygon{{X: 90, Y: 90}, {X: 99, Y: 90}, {X: 90, Y: 99}}), own)
		for edge := 0; edge < 12 && !short.Empty(); edge++ {
			same(t, &short, &general)
			from, to := short.corners[rng.IntN(len(short.corners))], short.corners[rng.IntN(len(short.corners))]
			normal := vec{rng.NormFloat64(), rng.NormFloat64()}
			if along := to.sub(from.vec); along.norm2() > 0 && edge%2 == 0 {
				normal = vec{along.y, -along.x}
			}
			limit := from.dot(normal) + float64(edge%3)*rng.Float64()

			general.corners, general.ends = slices.Clone(short.corners), slices.Clone(short.ends)
			short.cut(normal, limit, edge)
			general.cutPieces(normal, limit, edge)
		}
	}
}

func same(t *testing.T, a, b *Cell) {
	t.Helper()
	for _, pair := range [][2]*Cell{{a, b}, {b, a}} {
		for _, c := range pair[0].corners {
			if !slices.ContainsFunc(pair[1].corners, func(d corner) bool { return d.edge == c.edge && d.sub(c.vec).norm2() < 1e-24 }) {
				t.Fatalf("corners %v, and by the general way %v", a.corners, b.corners)
			}
		}
	}
	if math.Abs(a.reach2-b.reach2) > 1e-12 {
		t.Fatalf("squared reach %v, and by the general way %v", a.reach2, b.reach2)
	}
}
