package geom

import "slices"

// A Ring is a closed polyline. It may wind either way, repeat its vertices, and end
// with its first vertex or not.
type Ring []Point

// A Shape is a polygon with holes, as in GeoJSON: its outline, and then any holes.
type Shape []Ring

// Edge names a side of a ring by indices from 0.
type Edge struct{ Shape, Ring, From, To int }

// FlawKind says why shapes are not a valid area.
type FlawKind int

// The kinds of flaw. Each says what the Edge and Other of its [Flaw] refer to.
const (
	NoGround      FlawKind = iota // Edge's ring encloses nothing
	SelfCrossing                  // both belong to one ring
	HolesOverlap                  // they belong to two holes of one shape
	HoleOutside                   // Edge belongs to a hole; if they cross, Other belongs to its outline
	ShapesOverlap                 // they belong to two shapes
)

// A Flaw is a place at which shapes fail to describe an area.
type Flaw struct {
	Kind        FlawKind
	Edge, Other Edge
	// Crossing says that the two edges cross at At. Otherwise At is a vertex on
	// Edge, beside ground that is enclosed twice, or a hole that is in no outline.
	Crossing bool
	At       Point
}

// Decompose splits shapes into convex pieces, or returns their first flaw. Rings
// may touch and share edges, but not cross. All coordinates must be finite.
//
// Every corner of the result is one of the vertices given, and every decision
// is exact, so no ground is gained or lost. The result depends only on the
// ground, not on how it was drawn: decomposing its [Area.Shapes] gives it again.
func Decompose(shapes []Shape) (Area, *Flaw) {
	var all []segment
	for i, shape := range shapes {
		segments, flaw := shapeSegments(i, shape)
		if flaw != nil {
			return nil, flaw
		}
		all = append(all, segments...)
	}
	drawn, flaw := triangulate(all, ShapesOverlap)
	if flaw != nil {
		return nil, flaw
	}

	// Triangulate again from the border alone, without shared edges and collinear vertices.
	all = all[:0]
	for _, ring := range slices.Concat(drawn.Shapes()...) {
		all = append(all, ringSegments(ring, Edge{})...)
	}
	triangles, flaw := triangulate(all, ShapesOverlap)
	if flaw != nil {
		return nil, flaw
	}
	m := newMesh(triangles)
	m.makeDelaunay()
	m.merge()
	return m.pieces(), nil
}

// shapeSegments validates one shape, and returns its edges with the interior on their left.
func shapeSegments(index int, shape Shape) ([]segment, *Flaw) {
	var outline, holes []segment
	for i, ring := range shape {
		id := Edge{Shape: index, Ring: i}
		segments := ringSegments(ring, id)
		if clockwise(segments) {
			reverse(segments)
		}
		switch ground, flaw := triangulate(segments, SelfCrossing); {
		case flaw != nil:
			return nil, flaw
		case len(ground) == 0:
			return nil, &Flaw{Kind: NoGround, Edge: id, Other: id}
		case i == 0:
			outline = segments
		default:
			holes = append(holes, segments...)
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

// segment is an edge with its ends sorted by [comparePoints].
type segment struct {
	left, right Point
	enters      int // crossing it upwards enters (+1) or leaves (-1) the ground
	edge        Edge
}

// ringSegments returns the segments of a ring that has its ground on the left.
func ringSegments(ring Ring, id Edge) (segments []segment) {
	for i := range ring {
		id.From, id.To = i, (i+1)%len(ring)
		// Adding zero turns -0 into 0.
		from, to := Point{ring[i].X + 0, ring[i].Y + 0}, Point{ring[id.To].X + 0, ring[id.To].Y + 0}
		switch comparePoints(from, to) {
		case -1:
			segments = append(segments, segment{from, to, 1, id})
		case 1:
			segments = append(segments, segment{to, from, -1, id})
		}
	}
	return segments
}

func reverse(segments []segment) {
	for i := range segments {
		segments[i].enters *= -1
	}
}

// clockwise reports whether the first ground that a sweep meets is on the right
// of the segments. Unlike the sign of their area, that is exact for any sliver.
func clockwise(segments []segment) bool {
	var s sweep
	s.run(segments)
	return s.flaw != nil && s.inverted && !s.entered
}
