package geomtest

import (
	"math"
	"math/rand/v2"

	"saraband/field/geom"
)

// Field is an area and the largest disks of its nodes.
type Field struct {
	Name  string
	Area  geom.Area
	Disks []geom.Disk
}

// Fields returns small fields full of ties and other hard cases, each also
// moved out to UTM coordinates. The seed varies their radii and positions.
func Fields(seed uint64) []Field {
	rng := rand.New(rand.NewPCG(seed, 0))
	pick := func(values ...geom.Metres) geom.Metres { return values[rng.IntN(len(values))] }
	between := func(low, high geom.Metres) geom.Metres { return low + (high-low)*geom.Metres(rng.Float64()) }
	square := geom.Rectangle(16, 16)
	// An L with a square hole in its corner.
	concave := geom.Area{box(0, 0, 16, 3), box(0, 3, 3, 6), box(6, 3, 16, 6), box(0, 6, 16, 8), box(0, 8, 8, 16)}

	// These radii make circles touch, or meet by fours and sixes in one point.
	onSquare := pick(2, 4, 2*math.Sqrt2, 4*math.Sqrt2, 5, 6)
	onHexagonal := pick(2, 4, geom.Metres(4/math.Sqrt(3)), geom.Metres(2*math.Sqrt(3)), 6)
	onLine := pick(1, 2, 3, 6)
	spots := []geom.Point{{X: 5, Y: 5}, {X: 9, Y: 6}, {X: between(0, 16), Y: between(0, 16)}}

	fields := []Field{
		{"scattered", square, disks(30, func(int) geom.Disk { return disk(between(0, 16), between(0, 16), between(1, 6)) })},
		{"dense", geom.Rectangle(10, 10), disks(24, func(int) geom.Disk { return disk(between(0, 10), between(0, 10), pick(3, 6)) })},
		{"square lattice", square, disks(25, func(i int) geom.Disk {
			return disk(geom.Metres(4*(i%5)), geom.Metres(4*(i/5)), onSquare)
		})},
		{"hexagonal lattice", square, disks(25, func(i int) geom.Disk {
			return disk(geom.Metres(4*(i%5)+2*(i/5%2)), geom.Metres(2*math.Sqrt(3)*float64(i/5)), onHexagonal)
		})},
		{"one line", square, disks(9, func(i int) geom.Disk { return disk(geom.Metres(2*i), 8, onLine) })},
		{"shared spots", square, disks(12, func(i int) geom.Disk { return geom.Disk{Centre: spots[i%3], Radius: pick(3, 6, 6)} })},
		{"nearly one spot", square, disks(8, func(int) geom.Disk {
			return disk(8+pick(0, 1e-12, 1e-9, 1e-6, 1e-3), 8+pick(0, 1e-12, 1e-7), 6)
		})},
		{"disk in disk", square, []geom.Disk{disk(8, 8, 6), disk(9, 8, between(1, 4)), disk(8, 8, 2), disk(between(6, 10), 10, 1)}},
		{"tangent", square, []geom.Disk{disk(4, 8, 4), disk(12, 8, 4), disk(6, 8, 2), disk(8, 11, 1), disk(8, -3, 3), disk(14, 8, 2)}},
		{"on and beyond the border", square, disks(30, func(int) geom.Disk {
			return disk(pick(-6, -2, 0, 0, 8, 16, 19, 40), pick(0, 16, between(-4, 20)), pick(3, 6))
		})},
		{"one node", square, []geom.Disk{disk(between(0, 16), between(0, 16), pick(3, 6, 30))}},
		{"concave with a hole", concave, disks(28, func(int) geom.Disk { return disk(between(0, 16), between(0, 16), between(2, 6)) })},
	}
	drawn, _ := geom.Decompose([]geom.Shape{Blot(rng, geom.Point{X: 8, Y: 8}, 10, 14)})
	fields = append(fields, Field{"drawn with holes", drawn, disks(24, func(int) geom.Disk {
		if piece := drawn[rng.IntN(len(drawn))]; rng.IntN(4) == 0 {
			return geom.Disk{Centre: piece[0], Radius: between(2, 6)} // where seams meet
		}
		return disk(between(0, 16), between(0, 16), between(2, 6))
	})})
	for _, f := range fields {
		fields = append(fields, f.moved(" in UTM", geom.Point{X: 448_251.3, Y: 5_411_932.7}))
	}
	return fields
}

func (f Field) moved(suffix string, by geom.Point) Field {
	move := func(p geom.Point) geom.Point { return geom.Point{X: p.X + by.X, Y: p.Y + by.Y} }
	out := Field{Name: f.Name + suffix}
	for _, piece := range f.Area {
		var corners geom.Polygon
		for _, p := range piece {
			corners = append(corners, move(p))
		}
		out.Area = append(out.Area, corners)
	}
	for _, d := range f.Disks {
		out.Disks = append(out.Disks, geom.Disk{Centre: move(d.Centre), Radius: d.Radius})
	}
	return out
}

func disk(x, y, r geom.Metres) geom.Disk { return geom.Disk{Centre: geom.Point{X: x, Y: y}, Radius: r} }

func disks(n int, nth func(int) geom.Disk) []geom.Disk {
	all := make([]geom.Disk, n)
	for i := range all {
		all[i] = nth(i)
	}
	return all
}

func box(left, bottom, right, top geom.Metres) geom.Polygon {
	return geom.Polygon{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
}
