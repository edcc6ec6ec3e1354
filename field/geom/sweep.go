package geom

import (
	"slices"
	"sort"
)

// A sweep moves a line over segments from left to right. It finds where they cross
// (Shamos and Hoey, 1976) and triangulates the ground between them (Hertel and
// Mehlhorn, 1983).
type sweep struct {
	bands     []band // those that the sweep line meets, from the lowest up
	triangles Area

	flaw     *Flaw
	inverted bool // the flaw is a negative winding number
	entered  bool // some ground has been met
}

// A band is the space from one line up to the next.
type band struct {
	floor    []segment // all on one line
	from, to Point     // the part of that line which is still ahead
	ground   bool
	// front, in a band of ground, is the boundary of the triangulated part: a chain
	// from the floor to the ceiling that bulges to the right.
	front []Point
}

// maxCoincident limits the segments on one line, and so the work at a vertex.
const maxCoincident = 16

// triangulate returns the ground to the left of the segments, or a flaw of the given kind.
func triangulate(segments []segment, kind FlawKind) (Area, *Flaw) {
	var s sweep
	s.run(segments)
	if s.flaw != nil {
		s.flaw.Kind = kind
		return nil, s.flaw
	}
	return s.triangles, nil
}

// run sorts the segments, and sweeps them up to the first flaw.
func (s *sweep) run(segments []segment) {
	slices.SortStableFunc(segments, func(a, b segment) int { return comparePoints(a.left, b.left) })
	vertices := make([]Point, 0, 2*len(segments))
	for _, k := range segments {
		vertices = append(vertices, k.left, k.right)
	}
	slices.SortFunc(vertices, comparePoints)
	for _, p := range slices.Compact(vertices) {
		n := 0
		for n < len(segments) && segments[n].left == p {
			n++
		}
		s.visitVertex(p, segments[:n])
		if s.flaw != nil {
			return
		}
		segments = segments[n:]
	}
}

// visitVertex replaces the bands whose floors reach p with those whose floors leave it.
func (s *sweep) visitVertex(p Point, starting []segment) {
	first := sort.Search(len(s.bands), func(i int) bool { return orientation(s.bands[i].from, s.bands[i].to, p) <= 0 })
	end, leaving := first, slices.Clone(starting)
	for ; end < len(s.bands) && orientation(s.bands[end].from, s.bands[end].to, p) == 0; end++ {
		for _, k := range s.bands[end].floor {
			if k.right != p {
				leaving = append(leaving, k)
			}
		}
	}
	under := &band{}
	if first > 0 {
		under = &s.bands[first-1]
	}
	fresh := s.fan(p, leaving, under)
	if s.flaw != nil {
		return
	}

	lower, upper := s.advance(p, under, s.bands[first:end])
	if len(fresh) == 0 && under.ground {
		under.front = slices.Concat(lower, upper[1:])
	} else if len(fresh) > 0 {
		under.front, fresh[len(fresh)-1].front = lower, upper
	}
	s.bands = slices.Replace(s.bands, first, end, fresh...)
	s.checkCrossing(first)
	s.checkCrossing(first + len(fresh))
}

// fan returns a band for each direction in which segments leave p.
func (s *sweep) fan(p Point, leaving []segment, under *band) (fresh []band) {
	slices.SortStableFunc(leaving, func(a, b segment) int { return orientation(p, b.right, a.right) })
	for len(leaving) > 0 {
		b, depth, n := band{from: p, to: leaving[0].right, front: []Point{p}}, 0, 0
		if under.ground {
			depth = 1
		}
		for ; n < len(leaving) && orientation(p, b.to, leaving[n].right) == 0; n++ {
			depth += leaving[n].enters
			if comparePoints(leaving[n].right, b.to) > 0 {
				b.to = leaving[n].right
			}
		}
		b.floor, b.ground, leaving = leaving[:n], depth == 1, leaving[n:]
		if depth < 0 || depth > 1 || n > maxCoincident {
			s.recordFlaw(p, depth, slices.Concat(b.floor, under.floor))
			return nil
		}
		s.entered = s.entered || b.ground
		fresh, under = append(fresh, b), &b
	}
	return fresh
}

// recordFlaw records the first two candidates that cause a wrong winding number.
func (s *sweep) recordFlaw(p Point, depth int, candidates []segment) {
	s.inverted = depth < 0
	s.flaw = &Flaw{Edge: candidates[0].edge, Other: candidates[0].edge, At: p}
	candidates = slices.DeleteFunc(candidates, func(k segment) bool { return k.enters < 0 != s.inverted })
	if len(candidates) > 0 {
		s.flaw.Edge, s.flaw.Other = candidates[0].edge, candidates[min(1, len(candidates)-1)].edge
	}
}

// advance triangulates what is visible from p. It returns the fronts that end at p
// from below and start at p upwards, each nil where there is no ground.
func (s *sweep) advance(p Point, under *band, reaching []band) (lower, upper []Point) {
	if len(reaching) == 0 {
		if !under.ground {
			return nil, nil
		}
		// The band forks. Its front's rightmost point is always visible.
		tip := slices.Index(under.front, slices.MaxFunc(under.front, comparePoints))
		return s.growUp(slices.Clone(under.front[:tip+1]), p), s.growDown(under.front[tip:], p)
	}
	if under.ground {
		lower = s.growUp(under.front, p)
	}
	for _, b := range reaching {
		upper = nil
		if b.ground {
			upper = s.growDown(b.front, p)
		}
	}
	return lower, upper
}

// growUp makes p the top of a front.
func (s *sweep) growUp(front []Point, p Point) []Point {
	for n := len(front); n > 1 && orientation(front[n-2], front[n-1], p) < 0; n-- {
		s.triangles = append(s.triangles, Polygon{front[n-1], front[n-2], p})
		front = front[:n-1]
	}
	return append(front, p)
}

// growDown makes p the bottom of a front.
func (s *sweep) growDown(front []Point, p Point) []Point {
	for ; len(front) > 1 && orientation(front[0], front[1], p) < 0; front = front[1:] {
		s.triangles = append(s.triangles, Polygon{front[1], front[0], p})
	}
	return slices.Insert(front, 0, p)
}

// checkCrossing records a flaw if the floor of band i crosses the one below.
func (s *sweep) checkCrossing(i int) {
	if i == 0 || i == len(s.bands) {
		return
	}
	a, b := &s.bands[i-1], &s.bands[i]
	if orientation(a.from, a.to, b.from)*orientation(a.from, a.to, b.to) >= 0 || orientation(b.from, b.to, a.from)*orientation(b.from, b.to, a.to) >= 0 {
		return
	}
	along, across := a.to.Sub(a.from), b.to.Sub(b.from)
	share := Metres(b.from.Sub(a.from).Cross(across) / along.Cross(across))
	if !(share >= 0 && share <= 1) { // they are nearly parallel
		share = 0.5
	}
	s.flaw = &Flaw{Edge: a.longest(), Other: b.longest(), Crossing: true, At: Point{a.from.X + along.X*share, a.from.Y + along.Y*share}}
}

func (b *band) longest() Edge {
	return b.floor[slices.IndexFunc(b.floor, func(k segment) bool { return k.right == b.to })].edge
}
