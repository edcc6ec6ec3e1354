package geom

import (
	"cmp"
	"slices"
)

// A mesh is the half-edge structure of an area's pieces, linked by index. A seam
// is an edge that two pieces share.
type mesh []halfEdge

type halfEdge struct {
	from       Point
	prev, next int // around its piece
	twin       int // the same seam in the adjacent piece, or border
	removed    bool
}

// border is the twin of an edge that no other piece shares.
const border = -1

func newMesh(area Area) mesh {
	var m mesh
	sides := map[[2]Point]int{}
	for _, piece := range area {
		first, n := len(m), len(piece)
		for i, from := range piece {
			to := piece[(i+1)%n]
			e := halfEdge{from: from, prev: first + (i+n-1)%n, next: first + (i+1)%n, twin: border}
			if twin, ok := sides[[2]Point{to, from}]; ok && m[twin].twin == border {
				e.twin, m[twin].twin = twin, len(m)
			}
			sides[[2]Point{from, to}] = len(m)
			m = append(m, e)
		}
	}
	return m
}

func (m mesh) to(e int) Point { return m[m[e].next].from }

func (m mesh) link(e, next int) { m[e].next, m[next].prev = next, e }

// seams returns one half-edge of each seam.
func (m mesh) seams() (seams []int) {
	for e := range m {
		if m[e].twin > e {
			seams = append(seams, e)
		}
	}
	return seams
}

// makeDelaunay flips seams until the triangulation is Delaunay, which has the
// fewest slivers.
func (m mesh) makeDelaunay() {
	for todo := m.seams(); len(todo) > 0; {
		e := todo[0]
		todo = todo[1:]
		twin := m[e].twin
		if twin == border {
			continue
		}
		bc, ca, ad, db := m[e].next, m[e].prev, m[twin].next, m[twin].prev
		c, d := m[ca].from, m[db].from
		if !wellInCircle(m[e].from, m[twin].from, c, d) {
			continue
		}
		m[e].from, m[twin].from = d, c
		for _, t := range [...][3]int{{e, ca, ad}, {twin, db, bc}} {
			m.link(t[0], t[1])
			m.link(t[1], t[2])
			m.link(t[2], t[0])
		}
		todo = append(todo, bc, ca, ad, db)
	}
}

// merge removes each seam that convexity does not need, the longest first. That
// leaves at most two at each reflex corner.
func (m mesh) merge() {
	length2 := func(e int) float64 { return m.to(e).Sub(m[e].from).unfusedNorm2() }
	convexWithout := func(e int) bool { return orientation(m[m[e].prev].from, m[e].from, m.to(m[m[e].twin].next)) >= 0 }
	seams := m.seams()
	slices.SortStableFunc(seams, func(a, b int) int { return cmp.Compare(length2(b), length2(a)) })
	for _, e := range seams {
		if twin := m[e].twin; convexWithout(e) && convexWithout(twin) {
			m.link(m[e].prev, m[twin].next)
			m.link(m[twin].prev, m[e].next)
			m[e].removed, m[twin].removed = true, true
		}
	}
}

// pieces returns the mesh's polygons, and marks all of its edges as removed.
func (m mesh) pieces() (area Area) {
	for first := range m {
		var piece Polygon
		for e := first; !m[e].removed; e = m[e].next {
			piece, m[e].removed = append(piece, m[e].from), true
		}
		if piece != nil {
			area = append(area, fromLeftmost(piece))
		}
	}
	return area
}

func fromLeftmost(points []Point) []Point {
	i := slices.Index(points, slices.MinFunc(points, comparePoints))
	return slices.Concat(points[i:], points[:i])
}

// Shapes returns the area's border without its seams: outlines counter-clockwise
// and holes clockwise, with no closing vertex. A seam is a side that two pieces
// share from end to end, as in every area from [Decompose].
func (a Area) Shapes() (shapes []Shape) {
	m := newMesh(a)
	seen := make([]bool, len(m))
	for first := range m {
		// Flood-fill one connected component.
		var shape Shape
		for todo := []int{first}; len(todo) > 0; todo = todo[1:] {
			e := todo[0]
			if e == border || seen[e] {
				continue
			}
			seen[e], todo = true, append(todo, m[e].next, m[e].twin)
			if m[e].twin == border && !m[e].removed {
				shape = append(shape, m.ring(e))
			}
		}
		if shape != nil {
			// The outline reaches farther left than any hole.
			slices.SortFunc(shape, func(a, b Ring) int { return slices.CompareFunc(a, b, comparePoints) })
			shapes = append(shapes, shape)
		}
	}
	slices.SortFunc(shapes, func(a, b Shape) int { return slices.CompareFunc(a[0], b[0], comparePoints) })
	return shapes
}

// ring removes the border loop that contains e, and returns its corners.
func (m mesh) ring(e int) (ring Ring) {
	for !m[e].removed {
		next := m[e].next
		for m[next].twin != border {
			next = m[m[next].twin].next
		}
		if orientation(m[e].from, m[next].from, m.to(next)) != 0 {
			ring = append(ring, m[next].from)
		}
		m[e].removed, e = true, next
	}
	return fromLeftmost(ring)
}
