package geom

import (
	"slices"
	"sort"
)

// A sweep passes over strokes from left to right. It finds where they cross
// (Shamos and Hoey, 1976) and triangulates the ground between them (Hertel and
// Mehlhorn, 1983).
type sweep struct {
	bands     []band // those that the sweep line meets, from the lowest up
	triangles Area

	flaw     *Flaw
	inverted bool // the flaw is ground that is left without having been entered
	entered  bool // some ground has been met
}

// A band is the space from one line up to the next.
type band struct {
	floor    []stroke // all on one line
	from, to Point    // the part of that line which is still ahead
	ground   bool
	// front is, on ground, the edge of what has been triangulated: a chain from
	// the floor to the ceiling that bulges to the right.
	front []Point
}

// mostCoincident bounds the strokes on one line, and with it the work at a vertex.
const mostCoincident = 16

// triangulate returns the ground left of the strokes, or a flaw of that kind.
func triangulate(strokes []stroke, kind FlawKind) (Area, *Flaw) {
	var s sweep
	if s.run(strokes); s.flaw != nil {
		s.flaw.Kind = kind
		return nil, s.flaw
	}
	return s.triangles, nil
}

// run sorts the strokes, and sweeps them up to the first flaw.
func (s *sweep) run(strokes []stroke) {
	slices.SortStableFunc(strokes, func(a, b stroke) int { return order(a.left, b.left) })
	stops := make([]Point, 0, 2*len(strokes))
	for _, k := range strokes {
		stops = append(stops, k.left, k.right)
	}
	slices.SortFunc(stops, order)
	for _, p := range slices.Compact(stops) {
		n := 0
		for n < len(strokes) && strokes[n].left == p {
			n++
		}
		if s.stop(p, strokes[:n]); s.flaw != nil {
			return
		}
		strokes = strokes[n:]
	}
}

// stop replaces the bands whose floors reach p with those whose floors leave it.
func (s *sweep) stop(p Point, starting []stroke) {
	first := sort.Search(len(s.bands), func(i int) bool { return side(s.bands[i].from, s.bands[i].to, p) <= 0 })
	end, leaving := first, slices.Clone(starting)
	for ; end < len(s.bands) && side(s.bands[end].from, s.bands[end].to, p) == 0; end++ {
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

// fan returns a band for each direction in which strokes leave p.
func (s *sweep) fan(p Point, leaving []stroke, under *band) (fresh []band) {
	slices.SortStableFunc(leaving, func(a, b stroke) int { return side(p, b.right, a.right) })
	for len(leaving) > 0 {
		b, depth, n := band{from: p, to: leaving[0].right, front: []Point{p}}, 0, 0
		if under.ground {
			depth = 1
		}
		for ; n < len(leaving) && side(p, b.to, leaving[n].right) == 0; n++ {
			if depth += leaving[n].enters; order(leaving[n].right, b.to) > 0 {
				b.to = leaving[n].right
			}
		}
		b.floor, b.ground, leaving = leaving[:n], depth == 1, leaving[n:]
		if depth < 0 || depth > 1 || n > mostCoincident {
			s.blame(p, depth, slices.Concat(b.floor, under.floor))
			return nil
		}
		s.entered = s.entered || b.ground
		fresh, under = append(fresh, b), &b
	}
	return fresh
}

// blame records the first two suspects that lead to a wrong depth.
func (s *sweep) blame(p Point, depth int, suspects []stroke) {
	s.inverted = depth < 0
	s.flaw = &Flaw{Edge: suspects[0].edge, Other: suspects[0].edge, At: p}
	suspects = slices.DeleteFunc(suspects, func(k stroke) bool { return k.enters < 0 != s.inverted })
	if len(suspects) > 0 {
		s.flaw.Edge, s.flaw.Other = suspects[0].edge, suspects[min(1, len(suspects)-1)].edge
	}
}

// advance triangulates all that p can see. It returns the fronts that end at p
// from below and start at p upwards, each nil where there is no ground.
func (s *sweep) advance(p Point, under *band, reaching []band) (lower, upper []Point) {
	if len(reaching) == 0 {
		if !under.ground {
			return nil, nil
		}
		// The band forks. Its front's rightmost point is always in sight.
		tip := slices.Index(under.front, slices.MaxFunc(under.front, order))
		return s.growUp(slices.Clone(under.front[:tip+1]), p), s.growDown(under.front[tip:], p)
	}
	if under.ground {
		lower = s.growUp(under.front, p)
	}
	for _, b := range reaching {
		if upper = nil; b.ground {
			upper = s.growDown(b.front, p)
		}
	}
	return lower, upper
}

// growUp makes p the top of a front.
func (s *sweep) growUp(front []Point, p Point) []Point {
	for n := len(front); n > 1 && side(front[n-2], front[n-1], p) < 0; n-- {
		s.triangles = append(s.triangles, Polygon{front[n-1], front[n-2], p})
		front = front[:n-1]
	}
	return append(front, p)
}

// growDown makes p the bottom of a front.
func (s *sweep) growDown(front []Point, p Point) []Point {
	for ; len(front) > 1 && side(front[0], front[1], p) < 0; front = front[1:] {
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
	if side(a.from, a.to, b.from)*side(a.from, a.to, b.to) >= 0 || side(b.from, b.to, a.from)*side(b.from, b.to, a.to) >= 0 {
		return
	}
	along, across := a.to.Sub(a.from), b.to.Sub(b.from)
	share := Metres(b.from.Sub(a.from).cross(across) / along.cross(across))
	if !(share >= 0 && share <= 1) { // they are all but parallel
		share = 0.5
	}
	s.flaw = &Flaw{Edge: a.longest(), Other: b.longest(), Crossing: true, At: Point{a.from.X + along.X*share, a.from.Y + along.Y*share}}
}

func (b *band) longest() Edge {
	return b.floor[slices.IndexFunc(b.floor, func(k stroke) bool { return k.right == b.to })].edge
}
