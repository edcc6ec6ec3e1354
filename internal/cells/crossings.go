package cells

import (
	"math/bits"
	"slices"

	"saraband/field/geom"
)

// Crossings are the points of a layout's area where a circle meets another
// circle or the border. They can be marked as covered disk by disk. A disk covers
// those that lie deeper in it than [geom.Margin], and so none on its own circle.
//
// There are about sixty per node in a dense field, so which disk covers which
// is held in bit sets, and recomputed only where a radius has changed.
// Crossings are not safe for concurrent use.
type Crossings struct {
	layout *Layout
	radii  []geom.Metres
	rims   []rim
	places [][]int // places[i][n] is node i's place in the near list of its n-th neighbour
}

// rim holds the crossings that are stored with one circle: one of the two with
// each node in its near list, in that order, and then those with the border.
type rim struct {
	points []vec    // relative to the node
	exist  bitSet   // the points at which circles do cross, within the area
	open   bitSet   // those of them that are not marked as covered
	under  []uint64 // a bit set for each near node, end to end: the points that it covers
}

type bitSet []uint64

func (s bitSet) put(n int, on bool) {
	s[n/64] &^= 1 << (n % 64)
	if on {
		s[n/64] |= 1 << (n % 64)
	}
}

// coveredBy returns the points under the n-th near node.
func (r *rim) coveredBy(n int) bitSet { return r.under[n*len(r.open):][:len(r.open)] }

// Crossings returns the layout's crossings, ready for [Crossings.Reset].
func (l *Layout) Crossings() *Crossings {
	n := len(l.disks)
	c := &Crossings{layout: l, radii: make([]geom.Metres, n), rims: make([]rim, n), places: make([][]int, n)}
	for i, near := range l.near {
		c.places[i] = make([]int, len(near))
		for n, other := range near {
			c.places[i][n] = slices.IndexFunc(l.near[other.Index], func(back geom.Near) bool { return back.Index == i })
		}
	}
	return c
}

// Reset finds the crossings of circles with these radii, none marked as covered.
func (c *Crossings) Reset(radii []geom.Metres) {
	var around []circle
	for i, near := range c.layout.near {
		r, own := &c.rims[i], c.layout.disk(i, radii[i])
		if own.Radius == 0 {
			*r = rim{}
			continue
		}
		area, resized := c.layout.Vicinity(i, own.Radius), radii[i] != c.radii[i]
		if resized {
			r.reset(area, own, len(near))
		}
		around = around[:0]
		for n, other := range near {
			if !resized && radii[other.Index] == c.radii[other.Index] {
				continue
			}
			if len(around) == 0 {
				around = c.appendAround(around, i, radii)
			}
			r.cross(area, own, around, n)
			if !resized {
				r.markPoint(around, n)
				r.markCircle(around, n)
			}
		}
		if resized {
			for n := range around {
				r.markCircle(around, n)
			}
		}
		copy(r.open, r.exist)
	}
	copy(c.radii, radii)
}

// appendAround appends the circles of node i's near list, relative to it.
func (c *Crossings) appendAround(around []circle, i int, radii []geom.Metres) []circle {
	l := c.layout
	for _, n := range l.near[i] {
		around = append(around, circle{toVec(l.Position(n.Index).Sub(l.Position(i))), float64(radii[n.Index])})
	}
	return around
}

// Open returns how many of the crossings that disk i covers are still unmarked.
func (c *Crossings) Open(i int) (count int) {
	for n, other := range c.layout.near[i] {
		r := &c.rims[other.Index]
		for w, covered := range r.coveredBy(c.places[i][n]) {
			count += bits.OnesCount64(covered & r.open[w])
		}
	}
	return count
}

// TickOff marks the crossings inside disk i as covered.
func (c *Crossings) TickOff(i int) {
	for n, other := range c.layout.near[i] {
		r := &c.rims[other.Index]
		for w, covered := range r.coveredBy(c.places[i][n]) {
			r.open[w] &^= covered
		}
	}
}

// reset makes room for the crossings with near nodes, and finds those with the border.
func (r *rim) reset(area geom.Area, own geom.Disk, near int) {
	r.points = make([]vec, near)
	for _, piece := range area {
		from := toVec(piece[len(piece)-1].Sub(own.Centre))
		for _, corner := range piece {
			to := toVec(corner.Sub(own.Centre))
			enter, leave, crosses := chord(from, to, float64(own.Radius))
			for _, t := range [...]float64{enter, leave} {
				if p := from.towards(to, t); crosses && t >= 0 && t <= 1 && !onSeam(area, toVec(own.Centre).add(p), to.sub(from)) {
					r.points = append(r.points, p)
				}
			}
			from = to
		}
	}
	words := (len(r.points) + 63) / 64
	r.exist, r.open, r.under = make(bitSet, words), make(bitSet, words), make([]uint64, near*words)
	for n := near; n < len(r.points); n++ {
		r.exist.put(n, true)
	}
}

// onSeam reports whether p, on a piece's edge with the given direction, has
// another piece beyond it and so is not on the border.
func onSeam(area geom.Area, p, along vec) bool {
	outwards := vec{along.y, -along.x}.scale(10 * float64(geom.Margin) / float64(along.point().Norm()))
	return area.Contains(p.add(outwards).point())
}

// cross finds the crossing to the left of the line to the n-th near node. The
// one to the right is stored with that node.
func (r *rim) cross(area geom.Area, own geom.Disk, around []circle, n int) {
	points, cross := circle{radius: float64(own.Radius)}.crossings(around[n])
	r.points[n] = points[0]
	r.exist.put(n, cross && around[n].radius > 0 && area.Contains(toVec(own.Centre).add(points[0]).point()))
}

// markPoint notes which circles cover the n-th point.
func (r *rim) markPoint(around []circle, n int) {
	for k, other := range around {
		r.coveredBy(k).put(n, other.coversDeeply(r.points[n]))
	}
}

// markCircle notes which points the n-th circle covers.
func (r *rim) markCircle(around []circle, n int) {
	covered := r.coveredBy(n)
	for k, p := range r.points {
		covered.put(k, around[n].coversDeeply(p))
	}
}

func (k circle) coversDeeply(p vec) bool {
	inner := k.radius - float64(geom.Margin)
	return inner > 0 && p.sub(k.centre).norm2() < inner*inner
}
