package geomtest

import (
	"cmp"
	"math"
	"slices"

	"saraband/field/geom"
)

// Ground is an area with its walls. Its methods take each sensor at the radius of its disk.
type Ground struct {
	Area  geom.Area
	Walls geom.Walls
}

// Covered returns the share of the area that lies in some footprint.
func (g Ground) Covered(sensors []geom.Sensor) float64 {
	return float64(g.Lost(sensors, nil) / g.Area.Size())
}

// LostByShrinking returns the ground that is uncovered if sensor i alone shrinks to a radius.
func (g Ground) LostByShrinking(sensors []geom.Sensor, i int, radius geom.Metres) geom.SquareMetres {
	after := slices.Clone(sensors)
	after[i].Radius = radius
	return g.Lost(sensors[i:i+1], after)
}

// A lookout is a sensor at the origin, with the walls in its reach.
type lookout struct {
	radius  float64
	beams   []geom.Beam
	walls   geom.Walls
	mounted []float64 // the compass bearings of the walls that it is on
}

func newLookout(s geom.Sensor, walls geom.Walls) lookout {
	l := lookout{radius: float64(s.Radius - s.PositionError), beams: s.Beams.List()}
	for _, w := range walls {
		a, b := w.From.Sub(s.Centre), w.To.Sub(s.Centre)
		if a.Norm()+b.Norm()-a.Sub(b).Norm() > 1e-11 && min(a.Norm(), b.Norm()) > 1e-6 {
			l.walls = append(l.walls, geom.Wall{From: a, To: b})
			continue
		}
		for _, end := range [...]geom.Point{a, b} {
			if end.Norm() > 1e-6 {
				l.mounted = append(l.mounted, bearing(end))
			}
		}
	}
	return l
}

func bearing(p geom.Point) float64 { return math.Atan2(float64(p.X), float64(p.Y)) * 180 / math.Pi }

// clockwise returns the turn from one bearing to another, from 0° to 360°.
func clockwise(from, to float64) float64 { return math.Mod(to-from+1080, 360) }

// senses decides for one point, straight from the definition of a footprint.
func (l lookout) senses(p geom.Point) bool {
	inBeam := func(b geom.Beam) bool { return clockwise(float64(b.Heading-b.Width/2), bearing(p)) <= float64(b.Width) }
	if float64(p.Norm()) >= l.radius || len(l.beams) > 0 && !slices.ContainsFunc(l.beams, inBeam) {
		return false
	}
	// Turning from its heading to the point, one way or the other, must pass no wall that it is on.
	left, right := true, true
	for _, wall := range l.mounted {
		if len(l.beams) > 0 {
			heading := float64(l.beams[0].Heading)
			passed := clockwise(heading, wall) < clockwise(heading, bearing(p))
			left, right = left && passed, right && !passed
		}
	}
	isLeft := func(a, b, c geom.Point) bool { return (b.X-a.X)*(c.Y-a.Y) > (b.Y-a.Y)*(c.X-a.X) }
	return (left || right) && !slices.ContainsFunc(l.walls, func(w geom.Wall) bool {
		return isLeft(w.From, w.To, p) != isLeft(w.From, w.To, geom.Point{}) && isLeft(geom.Point{}, p, w.From) != isLeft(geom.Point{}, p, w.To)
	})
}

// candidates returns every curve that could bound the footprint.
func (l lookout) candidates() (curves []outline, cuts []float64) {
	curves = appendCircle(nil, geom.Point{}, geom.Metres(l.radius), 0)
	segment := func(a, b geom.Point) {
		curves, cuts = appendEdge(curves, a, b), append(cuts, float64(a.X), float64(b.X))
	}
	ray := func(degrees float64) {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		segment(geom.Point{}, geom.Point{X: geom.Metres(2 * l.radius * sin), Y: geom.Metres(2 * l.radius * cos)})
	}
	for _, b := range l.beams {
		ray(float64(b.Heading - b.Width/2))
		ray(float64(b.Heading + b.Width/2))
	}
	for _, wall := range l.mounted {
		ray(wall)
	}
	for _, w := range l.walls {
		segment(w.From, w.To)
		for _, end := range [...]geom.Point{w.From, w.To} {
			if float64(end.Norm()) < l.radius {
				ray(bearing(end))
			}
		}
	}
	cuts = slices.DeleteFunc(append(cuts, cutsOf(curves)...), func(x float64) bool { return math.Abs(x) > l.radius })
	slices.Sort(cuts)
	return curves, slices.Compact(cuts)
}

// appendFootprint appends the border of a footprint. It builds no view: in each slab between
// the candidates' crossings it tests one point of each gap, and keeps the curves where that changes.
func appendFootprint(all []outline, s geom.Sensor, walls geom.Walls, origin geom.Point, set int) []outline {
	at := s.Centre.Sub(origin)
	if s.Radius <= s.PositionError || len(walls) == 0 && s.Beams == (geom.Beams{}) {
		return appendCircle(all, at, max(s.Radius-s.PositionError, 0), set)
	}
	l := newLookout(s, walls)
	curves, cuts := l.candidates()
	first, latest := len(all), make([]int, len(curves)) // each curve's last piece in all, plus one
	var stack []int
	for k := 1; k < len(cuts); k++ {
		a, b := cuts[k-1], cuts[k]
		x := a + 0.4137*(b-a) // not the middle, where a tangent may touch
		stack = stack[:0]
		for i, o := range curves {
			if o.from <= a && b <= o.to {
				stack = append(stack, i)
			}
		}
		slices.SortFunc(stack, func(i, j int) int { return cmp.Compare(curves[i].height(x), curves[j].height(x)) })
		below := false
		for n, i := range stack {
			above := n+1 < len(stack) && l.senses(geom.Point{X: geom.Metres(x), Y: geom.Metres(curves[i].height(x)+curves[stack[n+1]].height(x)) / 2})
			if above == below {
				continue
			}
			o := curves[i]
			o.from, o.to, o.set, o.enters, below = a, b, set, map[bool]int{true: 1, false: -1}[above], above
			if last := latest[i] - 1; last >= 0 && all[last].to == a && all[last].enters == o.enters {
				all[last].to = b
			} else {
				all = append(all, o)
				latest[i] = len(all)
			}
		}
	}
	for i := first; i < len(all); i++ {
		o := &all[i]
		o.from, o.to, o.x, o.y = o.from+float64(at.X), o.to+float64(at.X), o.x+float64(at.X), o.y+float64(at.Y)
	}
	return all
}
