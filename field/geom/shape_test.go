package geom_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"saraband/field/geom"
	"saraband/internal/cells"
	"saraband/test/geomtest"
)

var utm = geom.Point{X: 448_251.3, Y: 5_411_932.7}

func ring(xy ...geom.Metres) (r geom.Ring) {
	for p := range slices.Chunk(xy, 2) {
		r = append(r, geom.Point{X: p[0], Y: p[1]})
	}
	return r
}

func square(x, y, side geom.Metres) geom.Ring {
	return ring(x, y, x+side, y, x+side, y+side, x, y+side)
}

func decompose(t testing.TB, shapes ...geom.Shape) geom.Area {
	t.Helper()
	area, flaw := geom.Decompose(shapes)
	if flaw != nil {
		t.Fatalf("%v: %+v", shapes, flaw)
	}
	return area
}

// checkPieces compares an area with the rings that it was made of.
func checkPieces(t *testing.T, shapes []geom.Shape, area geom.Area) {
	t.Helper()
	if got, want := area.Size(), geomtest.AsDrawn(shapes).Size(); math.Abs(float64(got-want)) > 1e-9*float64(1+want) {
		t.Fatalf("%v: the pieces hold %v m², want %v", shapes, got, want)
	}
	for _, piece := range area {
		for i := range piece {
			if turn := (geom.Area{{piece[i], piece[(i+1)%len(piece)], piece[(i+2)%len(piece)]}}).Size(); turn < -1e-12 {
				t.Fatalf("%v: %v is not convex", shapes, piece)
			}
		}
	}
	if again := decompose(t, area.Shapes()...); !reflect.DeepEqual(again, area) {
		t.Fatalf("%v: its own border gives %v, want %v", shapes, again, area)
	}
}

func TestDecompose(t *testing.T) {
	for name, c := range map[string]struct {
		shapes        []geom.Shape
		pieces, rings int
	}{
		"closed, clockwise, repeated": {[]geom.Shape{{ring(0, 0, 0, 2, 0, 2, 0, 4, 4, 4, 4, 0, 1, 0, 0, 0)}}, 1, 1},
		"an L":                        {[]geom.Shape{{ring(0, 0, 4, 0, 4, 2, 2, 2, 2, 4, 0, 4)}}, 3, 1},
		"a yard":                      {[]geom.Shape{{square(0, 0, 9), square(3, 3, 3)}}, 4, 2},
		"a spike":                     {[]geom.Shape{{ring(0, 0, 0, 4, -3, 7, 0, 4, 4, 4, 4, 0)}}, 1, 1},
		"a keyhole":                   {[]geom.Shape{{ring(0, 0, 9, 0, 9, 9, 0, 9, 0, 0, 3, 3, 3, 6, 6, 6, 6, 3, 3, 3)}}, 4, 2},
		"a hole in a corner":          {[]geom.Shape{{square(0, 0, 4), square(2, 2, 2)}}, 3, 1},
		"an island in a pond":         {[]geom.Shape{{square(0, 0, 9), square(3, 3, 3)}, {square(4, 4, 1)}}, 5, 3},
		"four parcels":                {[]geom.Shape{{square(0, 0, 1)}, {square(1, 0, 1)}, {square(0, 1, 1)}, {square(1, 1, 1)}}, 1, 1},
		"corner to corner":            {[]geom.Shape{{square(0, 0, 1)}, {square(1, 1, 1)}}, 2, 2},
	} {
		t.Run(name, func(t *testing.T) {
			area := decompose(t, c.shapes...)
			checkPieces(t, c.shapes, area)
			if rings := slices.Concat(area.Shapes()...); len(area) > c.pieces || len(rings) != c.rings {
				t.Errorf("got the pieces %v within %v, want at most %d within %d rings", area, rings, c.pieces, c.rings)
			}
		})
	}
}

func TestFlaws(t *testing.T) {
	for want, shapes := range map[string][]geom.Shape{
		"{0 {0 0 0 0} {0 0 0 0} false {0 0}}": {{ring(0, 0, 1, 1, 3, 3)}},
		"{1 {0 0 0 1} {0 0 2 3} true {2 2}}":  {{ring(0, 0, 4, 4, 4, 0, 0, 4)}},
		"{1 {0 0 3 4} {0 0 3 4} false {2 2}}": {{ring(0, 0, 2, 2, 4, 4, 4, 0, 2, 2, 0, 4)}},
		"{2 {0 2 0 1} {0 1 0 1} false {2 2}}": {{square(0, 0, 9), square(1, 1, 5), square(2, 2, 1)}},
		"{3 {0 1 0 1} {0 1 0 1} false {5 5}}": {{square(0, 0, 4), square(5, 5, 1)}, {square(4, 4, 4)}},
		"{3 {0 1 0 1} {0 0 1 2} true {4 1}}":  {{square(0, 0, 4), square(3, 1, 2)}},
		"{4 {1 0 0 1} {0 0 0 1} false {1 1}}": {{square(0, 0, 4)}, {square(1, 1, 1)}},
		"{4 {0 0 0 1} {1 0 0 1} false {0 0}}": {{square(0, 0, 4)}, {square(0, 0, 4)}},
	} {
		if _, flaw := geom.Decompose(shapes); flaw == nil || fmt.Sprint(*flaw) != want {
			t.Errorf("%v: got %v, want %s", shapes, flaw, want)
		}
	}
}

func TestCoverageOfDrawnShapesIsExact(t *testing.T) {
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 2))
		at := []geom.Point{{}, utm}[seed%2]
		shapes := []geom.Shape{geomtest.Blot(rng, at, 12, 12+rng.IntN(60)), geomtest.Blot(rng, geom.Point{X: at.X + 18, Y: at.Y}, 5, 12)}
		if seed%3 == 0 { // vertices that are collinear but for rounding
			var dense geom.Ring
			for i, p := range shapes[0][0] {
				step := shapes[0][0][(i+1)%len(shapes[0][0])].Sub(p)
				dense = append(dense, p, p, geom.Point{X: p.X + step.X/3, Y: p.Y + step.Y/3})
			}
			shapes[0][0] = dense
		}
		area, drawn := decompose(t, shapes...), geomtest.AsDrawn(shapes)
		checkPieces(t, shapes, area)

		disks := make([]geom.Disk, 20)
		for i := range disks {
			disks[i] = disk(at.X+geom.Metres(36*rng.Float64()-12), at.Y+geom.Metres(24*rng.Float64()-12), geom.Metres(1+5*rng.Float64()))
		}
		disks[0].Centre = shapes[0][1][0]
		gauge, radii := cells.NewLayout(area, disks).Gauge(), radiiOf(disks)
		if got, want := gauge.Coverage(radii), float64(geomtest.Covered(drawn, disks)/drawn.Size()); math.Abs(got-want) > 1e-11 {
			t.Errorf("seed %d: coverage is %v, want %v", seed, got, want)
		}
		for i := range 3 {
			least := gauge.Least(i, radii[i], radii)
			if lost := geomtest.LostByShrinking(drawn, disks, i, least); lost > 1e-9 {
				t.Errorf("seed %d: disk %d loses %v m² at its least radius", seed, i, lost)
			}
			if least > 0 && geomtest.LostByShrinking(drawn, disks, i, max(least-0.01, 0)) <= geomtest.Noise {
				t.Errorf("seed %d: disk %d loses nothing at 1 cm below its least radius", seed, i)
			}
		}
	}
}

// onGrid reads bytes as vertices on an 8 by 8 grid, where ties are the rule. The
// two high bits may start a hole or a shape.
func onGrid(data []byte) (shapes []geom.Shape) {
	for i, b := range data {
		if i == 0 || b>>6 == 3 {
			shapes = append(shapes, geom.Shape{nil})
		} else if b>>6 == 2 {
			shapes[len(shapes)-1] = append(shapes[len(shapes)-1], nil)
		}
		shape := shapes[len(shapes)-1]
		shape[len(shape)-1] = append(shape[len(shape)-1], geom.Point{X: geom.Metres(b & 7), Y: geom.Metres(b >> 3 & 7)})
	}
	return shapes
}

// encloses counts the edges that a ray from p crosses.
func encloses(r []geom.Point, p geom.Point) (in bool) {
	for i, a := range r {
		b := r[(i+1)%len(r)]
		in = in != (a.Y > p.Y != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X))
	}
	return in
}

// checkOnGrid checks that accepted shapes claim each spot as often as the pieces do.
func checkOnGrid(t *testing.T, data []byte) (accepted bool) {
	shapes := onGrid(data)
	area, flaw := geom.Decompose(shapes)
	if flaw != nil {
		return false
	}
	checkPieces(t, shapes, area)
	for n := range 14 * 14 {
		p := geom.Point{X: geom.Metres(n%14)/2 + math.Pi/20, Y: geom.Metres(n/14)/2 + math.E/10}
		claims := 0
		for _, ring := range geomtest.AsDrawn(shapes) {
			if encloses(ring, p) {
				claims += int(math.Copysign(1, float64(geom.Area{ring}.Size())))
			}
		}
		pieces := slices.DeleteFunc(slices.Clone(area), func(piece geom.Polygon) bool { return !encloses(piece, p) })
		if claims > 1 || len(pieces) != claims {
			t.Fatalf("%v: %v is drawn %d times, and is in the pieces %v", shapes, p, claims, pieces)
		}
	}
	return true
}

func TestShapesFullOfTies(t *testing.T) {
	rng, accepted := rand.New(rand.NewPCG(3, 3)), 0
	for range 100 {
		// Grow a drawing by whatever keeps it valid.
		data := []byte{0o00, 0o07, 0o77, 0o70}
		for range 60 {
			more := []byte{byte(rng.IntN(64))}
			at := 1 + rng.IntN(len(data))
			if rng.IntN(2) == 0 {
				more, at = []byte{more[0] | byte(2+rng.IntN(2))<<6, more[0] ^ byte(rng.IntN(4)), more[0] ^ byte(rng.IntN(4))<<3}, len(data)
			}
			grown := slices.Insert(slices.Clone(data), at, more...)
			if _, flaw := geom.Decompose(onGrid(grown)); flaw == nil {
				data = grown
			}
		}
		if checkOnGrid(t, data) && len(data) > 12 {
			accepted++
		}
	}
	if accepted < 75 {
		t.Errorf("only %d drawings grew", accepted)
	}
}

func FuzzDecompose(f *testing.F) {
	f.Add([]byte{0o00, 0o07, 0o77, 0o70, 0o211, 0o15, 0o55, 0o51, 0o322, 0o23, 0o33})
	f.Add([]byte{0o00, 0o03, 0o33, 0o30, 0o313, 0o17, 0o77, 0o73, 0o233, 0o35, 0o55})
	f.Fuzz(func(t *testing.T, data []byte) { checkOnGrid(t, data) })
}

// shore returns 1,000 nodes in an outline of 2,000 vertices with the given roughness.
func shore(t testing.TB, waver float64) (geom.Area, []geom.Disk) {
	rng := rand.New(rand.NewPCG(4, 4))
	outline := make(geom.Ring, 2000)
	for i := range outline {
		angle := 2 * math.Pi * float64(i) / 2000
		r := 45 + waver*(5*math.Sin(7*angle)+0.2*rng.Float64())
		outline[i] = geom.Point{X: geom.Metres(r * math.Cos(angle)), Y: geom.Metres(r * math.Sin(angle))}
	}
	area := decompose(t, geom.Shape{outline})
	var disks []geom.Disk
	for len(disks) < 1000 {
		if d := disk(geom.Metres(100*rng.Float64()-50), geom.Metres(100*rng.Float64()-50), 6); area.Contains(d.Centre) {
			disks = append(disks, d)
		}
	}
	return area, disks
}

func TestVicinitiesAreSmallAndLoseNothing(t *testing.T) {
	for _, waver := range []float64{0, 1} {
		area, disks := shore(t, waver)
		corners := 0
		var whole, part cells.Cell
		for i, vicinity := range area.Vicinities(disks) {
			whole.Reset(area, disks[i])
			part.Reset(vicinity, disks[i])
			corners += vicinity.Corners()
			if math.Abs(float64(whole.Covered()-part.Covered())) > 1e-11 {
				t.Fatalf("%v covers %v of its vicinity, want %v", disks[i], part.Covered(), whole.Covered())
			}
		}
		if mean := corners / len(disks); mean == 0 || mean > area.Corners()/20 {
			t.Errorf("a node looks at %d of %d corners", mean, area.Corners())
		}
	}
}

// BenchmarkCoverage measures the same nodes in a square and in a long outline,
// there with and without vicinities.
func BenchmarkCoverage(b *testing.B) {
	area, disks := shore(b, 1)
	run := func(name string, area geom.Area, radius geom.Metres) {
		gauge, radii := cells.NewLayout(area, disks).Gauge(), slices.Repeat([]geom.Metres{radius}, len(disks))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				gauge.Coverage(radii)
			}
		})
	}
	run("square", decompose(b, geom.Shape{square(-50, -50, 100)}), 6)
	run("outline", area, 6)
	run("outline, every piece", area, 6+geom.Margin) // too wide for the vicinities
}

func BenchmarkDecompose(b *testing.B) {
	shapes := []geom.Shape{geomtest.Blot(rand.New(rand.NewPCG(5, 5)), utm, 500, 10_000)}
	for b.Loop() {
		decompose(b, shapes...)
	}
}

func TestHull(t *testing.T) {
	far := geom.Point{X: 448_000, Y: 5_411_000}
	at := func(x, y geom.Metres) geom.Point { return geom.Point{X: far.X + x, Y: far.Y + y} }
	hull, ok := geom.Hull([]geom.Point{at(2, 2), at(0, 0), at(4, 0), at(4, 3), at(2, 0), at(0, 3), at(4, 3)})
	if !ok || hull.Size() != 12 || len(hull[0]) != 4 {
		t.Errorf("hull is %v, %v; want a rectangle of 12 m²", hull, ok)
	}
	if !hull.Contains(at(4, 1)) || hull.Contains(at(4.01, 1)) {
		t.Error("the hull should contain its border and nothing beyond")
	}
	for name, points := range map[string][]geom.Point{
		"none":     nil,
		"one spot": {far, far, far},
		"a line":   {at(0, 0), at(0.1, 0.3), at(0.2, 0.6), at(0.7, 2.1)},
	} {
		if hull, ok := geom.Hull(points); ok {
			t.Errorf("%s: got the hull %v, want none", name, hull)
		}
	}
}

func disk(x, y, r geom.Metres) geom.Disk { return geom.Disk{Centre: geom.Point{X: x, Y: y}, Radius: r} }

func radiiOf(disks []geom.Disk) []geom.Metres {
	radii := make([]geom.Metres, len(disks))
	for i, d := range disks {
		radii[i] = d.Radius
	}
	return radii
}
