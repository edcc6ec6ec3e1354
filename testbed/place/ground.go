package place

import (
	"math"

	"saraband/field"
	"saraband/field/geom"
	"saraband/testbed/runfile"
)

// The grid has spotsPerRadius steps to a node's reach, unless that would give it too few spots or too many.
const (
	spotsPerRadius = 20
	minSpots       = 2_000
	maxSpots       = 2_000_000
)

// ground is a square grid of spots over the area, in rows from the south-west.
type ground struct {
	spec       *runfile.Spec
	low        geom.Point // the first spot
	step       geom.Metres
	cols, rows int
	inside     []bool
	spots      []int32 // those inside the area
}

// newGround lays a grid that is fine enough for nodes of the given reach.
func newGround(spec *runfile.Spec, reach geom.Metres) *ground {
	low, high := spec.Area.Bounds()
	width, height := float64(high.X-low.X), float64(high.Y-low.Y)
	step := min(float64(reach)/spotsPerRadius, math.Sqrt(float64(spec.Area.Size())/minSpots))
	step = max(step, math.Sqrt(width*height/maxSpots), max(width, height)/maxSpots)
	g := &ground{spec: spec, step: geom.Metres(step), cols: max(1, int(math.Round(width/step))), rows: max(1, int(math.Round(height/step)))}
	g.low = geom.Point{X: (low.X + high.X - geom.Metres(g.cols-1)*g.step) / 2, Y: (low.Y + high.Y - geom.Metres(g.rows-1)*g.step) / 2}
	g.inside = make([]bool, g.cols*g.rows)
	for _, piece := range spec.Area {
		g.scan(geom.Point{}, piece, geom.Metres(math.Inf(1)), func(row, from, to int) {
			for i := row*g.cols + from; i < row*g.cols+to; i++ {
				g.inside[i] = true
			}
		})
	}
	for i, inside := range g.inside {
		if inside {
			g.spots = append(g.spots, int32(i))
		}
	}
	return g
}

func (g *ground) point(spot int32) geom.Point {
	return geom.Point{X: g.low.X + geom.Metres(int(spot)%g.cols)*g.step, Y: g.low.Y + geom.Metres(int(spot)/g.cols)*g.step}
}

// scan visits the columns [from, to) of each row that lie within radius of origin, and
// in a convex piece relative to it unless that is nil. Pieces that abut share no spot.
func (g *ground) scan(origin geom.Point, piece geom.Polygon, radius geom.Metres, visit func(row, from, to int)) {
	index := func(offset geom.Metres, count int) int {
		return int(min(max(math.Ceil(float64(offset/g.step)), 0), float64(count)))
	}
	south, north := -radius, radius
	if piece != nil {
		low, high := geom.Area{piece}.Bounds()
		south, north = max(south, low.Y), min(north, high.Y)
	}
	shift := origin.Sub(g.low)
	for row, end := index(shift.Y+south, g.rows), index(shift.Y+north, g.rows); row < end; row++ {
		y := geom.Metres(row)*g.step - shift.Y
		east := geom.Metres(math.Sqrt(float64(max(radius*radius-y*y, 0))))
		west := -east
		for i, a := range piece {
			switch b := piece[(i+1)%len(piece)]; {
			case a.Y < b.Y:
				east = min(east, a.X+(y-a.Y)*(b.X-a.X)/(b.Y-a.Y))
			case a.Y > b.Y:
				west = max(west, b.X+(y-b.Y)*(a.X-b.X)/(a.Y-b.Y))
			}
		}
		visit(row, index(shift.X+west, g.cols), index(shift.X+east, g.cols))
	}
}

// view returns what one node sees.
func (g *ground) view(n *field.Node) geom.View {
	var near geom.Walls
	at, reach := n.Position, n.MaxRadius
	for _, w := range g.spec.Walls {
		if max(w.From.X, w.To.X) >= at.X-reach && min(w.From.X, w.To.X) <= at.X+reach &&
			max(w.From.Y, w.To.Y) >= at.Y-reach && min(w.From.Y, w.To.Y) <= at.Y+reach {
			near = append(near, w)
		}
	}
	if near == nil && n.Beams == (geom.Beams{}) {
		return geom.View{}
	}
	return near.Views(g.spec.Area, []geom.Sensor{n.Sensor()})[0]
}
