package cells

import (
	"iter"
	"math"

	"saraband/field/geom"
)

// Neighbour is another node's disk, placed relative to the cell's own node.
type Neighbour struct {
	geom.Disk
	// Senior breaks the tie between identical disks, which have no radical axis: the
	// senior one takes the cell. Of any two nodes exactly one must be senior.
	Senior bool
	// Label is the caller's name for it, which is not negative.
	Label int32
}

// A Cell is a node's Voronoi-Laguerre (power) cell: the points of the area where
// its power (squared distance minus squared radius) is the lowest. A point
// that any disk covers is covered by the disk whose cell it is in. That holds for
// footprints too, if each point goes to the lowest power among the nodes that see it.
//
// The node is at the origin. Only ground within its disk matters, so the cell
// is clipped to the disk's bounding square.
//
// The zero Cell is ready for [Cell.Reset], and reuses its memory from then on.
// It is not safe for concurrent use.
type Cell struct {
	radius float64
	reach2 float64 // squared distance of the farthest corner

	// The convex pieces lie end to end in corners; piece i stops at ends[i].
	corners []corner
	ends    []int

	cutters Labels

	spare    []corner
	depths   [64]float64 // of the corners, within the line that is cutting them
	circles  []circle
	farthest vec // as [Cell.farthest2] last found it

	partials    []Partial
	exploration exploration
}

// corner is a vertex, with the neighbour that made the edge that starts there.
type corner struct {
	vec
	edge int // a neighbour's label, or border
}

// Labels is a set of neighbours' labels that may also hold some that were never added.
type Labels uint64

// Add puts a label in the set.
func (l *Labels) Add(label int) { *l |= 1 << (label & 63) }

// Has reports whether a label may have been added.
func (l Labels) Has(label int) bool { return l>>(label&63)&1 != 0 }

// border marks an edge that no neighbour made.
const border = -1

// Reset makes c the cell of a lone disk in area.
func (c *Cell) Reset(area geom.Area, own geom.Disk) {
	r := float64(own.Radius)
	half := r * 1.001 // a little wide, so that the square is never tangent to the circle
	c.radius, c.corners, c.ends, c.partials, c.cutters = r, c.corners[:0], c.ends[:0], nil, 0
	if len(area) == 1 && c.resetInRectangle(area[0], own.Centre, half) {
		return
	}
	for _, piece := range area {
		start := len(c.corners)
		reached := 0 // a bit for each side of the disk's box that some corner is inside of
		for _, p := range piece {
			v := toVec(p.Sub(own.Centre))
			reached |= signBit(v.x-r) | signBit(v.y-r)<<1 | signBit(-r-v.x)<<2 | signBit(-r-v.y)<<3
			c.corners = append(c.corners, corner{v, border})
		}
		if reached != 0b1111 {
			c.corners = c.corners[:start]
			continue
		}
		c.ends = append(c.ends, len(c.corners))
	}
	c.reach2 = extent2(c.corners)
	for _, side := range [...]vec{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
		c.cut(side, half, border)
	}
}

// Clip clips the cell at its radical axis with each neighbour. It is fastest
// with the nearest neighbours first.
func (c *Cell) Clip(neighbours []Neighbour) {
	for i := range neighbours {
		if c.Empty() {
			return
		}
		n := &neighbours[i]
		c.clip(toVec(n.Centre), float64(n.Radius), n.Senior, int(n.Label))
	}
}

// clip keeps the points whose power is no greater here than at another disk.
func (c *Cell) clip(centre vec, radius float64, senior bool, label int) {
	switch d2, limit := centre.norm2(), c.axis(centre, radius, senior).limit; {
	case d2 == 0:
		if limit < 0 {
			c.corners, c.ends = c.corners[:0], c.ends[:0]
			c.cutters.Add(label)
		}
	case limit*math.Abs(limit) >= c.reach2*d2:
		// The axis passes beyond the farthest corner.
	default:
		c.cut(centre, limit, label)
	}
}

// axis returns the points whose power is no greater here than at another disk.
func (c *Cell) axis(centre vec, radius float64, senior bool) halfPlane {
	d2 := centre.norm2()
	// Subtracting the radii first keeps the axis exact for nearly equal disks
	// that nearly coincide, so that both nodes draw the same line.
	limit := (d2 + (c.radius-radius)*(c.radius+radius)) / 2
	if d2 == 0 && limit == 0 && senior {
		limit = -1
	}
	return halfPlane{centre, limit}
}

// piece returns the corners of the i-th convex piece.
func (c *Cell) piece(i int) []corner {
	if i == 0 {
		return c.corners[:c.ends[0]]
	}
	return c.corners[c.ends[i-1]:c.ends[i]]
}

// Empty reports whether the cell has no points: the paper's null polygon.
func (c *Cell) Empty() bool { return len(c.ends) == 0 }

// Bordering yields the label of each neighbour that shares an edge
// with the cell, once for each such edge.
func (c *Cell) Bordering() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range c.corners {
			if edge := c.corners[i].edge; edge != border && !yield(edge) {
				return
			}
		}
	}
}

// Cutters returns the neighbours that have taken something off the cell. Without any of the
// others it would be the same to the last bit.
func (c *Cell) Cutters() Labels { return c.cutters }

// Pieces returns a copy of the cell, relative to its node.
func (c *Cell) Pieces() geom.Area {
	area := make(geom.Area, len(c.ends))
	for i := range area {
		corners := c.piece(i)
		area[i] = make(geom.Polygon, len(corners))
		for j, v := range corners {
			area[i][j] = v.point()
		}
	}
	return area
}

// Covered returns the ground that lies in both the cell and its own disk.
func (c *Cell) Covered() geom.SquareMetres {
	var twice float64
	open := c.openClaims(0, 0)
	for i := range c.ends {
		twice = c.twiceCovered(twice, c.piece(i), open)
	}
	return geom.SquareMetres(max(twice/2, 0))
}

// twiceWithin returns twice the signed area of that part of the triangle
// (origin, a, b) which lies within r of the origin.
func twiceWithin(a, b vec, r float64) float64 {
	r2 := r * r
	if a.norm2() <= r2 && b.norm2() <= r2 {
		return a.cross(b)
	}
	sector := func(from, to vec) float64 { return r2 * math.Atan2(from.cross(to), from.dot(to)) }
	enter, leave, crosses := chord(a, b, r)
	if !crosses || leave <= 0 || enter >= 1 {
		return sector(a, b)
	}
	// An end within the disk gets no sector: near the origin it has no direction.
	var twice float64
	p, q := a, b
	if enter > 0 {
		p = a.towards(b, enter)
		twice += sector(a, p)
	}
	if leave < 1 {
		q = a.towards(b, leave)
		twice += sector(q, b)
	}
	return twice + p.cross(q)
}

// chord returns where the line from a to b enters and leaves the circle of
// radius r about the origin, as fractions of the way from a to b.
func chord(a, b vec, r float64) (enter, leave float64, crosses bool) {
	along := b.sub(a)
	length2 := along.norm2()
	if length2 == 0 {
		return 0, 0, false
	}
	nearest := -a.dot(along) / length2
	half2 := (r*r - a.towards(b, nearest).norm2()) / length2
	if half2 < 0 {
		return 0, 0, false
	}
	half := math.Sqrt(half2)
	return nearest - half, nearest + half, true
}
