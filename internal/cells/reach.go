package cells

import (
	"math"

	"saraband/field/geom"
)

const (
	// rounding bounds the error, in metres, of a computed crossing. A point
	// counts as covered only if it lies deeper than this inside a disk.
	rounding = 1e-10

	// slack, in metres, widens the other disks in [Cell.Least]. On a lattice
	// several circles meet in one point and leave only that point uncovered,
	// which must not keep a node awake. It exceeds the spacing of floats at UTM
	// coordinates, and is far below [geom.Margin].
	slack = 4e-9
)

type circle struct {
	centre vec
	radius float64
}

func (n *Neighbour) circle(widen float64) circle {
	return circle{toVec(n.Centre), float64(n.Radius) + widen}
}

// covers reports whether p is strictly inside.
func (k circle) covers(p vec) bool {
	inner := k.radius - rounding
	return p.sub(k.centre).norm2() < inner*inner
}

// Reach returns the radius that the node needs in order to keep covering what
// it covers of its cell, excluding the ground under the given disks. That is
// the distance of the farthest such point plus [geom.Margin], and never more than
// the present radius. Zero means that there is no such point.
//
// The disks must be among those that clipped the cell.
func (c *Cell) Reach(without []Neighbour) geom.Metres { return c.reach(without, 0) }

// Least returns the smallest radius to which a disk can shrink, while its
// neighbours stay as they are, without uncovering any of the area. Zero means
// that it is redundant. It overwrites the cell.
func (c *Cell) Least(area geom.Area, own geom.Disk, neighbours []Neighbour) geom.Metres {
	c.Reset(area, own)
	return c.Needed(neighbours)
}

// Needed is [Cell.Least] for a cell that has only been reset and shared. Each partial
// neighbour must cover.
func (c *Cell) Needed(neighbours []Neighbour) geom.Metres {
	for i := 0; i < len(neighbours) && !c.Empty(); i++ {
		c.clip(toVec(neighbours[i].Centre), float64(neighbours[i].Radius)+slack, true, int(neighbours[i].Label))
	}
	return c.reach(neighbours, slack)
}

func (c *Cell) reach(without []Neighbour, widen float64) geom.Metres {
	e, r2 := &c.exploration, c.radius*c.radius
	e.farthest2 = -1
	if len(c.partials) > 0 {
		e.over = append(e.over[:0], without...)
		for i := range c.ends {
			e.pieces = append(e.pieces, c.piece(i))
		}
		// Views that abut, or share a wall, must leave no sliver that keeps a node awake.
		if c.searchPieces(0, c.openClaims(widen, slack)); e.farthest2 < 0 {
			c.ends = c.ends[:0]
		}
	} else {
		for i := 0; i < len(c.ends) && e.farthest2 < r2; i++ {
			_, e.farthest2 = c.farthestIn(c.piece(i), without, widen, e.farthest2)
		}
	}
	switch {
	case e.farthest2 < 0:
		return 0
	case e.farthest2 >= r2:
		return geom.Metres(c.radius)
	}
	return min(geom.Metres(math.Sqrt(e.farthest2))+geom.Margin, geom.Metres(c.radius))
}

// farthestIn returns the farthest point of a piece that is in the node's disk and in none of
// the others, with its squared distance. If that is no more than best, it returns best.
func (c *Cell) farthestIn(piece []corner, disks []Neighbour, widen, best float64) (vec, float64) {
	r2, inner := c.radius*c.radius, c.radius-rounding
	near, far := piece[0].vec, piece[0].vec
	for _, v := range piece[1:] {
		if d2 := v.norm2(); d2 > far.norm2() {
			far = v.vec
		} else if d2 < near.norm2() {
			near = v.vec
		}
	}
	switch limit := far.norm2(); {
	case limit <= best:
		return far, best
	case limit < r2 && !anyCovers(disks, widen, far):
		return far, limit
	case limit < r2:
		best = c.farthest2(piece, limit, disks, widen, best)
		return c.farthest, best
	case near.norm2() >= inner*inner:
		near = nearestTo(piece, vec{})
	}
	if near.norm2() >= inner*inner {
		return far, best
	}
	// The node's own circle runs through its cell. There its power is
	// zero and no other disk's is less, so none of them covers that arc.
	_, leave, _ := chord(near, far, c.radius)
	return near.towards(far, leave), r2
}

func anyCovers(disks []Neighbour, widen float64, p vec) bool {
	for i := range disks {
		if disks[i].circle(widen).covers(p) {
			return true
		}
	}
	return false
}

// farthest2 returns the squared distance of the farthest point of piece that
// no disk covers, or best if that is more. Such a point is a corner, or lies
// where a circle crosses an edge or another circle. Limit is the piece's extent2.
func (c *Cell) farthest2(piece []corner, limit float64, disks []Neighbour, widen, best float64) float64 {
	reach := math.Sqrt(limit)
	c.circles = c.circles[:0]
	for i := range disks {
		k := disks[i].circle(widen)
		if gap := k.radius + reach; k.centre.norm2() >= gap*gap {
			continue
		}
		switch k.coversCorners(piece) {
		case len(piece):
			return best
		case 0:
			if distance2(piece, k.centre) >= k.radius*k.radius {
				continue
			}
		}
		c.circles = append(c.circles, k)
	}

	for _, v := range piece {
		best = c.farther(v.vec, best, -1, -1)
	}
	if best >= limit {
		return best
	}
	for i, k := range c.circles {
		from := piece[len(piece)-1].vec
		for _, to := range piece {
			// No point of an edge is farther than both its ends, or outside a disk that holds both.
			if near := best - rounding; (from.norm2() > near || to.norm2() > near) && (!k.covers(from) || !k.covers(to.vec)) {
				best = c.fartherOnEdge(from, to.vec, best, i)
			}
			from = to.vec
		}
		for j, other := range c.circles[:i] {
			if points, cross := k.crossings(other); cross {
				for _, p := range points {
					if d2 := p.norm2(); d2 > best && d2 <= limit && contains(piece, p) {
						best = c.farther(p, best, i, j)
					}
				}
			}
		}
	}
	return best
}

// fartherOnEdge is farther for the points where circle i crosses an edge.
func (c *Cell) fartherOnEdge(from, to vec, best float64, i int) float64 {
	k := c.circles[i]
	enter, leave, crosses := chord(from.sub(k.centre), to.sub(k.centre), k.radius)
	for _, t := range [...]float64{enter, leave} {
		if crosses && t >= 0 && t <= 1 {
			best = c.farther(from.towards(to, t), best, i, i)
		}
	}
	return best
}

// farther notes p and returns its squared distance if that beats best and p is uncovered.
// Circles i and j made p, so they are not tested.
func (c *Cell) farther(p vec, best float64, i, j int) float64 {
	if p.norm2() <= best {
		return best
	}
	for n, k := range c.circles {
		if n != i && n != j && k.covers(p) {
			return best
		}
	}
	c.farthest = p
	return p.norm2()
}

func (k circle) coversCorners(piece []corner) (count int) {
	for i := range piece {
		if k.covers(piece[i].vec) {
			count++
		}
	}
	return count
}

// crossings returns the two points that both circles pass through.
func (k circle) crossings(other circle) (points [2]vec, cross bool) {
	between := other.centre.sub(k.centre)
	d2 := between.norm2()
	if d2 == 0 {
		return points, false
	}
	along := (d2 + (k.radius-other.radius)*(k.radius+other.radius)) / (2 * d2)
	aside2 := k.radius*k.radius/d2 - along*along
	if aside2 < 0 {
		return points, false
	}
	middle := k.centre.add(between.scale(along))
	aside := vec{-between.y, between.x}.scale(math.Sqrt(aside2))
	return [2]vec{middle.add(aside), middle.sub(aside)}, true
}

// extent2 returns the squared distance of the piece's farthest corner.
func extent2(piece []corner) (max2 float64) {
	for i := range piece {
		if d2 := piece[i].norm2(); d2 > max2 {
			max2 = d2
		}
	}
	return max2
}

// contains reports whether p is in the piece, or within rounding of it. Ties
// leave edges so short that their direction is noise, and those are ignored.
func contains(piece []corner, p vec) bool {
	from := piece[len(piece)-1].vec
	for _, to := range piece {
		if to.sub(from).cross(p.sub(from)) < -rounding {
			return false
		}
		from = to.vec
	}
	return true
}

// distance2 returns the squared distance from p to the piece; zero inside it.
func distance2(piece []corner, p vec) float64 { return nearestTo(piece, p).norm2() }

// nearestTo returns the point of the piece that is nearest to p, relative to p.
func nearestTo(piece []corner, p vec) (found vec) {
	min2, left, right := math.Inf(1), false, false
	from := piece[len(piece)-1].sub(p)
	for _, corner := range piece {
		to := corner.sub(p)
		side := from.cross(to)
		left, right = left || side > rounding, right || side < -rounding
		nearest := from
		if along := to.sub(from); along.norm2() > 0 {
			nearest = from.towards(to, min(max(-from.dot(along)/along.norm2(), 0), 1))
		}
		if d2 := nearest.norm2(); d2 < min2 {
			found, min2 = nearest, d2
		}
		from = to
	}
	if left && !right {
		return vec{}
	}
	return found
}
