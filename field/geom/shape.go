package geom

import "slices"

// A Ring is a closed line. It may wind either way, repeat its vertices, and end
// with its first vertex or not.
type Ring []Point

// A Shape is a polygon as people draw it: its outline, and then any holes.
type Shape []Ring

// Edge names a side of a ring by indices from 0.
type Edge struct{ Shape, Ring, From, To int }

// FlawKind says why some shapes make no area.
type FlawKind int

// The kinds of flaw, with what the edges of the [Flaw] then are.
const (
	NoGround      FlawKind = iota // Edge's ring encloses nothing
	SelfCrossing                  // both are of one ring
	HolesOverlap                  // they are of two holes of one shape
	HoleOutside                   // Edge is of a hole; if they cross, Other is of its outline
	ShapesOverlap                 // they are of two shapes
)

// A Flaw is a place at which shapes fail to describe an area.
type Flaw struct {
	Kind        FlawKind
	Edge, Other Edge
	// Crossing says that the two edges cross at At. Otherwise At is a vertex on
	// Edge, beside ground that is enclosed twice or is cut out of nothing.
	Crossing bool
	At       Point
}

// Decompose cuts shapes into an area, or returns their first flaw. Rings may
// touch and share edges, but not cross. All coordinates must be finite.
//
// Every corner of the result is one of the vertices given, and every decision
// is exact, so no ground is gained or lost. The result depends only on the
// ground, not on how it was drawn: decomposing its [Area.Shapes] gives it again.
func Decompose(shapes []Shape) (Area, *Flaw) {
	var all []stroke
	for i, shape := range shapes {
		strokes, flaw := strokesOf(i, shape)
		if flaw != nil {
			return nil, flaw
		}
		all = append(all, strokes...)
	}
	drawn, flaw := triangulate(all, ShapesOverlap)
	if flaw != nil {
		return nil, flaw
	}

	// Again from the bare border, without shared edges and needless vertices.
	all = all[:0]
	for _, ring := range slices.Concat(drawn.Shapes()...) {
		all = append(all, trace(ring, Edge{})...)
	}
	triangles, flaw := triangulate(all, ShapesOverlap)
	if flaw != nil {
		return nil, flaw
	}
	m := newMesh(triangles)
	m.fatten()
	m.merge()
	return m.pieces(), nil
}

// strokesOf checks one shape, and returns its edges with its ground on their left.
func strokesOf(index int, shape Shape) ([]stroke, *Flaw) {
	var outline, holes []stroke
	for i, ring := range shape {
		id := Edge{Shape: index, Ring: i}
		strokes := trace(ring, id)
		if clockwise(strokes) {
			reverse(strokes)
		}
		switch ground, flaw := triangulate(strokes, SelfCrossing); {
		case flaw != nil:
			return nil, flaw
		case len(ground) == 0:
			return nil, &Flaw{Kind: NoGround, Edge: id, Other: id}
		case i == 0:
			outline = strokes
		default:
			holes = append(holes, strokes...)
		}
	}
	if len(holes) == 0 {
		return outline, nil
	}
	if _, flaw := triangulate(holes, HolesOverlap); flaw != nil {
		return nil, flaw
	}
	reverse(holes)
	all := slices.Concat(outline, holes)
	_, flaw := triangulate(all, HoleOutside)
	if flaw != nil && flaw.Edge.Ring == 0 {
		flaw.Edge, flaw.Other = flaw.Other, flaw.Edge
	}
	return all, flaw
}

// stroke is an edge with its ends in [order].
type stroke struct {
	left, right Point
	enters      int // crossing it upwards enters (+1) or leaves (-1) the ground
	edge        Edge
}

// trace returns the strokes of a ring that has its ground on the left.
func trace(ring Ring, id Edge) (strokes []stroke) {
	for i := range ring {
		id.From, id.To = i, (i+1)%len(ring)
		// Adding zero turns -0 into 0.
		from, to := Point{ring[i].X + 0, ring[i].Y + 0}, Point{ring[id.To].X + 0, ring[id.To].Y + 0}
		switch order(from, to) {
		case -1:
			strokes = append(strokes, stroke{from, to, 1, id})
		case 1:
			strokes = append(strokes, stroke{to, from, -1, id})
		}
	}
	return strokes
}

func reverse(strokes []stroke) {
	for i := range strokes {
		strokes[i].enters *= -1
	}
}

// clockwise reports whether the first ground that a sweep meets is on the right
// of the strokes. Unlike the sign of their area, that is exact for any sliver.
func clockwise(strokes []stroke) bool {
	s := sweep{}
	s.run(strokes)
	return s.flaw != nil && s.inverted && !s.entered
}
