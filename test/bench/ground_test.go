package bench

import (
	"math/rand/v2"
	"testing"

	"saraband/field/geom"
	"saraband/testbed/runfile"
)

// BenchmarkGround simulates the first rounds of fields with beams and rooms, which include working
// out the views. The baselines are the same nodes as disks, and a tenth of the nodes and walls.
func BenchmarkGround(b *testing.B) {
	const settings = "rounds: 20, coverage_target: 0.01"
	field := func(nodes int, beams, rooms bool) *runfile.Spec {
		spec := must(runfile.Parse("bench.yaml", runFile(nodes, settings), runfile.Overrides{}))(b)
		rng := rand.New(rand.NewPCG(1, 1))
		for i := 0; beams && i < nodes; i++ {
			spec.Nodes[i].Beams = geom.EvenBeams(geom.Degrees(360*rng.Float64()), 6, 30)
		}
		if rooms {
			spec.Walls = roomsIn(spec.Area, rng)
		}
		return spec
	}
	disks, both := field(1000, false, false), field(1000, true, true)
	for _, c := range []struct {
		name, baseline string
		ours, theirs   *runfile.Spec
	}{
		{"beams-and-rooms", "disks", both, disks},
		{"beams", "disks", field(1000, true, false), disks},
		{"rooms", "disks", field(1000, false, true), disks},
		{"ten-times", "tenth", field(10_000, true, true), both},
	} {
		b.Run(c.name, func(b *testing.B) {
			f := figures{}
			for b.Loop() {
				ours := stopwatch(b, func() { storedRun(b, c.ours, nil, nil) })
				theirs := stopwatch(b, func() { storedRun(b, c.theirs, nil, nil) })
				perRound := 1000 / float64(c.ours.Rounds)
				f.compare("ms", c.baseline, ours.wall*perRound, theirs.wall*perRound)
				f.compare("cpu-ms", c.baseline, ours.processor*perRound, theirs.processor*perRound)
			}
			f.report(b)
		})
	}
}

// roomsIn divides an area into rooms of 6 m x 7.5 m, with a door of 1 m between those side by side.
func roomsIn(area geom.Area, rng *rand.Rand) (walls geom.Walls) {
	const width, depth = 6, 7.5
	_, high := area.Bounds()
	for y := geom.Metres(0); y < high.Y; y += depth {
		walls = append(walls, geom.Wall{From: geom.Point{Y: y}, To: geom.Point{X: high.X, Y: y}})
		for x := geom.Metres(width); x < high.X; x += width {
			door := y + 0.5 + geom.Metres(rng.Float64())*(depth-2)
			walls = append(walls,
				geom.Wall{From: geom.Point{X: x, Y: y}, To: geom.Point{X: x, Y: door}},
				geom.Wall{From: geom.Point{X: x, Y: door + 1}, To: geom.Point{X: x, Y: y + depth}})
		}
	}
	return walls
}
