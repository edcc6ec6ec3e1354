package cells_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"saraband/field/geom"
	"saraband/internal/cells"
)

// plainCrossings lists where circles meet each other or the border of a square at the origin.
func plainCrossings(side geom.Metres, disks []geom.Disk) (points []geom.Point) {
	for i, a := range disks {
		// The crossings with a circle or a side lie on a line at this distance, in this direction.
		cut := func(distance geom.Metres, direction float64) {
			spread := math.Acos(float64(distance / a.Radius))
			for _, angle := range []float64{direction - spread, direction + spread} {
				p := geom.Point{X: a.Centre.X + a.Radius*geom.Metres(math.Cos(angle)), Y: a.Centre.Y + a.Radius*geom.Metres(math.Sin(angle))}
				if min(p.X, p.Y) > -1e-9 && max(p.X, p.Y) < side+1e-9 {
					points = append(points, p)
				}
			}
		}
		for _, edge := range []geom.Metres{0, side} {
			cut(edge-a.Centre.X, 0)
			cut(edge-a.Centre.Y, math.Pi/2)
		}
		for _, b := range disks[:i] {
			to := b.Centre.Sub(a.Centre)
			d := to.Norm()
			cut((d*d+a.Radius*a.Radius-b.Radius*b.Radius)/(2*d), math.Atan2(float64(to.Y), float64(to.X)))
		}
	}
	return points
}

func TestCrossingsMatchBruteForce(t *testing.T) {
	// The seam between the two halves is no border.
	square := geom.Area{
		{{X: 0, Y: 0}, {X: 8, Y: 0}, {X: 8, Y: 16}, {X: 0, Y: 16}},
		{{X: 8, Y: 0}, {X: 16, Y: 0}, {X: 16, Y: 16}, {X: 8, Y: 16}},
	}
	rng := rand.New(rand.NewPCG(1, 2))
	disks, radii := make([]geom.Disk, 90), make([]geom.Metres, 90)
	for i := range disks {
		disks[i] = geom.Disk{Centre: geom.Point{X: geom.Metres(16 * rng.Float64()), Y: geom.Metres(16 * rng.Float64())}, Radius: 6}
		radii[i] = 6
	}
	crossings := cells.NewLayout(square, disks).Crossings()
	for round := range 5 {
		for range 10 {
			i := rng.IntN(len(disks))
			radii[i] = geom.Metres(3 * rng.IntN(3))
			disks[i].Radius = radii[i]
		}
		crossings.Reset(radii)
		crossings.TickOff(round)
		points := plainCrossings(16, disks)
		covers := func(i int, p geom.Point) bool { return p.Sub(disks[i].Centre).Norm() < radii[i]-geom.Margin }
		for i := range disks {
			want := 0
			for _, p := range points {
				if covers(i, p) && !covers(round, p) {
					want++
				}
			}
			if got := crossings.Open(i); got != want {
				t.Errorf("round %d: disk %d covers %d open crossings, want %d", round, i, got, want)
			}
		}
	}
}
