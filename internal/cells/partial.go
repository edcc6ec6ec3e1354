package cells

import (
	"slices"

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
	// Took is set by a search for the cell's reach that had to give it some ground.
	Took bool
}

// Share makes the cell compete with these neighbours too, until the next [Cell.Reset]. It is
// fastest with the nearest first. Only [Cell.Covered] and [Cell.Reach] take them into account.
func (c *Cell) Share(partials []Partial) { c.partials = partials }

// A claim is one convex piece of a partial neighbour's view, made ready for one pass.
type claim struct {
	axis   halfPlane    // the neighbour takes what it sees beyond this
	covers float64      // 1 if it also takes what it sees in its disk, else 0
	rays   [2]halfPlane // the edges at the piece's first corner, which rule out most points
	piece  *geom.Polygon
	of     *Partial
}

// exploration is the state of one pass over a cell.
//
// Its steps hand down a list of the open claims, which may still overlap the present piece.
// A step settles a claim by swapping it to the front, which leaves the same set for its siblings.
type exploration struct {
	widen     float64 // is added to each neighbour's radius
	margin    float64 // by which each view's edges are moved outwards
	farthest2 float64 // negative if no point has been found yet

	claims  []claim
	over    []Neighbour // those that cover, and see all of the present piece
	corners []corner    // a stack that holds the fragments' corners
	pieces  [][]corner  // a stack of the fragments
}

// openClaims starts a pass, and returns all claims.
func (c *Cell) openClaims(widen, margin float64) []claim {
	e := &c.exploration
	e.widen, e.margin, e.claims = widen, margin, e.claims[:0]
	for i := range c.partials {
		p := &c.partials[i]
		centre := toVec(p.Centre)
		axis, covers := c.axis(centre, float64(p.Radius)+widen, p.Senior || widen > 0), 0.0
		if p.Covers {
			covers = 1
		}
		start := len(e.claims)
		e.claims = slices.Grow(e.claims, len(p.View))[:start+len(p.View)]
		for n, piece := range p.View {
			k := &e.claims[start+n] // written field by field, which avoids a copy
			k.axis, k.covers, k.piece, k.of = axis, covers, &p.View[n], p
			k.rays[0], k.rays[1] = edgeOf(piece, 0, centre, margin), edgeOf(piece, 1, centre, margin)
		}
	}
	return e.claims
}

// twiceCovered adds to a sum twice the ground of a piece that is in the disk, and that no claim takes.
func (c *Cell) twiceCovered(twice float64, piece []corner, open []claim) float64 {
	if r2 := c.radius * c.radius; len(open) > 0 && extent2(piece) > r2 && distance2(piece, vec{}) >= r2 {
		return twice
	}
	settled := 0
	for i := range open {
		if meets, takesAll := open[i].overlap(piece); takesAll {
			return twice
		} else if !meets {
			open[i], open[settled] = open[settled], open[i]
			settled++
		}
	}
	e := &c.exploration
	corners, first := len(e.corners), len(e.pieces)
	for open = open[settled:]; len(open) > 0; open = open[1:] {
		if len(e.divide(piece, &open[0])) > 0 {
			for i, end := first, len(e.pieces); i < end; i++ {
				twice = c.twiceCovered(twice, e.pieces[i], open[1:])
			}
			e.corners, e.pieces = e.corners[:corners], e.pieces[:first]
			return twice
		}
	}
	e.corners = e.corners[:corners]
	from := piece[len(piece)-1].vec
	for _, to := range piece {
		twice += twiceWithin(from, to.vec, c.radius)
		from = to.vec
	}
	return twice
}

// overlap reports whether a claim may take some of a piece, and whether it takes all.
func (k *claim) overlap(piece []corner) (meets, takesAll bool) {
	beyond, kept := k.axis.sides(piece)
	for i := 0; i < len(*k.piece) && beyond; i++ {
		var outside bool
		outside, beyond = k.edge(i, 0).sides(piece)
		kept = kept || outside
	}
	return beyond, beyond && !kept
}

// edge returns the claim's i-th edge.
func (k *claim) edge(i int, margin float64) halfPlane {
	if i < len(k.rays) {
		return k.rays[i]
	}
	return edgeOf(*k.piece, i, toVec(k.of.Centre), margin)
}

// divide returns the part of a piece that a claim is about: what it sees beyond its axis, or
// anywhere if it covers. Unless that is empty, it pushes the rest onto the stack of pieces.
func (e *exploration) divide(piece []corner, k *claim) (seen []corner) {
	first := len(e.pieces)
	push := func(rest []corner) {
		if len(rest) > 0 {
			e.pieces = append(e.pieces, rest)
		}
	}
	var rest []corner
	if seen = piece; !k.of.Covers {
		rest, seen = e.split(seen, k.axis)
		push(rest)
	}
	for i := 0; i < len(*k.piece) && len(seen) > 0; i++ {
		seen, rest = e.split(seen, k.edge(i, e.margin))
		push(rest)
	}
	if len(seen) == 0 {
		e.pieces = e.pieces[:first]
	}
	return seen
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
