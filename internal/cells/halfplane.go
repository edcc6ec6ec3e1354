package cells

import (
	"math"

	"saraband/field/geom"
)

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

// depth is negative beyond the half-plane.
func (h halfPlane) depth(p vec) float64 { return h.limit - p.unfusedDot(h.normal) }

// sides reports whether some corner is beyond the half-plane, and whether some is within it.
func (h halfPlane) sides(piece []corner) (beyond, within bool) {
	count := 0
	for i := range piece {
		count += signBit(h.depth(piece[i].vec))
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
