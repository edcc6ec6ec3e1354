package outline_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"saraband/field/geom"
	"saraband/internal/outline"
)

func TestAbuttingBeamsMakeOnePolygon(t *testing.T) {
	far := geom.Walls{{From: geom.Point{X: 2, Y: -1}, To: geom.Point{X: 2, Y: 1}}}
	for name, c := range map[string]struct {
		beams geom.Beams
		want  int
	}{
		"all round":    {geom.Beams{}, 1},
		"apart":        {geom.EvenBeams(0, 6, 30), 6},
		"a full ring":  {geom.EvenBeams(0, 6, 60), 1},
		"nearly whole": {geom.EvenBeams(0, 1, 359), 1},
		"to the right": {geom.NewBeams(geom.Beam{Width: 30}, geom.Beam{Heading: 30, Width: 30}), 1},
	} {
		view := far.Views(nil, []geom.Sensor{{Disk: geom.Disk{Radius: 5}, Beams: c.beams}})[0]
		if got := outline.Of(view); len(got) != c.want {
			t.Errorf("%s: %d polygons, want %d", name, len(got), c.want)
		}
	}
}

// winds counts the edges that a ray from p crosses.
func winds(polygon geom.Polygon, p geom.Point) (inside bool) {
	for i, a := range polygon {
		b := polygon[(i+1)%len(polygon)]
		inside = inside != ((a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X))
	}
	return inside
}

func TestOutlinesHoldWhatIsInABeamAndBehindNoWall(t *testing.T) {
	const radius, points = 4, 2000
	random := rand.New(rand.NewPCG(1, 2))
	point := func() geom.Point {
		return geom.Point{X: geom.Metres(10*random.Float64() - 5), Y: geom.Metres(10*random.Float64() - 5)}
	}
	for trial := range 200 {
		walls := geom.Walls{{From: point(), To: point()}, {From: point(), To: point()}, {From: point(), To: point()}}
		count, width := 1+trial%3, []float64{1, 55, 120, 359, 360}[trial%5]
		view := walls.Views(nil, []geom.Sensor{{Disk: geom.Disk{Radius: 8}, Beams: geom.EvenBeams(0, count, geom.Degrees(width))}})[0]
		if view.Ambiguous || len(view.Pieces) > 0 && view.Pieces[0][0] != (geom.Point{}) {
			continue // it is on a wall
		}
		var parts []geom.Polygon
		for _, fan := range outline.Of(view) {
			parts = append(parts, outline.Within(fan, radius))
		}
		for range points {
			p, drawn := point(), false
			for _, part := range parts {
				drawn = drawn || winds(part, p)
			}
			inBeam := math.Abs(math.Remainder(math.Atan2(float64(p.X), float64(p.Y))*180/math.Pi, 360/float64(count))) <= width/2
			sensed := inBeam && p.Norm() < radius && !walls.Block(geom.Point{}, p)
			if onRim := math.Abs(float64(p.Norm()-radius)) < 0.01; drawn != sensed && !onRim {
				t.Fatalf("trial %d: %v is drawn: %t, and sensed: %t", trial, p, drawn, sensed)
			}
		}
	}
}
