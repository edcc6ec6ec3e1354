// Package geomtest is a slow, simple reference for the geometry in packages geom
// and cells, with which it shares no method. It also supplies hard test fields.
package geomtest

import (
	"cmp"
	"math"
	"slices"

	"saraband/field/geom"
)

// Covered returns how much of the area lies in some disk.
func Covered(area geom.Area, disks []geom.Disk) geom.SquareMetres { return Lost(area, disks, nil) }

// Lost is [Ground.Lost] for plain disks on open ground.
func Lost(area geom.Area, before, after []geom.Disk) geom.SquareMetres {
	return Ground{Area: area}.Lost(plain(before), plain(after))
}

// Lost returns how much of the area is in a footprint of before and in none of after.
//
// It cuts the plane into vertical slabs at every corner and crossing. Within a
// slab no two outlines cross, so each gap between them is integrated exactly.
func (g Ground) Lost(before, after []geom.Sensor) geom.SquareMetres {
	if len(before) == 0 {
		return 0
	}
	origin := before[0].Centre
	var outlines []outline
	for _, piece := range g.Area {
		for i := range piece {
			outlines = appendEdge(outlines, piece[i].Sub(origin), piece[(i+1)%len(piece)].Sub(origin))
		}
	}
	left, right := math.Inf(1), math.Inf(-1)
	for _, d := range before {
		outlines = appendFootprint(outlines, d, g.Walls, origin, inBefore)
		x := d.Centre.X - origin.X
		left, right = min(left, float64(x-d.Radius)), max(right, float64(x+d.Radius))
	}
	for _, d := range after {
		if slices.ContainsFunc(before, func(b geom.Sensor) bool { return b.Centre.Sub(d.Centre).Norm() < b.Radius+d.Radius }) {
			outlines = appendFootprint(outlines, d, g.Walls, origin, inAfter)
		}
	}

	outlines = slices.DeleteFunc(outlines, func(o outline) bool { return o.to < left || o.from > right })
	cuts := slices.DeleteFunc(cutsOf(outlines), func(x float64) bool { return x < left || x > right })
	var lost float64
	for i := 1; i < len(cuts); i++ {
		lost += lostInSlab(outlines, cuts[i-1], cuts[i])
	}
	return geom.SquareMetres(lost)
}

// The sets whose borders the outlines are.
const (
	inArea = iota
	inBefore
	inAfter
)

// outline is an arc of the upper or lower half of a circle about (x, y), or a line
// through that point if r is zero.
type outline struct {
	from, to    float64 // its range of x
	x, y        float64
	r, slope    float64
	half        float64 // +1 for the upper half, -1 for the lower
	set, enters int     // crossing it upwards enters (+1) or leaves (-1) the set
}

func appendEdge(all []outline, a, b geom.Point) []outline {
	enters := 1
	if a.X > b.X {
		a, b, enters = b, a, -1
	}
	if a.X == b.X {
		return all
	}
	return append(all, outline{
		from: float64(a.X), to: float64(b.X), x: float64(a.X), y: float64(a.Y),
		slope: float64((b.Y - a.Y) / (b.X - a.X)), set: inArea, enters: enters,
	})
}

func appendCircle(all []outline, c geom.Point, r geom.Metres, set int) []outline {
	if r == 0 {
		return all
	}
	lower := outline{
		from: float64(c.X - r), to: float64(c.X + r), x: float64(c.X), y: float64(c.Y),
		r: float64(r), half: -1, set: set, enters: 1,
	}
	upper := lower
	upper.half, upper.enters = 1, -1
	return append(all, lower, upper)
}

// under returns the integral of the outline's height from a to b.
func (o outline) under(a, b float64) float64 {
	if o.r == 0 {
		return (b - a) * (o.y + o.slope*((a+b)/2-o.x))
	}
	primitive := func(x float64) float64 {
		dx := min(max(x-o.x, -o.r), o.r)
		dy := math.Sqrt((o.r - dx) * (o.r + dx))
		return (dx*dy + o.r*o.r*math.Atan2(dx, dy)) / 2
	}
	return (b-a)*o.y + o.half*(primitive(b)-primitive(a))
}

func (o outline) height(x float64) float64 {
	dx := x - o.x
	return o.y + o.slope*dx + o.half*math.Sqrt(max((o.r-dx)*(o.r+dx), 0))
}

// cutsOf returns, in order, each x at which an outline ends or meets another.
func cutsOf(outlines []outline) []float64 {
	var cuts []float64
	for i, a := range outlines {
		cuts = append(cuts, a.from, a.to)
		for _, b := range outlines[:i] {
			if from, to := max(a.from, b.from), min(a.to, b.to); from < to {
				for _, x := range a.meets(b) {
					if from < x && x < to {
						cuts = append(cuts, x)
					}
				}
			}
		}
	}
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

// meets returns the x of each crossing of two outlines' whole lines or circles, or else NaN.
func (o outline) meets(other outline) [2]float64 {
	if o.r == 0 && other.r == 0 {
		return [2]float64{o.x + (other.height(o.x)-o.y)/(o.slope-other.slope), math.NaN()}
	}
	if o.r == 0 {
		o, other = other, o
	}
	// Either way the crossings lie on a line, at this distance from the centre in this direction.
	dx, dy := other.x-o.x, other.y-o.y
	d := math.Hypot(dx, dy)
	distance, cos, sin := (d*d+(o.r-other.r)*(o.r+other.r))/(2*d), dx/d, dy/d
	if other.r == 0 {
		length := math.Hypot(1, other.slope)
		distance, cos, sin = (dy-other.slope*dx)/length, -other.slope/length, 1/length
	}
	aside := math.Sqrt((o.r - distance) * (o.r + distance))
	return [2]float64{o.x + distance*cos - aside*sin, o.x + distance*cos + aside*sin}
}

func lostInSlab(outlines []outline, a, b float64) (lost float64) {
	type crossing struct {
		under       float64
		set, enters int
	}
	var stack []crossing
	for _, o := range outlines {
		if o.from <= a && b <= o.to {
			stack = append(stack, crossing{o.under(a, b), o.set, o.enters})
		}
	}
	slices.SortFunc(stack, func(p, q crossing) int { return cmp.Compare(p.under, q.under) })
	var depth [3]int
	for i, c := range stack {
		if depth[inArea] > 0 && depth[inBefore] > 0 && depth[inAfter] <= 0 {
			lost += c.under - stack[i-1].under
		}
		depth[c.set] += c.enters
	}
	return lost
}

// Noise is the most that rounding adds to a result of [Lost] for one disk of a
// few metres.
const Noise geom.SquareMetres = 1e-13

// LostByShrinking returns the ground that is uncovered if disk i alone shrinks
// to the given radius.
func LostByShrinking(area geom.Area, disks []geom.Disk, i int, radius geom.Metres) geom.SquareMetres {
	return Ground{Area: area}.LostByShrinking(plain(disks), i, radius)
}
