package cells

import (
	"math"

	"saraband/field/geom"
)

// A Partial is a neighbour that sees only part of the ground, through beams or past walls.
// It competes only for that part, so the cell is no longer convex. Rather than being built,
// such a cell is explored piece by piece, and only as far as a question needs.
type Partial struct {
	Neighbour
	View geom.Area // relative to the neighbour
	// Covers makes [Cell.Reach] exclude the ground under its footprint.
	Covers bool
}

// exploration is the state of one pass over the pieces that the partial neighbours leave.
type exploration struct {
	measuring bool    // it sums the covered ground, and does not look for the farthest point
	widen     float64 // is added to each neighbour's radius

	twice     float64 // the covered ground, doubled
	farthest2 float64 // negative if there is no such point yet
	done      bool    // the cell reaches its own circle
	found     bool    // some piece is left

	over      []Neighbour // those that cover, and see all of the present piece
	corners   []corner    // a stack that holds the fragments' corners
	fragments []fragment  // a stack
}

// A fragment is a convex piece, with the first view and piece of it that may still overlap it.
type fragment struct {
	corners      []corner
	partial, nth int
}

// Share makes the cell compete with these neighbours too, until the next [Cell.Reset]. It is
// fastest with the nearest first. Only [Cell.Covered] and [Cell.Reach] take them into account.
func (c *Cell) Share(partials []Partial) { c.partials = partials }

// Rivals returns the index of each partial neighbour that took ground from the cell in the
// last [Cell.Reach] or [Cell.Least]. An index may repeat.
func (c *Cell) Rivals() []int { return c.rivals }

// explore visits the convex pieces of the cell. It leaves the result in c.exploration.
func (c *Cell) explore(measuring bool, over []Neighbour, widen float64) {
	e := &c.exploration
	e.measuring, e.widen, e.twice, e.farthest2, e.done, e.found = measuring, widen, 0, -1, false, false
	if len(c.partials) == 0 {
		for i := 0; i < len(c.ends) && !e.done; i++ {
			c.visit(c.piece(i), over)
		}
		return
	}
	e.over = append(e.over[:0], over...)
	for i := range c.ends {
		c.descend(fragment{corners: c.piece(i)})
	}
	if !measuring && !e.found {
		c.ends = c.ends[:0]
	}
}

// descend removes from a fragment what the remaining neighbours take, and visits the rest.
func (c *Cell) descend(f fragment) {
	e := &c.exploration
	switch r2, far2 := c.radius*c.radius, extent2(f.corners); {
	case e.done, far2 <= e.farthest2 && !e.measuring:
		return
	case far2 > r2 && distance2(f.corners, vec{}) >= r2:
		return
	}
	for ; f.partial < len(c.partials); f.partial, f.nth = f.partial+1, 0 {
		p := &c.partials[f.partial]
		centre, radius := toVec(p.Centre), float64(p.Radius)+e.widen
		axis := c.axis(centre, radius, p.Senior || e.widen > 0)
		if beyond, _ := axis.sides(f.corners); !beyond && (!p.Covers || distance2(f.corners, centre) >= radius*radius) {
			continue
		}
		for ; f.nth < len(p.View); f.nth++ {
			if c.divide(f, axis) {
				return
			}
		}
	}
	c.visit(f.corners, e.over)
}

// divide splits a fragment along one piece of a neighbour's view, and descends into what the
// neighbour does not take. If the two do not meet, it does nothing and returns false.
func (c *Cell) divide(f fragment, axis halfPlane) bool {
	e, p := &c.exploration, &c.partials[f.partial]
	piece, centre := p.View[f.nth], toVec(p.Centre)
	// Views that abut, or share a wall, must leave no sliver that keeps a node awake.
	margin := slack
	if e.measuring {
		margin = 0
	}
	var room [8]halfPlane
	crossing := room[:0]
	for i := range piece {
		side := edgeOf(piece, i, centre, margin)
		if beyond, within := side.sides(f.corners); !within {
			return false
		} else if beyond {
			crossing = append(crossing, side)
		}
	}

	corners, first := len(e.corners), len(e.fragments)
	seen := f.corners
	if !p.Covers {
		var own []corner
		own, seen = e.split(seen, axis)
		e.fragments = append(e.fragments, fragment{own, f.partial + 1, 0})
	}
	for _, side := range crossing {
		var unseen []corner
		seen, unseen = e.split(seen, side)
		e.fragments = append(e.fragments, fragment{unseen, f.partial, f.nth + 1})
	}
	met := len(seen) > 0
	if met {
		c.rivals = append(c.rivals, f.partial)
		for i := len(e.fragments) - 1; i >= first; i-- { // those beyond the axis are the farthest
			if len(e.fragments[i].corners) > 0 {
				c.descend(e.fragments[i])
			}
		}
	}
	if disk := (circle{centre, float64(p.Radius) + e.widen}); met && p.Covers && disk.coversCorners(seen) < len(seen) {
		if own, _ := e.split(seen, axis); len(own) > 0 {
			e.over = append(e.over, p.Neighbour)
			c.descend(fragment{own, f.partial + 1, 0})
			e.over = e.over[:len(e.over)-1]
		}
	}
	e.corners, e.fragments = e.corners[:corners], e.fragments[:first]
	return met
}

// split returns the parts of a piece within a half-plane and beyond it. Either may be empty.
func (e *exploration) split(piece []corner, h halfPlane) (within, beyond []corner) {
	switch someBeyond, someWithin := h.sides(piece); {
	case !someBeyond:
		return piece, nil
	case !someWithin:
		return nil, piece
	}
	start := len(e.corners)
	e.corners = h.appendWithin(e.corners, piece, border)
	middle := len(e.corners)
	e.corners = halfPlane{h.normal.scale(-1), -h.limit}.appendWithin(e.corners, piece, border)
	return e.corners[start:middle], e.corners[middle:]
}

// A halfPlane is the points p with p·normal <= limit.
type halfPlane struct {
	normal vec
	limit  float64
}

// edgeOf returns the inner side of the edge that ends at a convex piece's i-th corner, with the
// piece moved by offset, and the edge moved outwards by about the margin.
func edgeOf(piece geom.Polygon, i int, offset vec, margin float64) halfPlane {
	from := piece[len(piece)-1]
	if i > 0 {
		from = piece[i-1]
	}
	along := toVec(piece[i].Sub(from))
	normal := vec{along.y, -along.x}
	return halfPlane{normal, toVec(from).add(offset).unfusedDot(normal) + margin*(math.Abs(normal.x)+math.Abs(normal.y))}
}

// sides reports whether some corner is beyond the half-plane, and whether some is within it.
func (h halfPlane) sides(piece []corner) (beyond, within bool) {
	count := 0
	for i := range piece {
		count += signBit(h.limit - piece[i].unfusedDot(h.normal))
	}
	return count > 0, count < len(piece)
}

// appendWithin appends the part of a piece that lies in the half-plane. The new edge is marked.
func (h halfPlane) appendWithin(out, piece []corner, edge int) []corner {
	from := piece[len(piece)-1]
	fromOver := from.unfusedDot(h.normal) - h.limit
	for _, to := range piece {
		toOver := to.unfusedDot(h.normal) - h.limit
		switch {
		case fromOver <= 0 && toOver > 0:
			out = append(out, corner{from.towards(to.vec, fromOver/(fromOver-toOver)), edge})
		case fromOver > 0 && toOver <= 0:
			out = append(out, corner{to.towards(from.vec, toOver/(toOver-fromOver)), from.edge}, to)
		case toOver <= 0:
			out = append(out, to)
		}
		from, fromOver = to, toOver
	}
	return out
}
