// Package walk draws the walks of virtual intruders. A walk depends only on the seed, the
// ground and the intruder's number, so any part of a run can be drawn again.
//
// An intruder appears anywhere, goes straight ahead, and turns at a wall or the area's border
// as light does at a mirror. That needs no map of the rooms, and keeps every spot equally likely.
package walk

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"saraband/field/energy"
	"saraband/field/geom"
)

// MetresPerSecond is a speed.
type MetresPerSecond float64

// Intruders says how many intruders come and how they walk. With PerDay at zero none come.
type Intruders struct {
	PerDay float64
	Speed  MetresPerSecond
	Stay   time.Duration // from entering to leaving
}

// A Walk is one intruder's way. Each leg starts where and when the one before it ends.
type Walk struct {
	Intruder      int // from 1, in the order of entering
	Entered, Left time.Duration
	Legs          []Leg
}

const (
	// maxTurns bounds the work for a walk in a narrow place. The intruder then stands still.
	maxTurns = 1000
	// clearance is how far before a wall an intruder turns, in metres, so that rounding cannot take it through.
	clearance = 1e-3
)

// Ground is where a run's intruders walk.
type Ground struct {
	intruders Intruders
	seed      int64
	barriers  geom.Walls // the walls and the area's border
	triangles geom.Area
	sizes     []geom.SquareMetres // of the triangles up to and including each
}

// NewGround needs an area that is not empty, and intruders whose settings are all above zero.
func NewGround(intruders Intruders, seed int64, area geom.Area, walls geom.Walls) *Ground {
	g := &Ground{intruders: intruders, seed: seed, barriers: slices.Clone(walls)}
	for _, ring := range slices.Concat(area.Shapes()...) {
		for i, corner := range ring {
			g.barriers = append(g.barriers, geom.Wall{From: corner, To: ring[(i+1)%len(ring)]})
		}
	}
	var size geom.SquareMetres
	for _, piece := range area {
		for i := 2; i < len(piece); i++ {
			triangle := geom.Polygon{piece[0], piece[i-1], piece[i]}
			size += geom.Area{triangle}.Size()
			g.triangles, g.sizes = append(g.triangles, triangle), append(g.sizes, size)
		}
	}
	return g
}

// During yields the walks that are under way at some time between two field times.
func (g *Ground) During(from, to time.Duration) iter.Seq[Walk] {
	// Each intruder enters at some moment of a slot of its own.
	slot := float64(energy.Day) / g.intruders.PerDay
	return func(yield func(Walk) bool) {
		for n := max(int(float64(from-g.intruders.Stay)/slot), 1); ; n++ {
			random := rand.New(rand.NewPCG(uint64(g.seed), uint64(n)*0x9e3779b97f4a7c15))
			entered := time.Duration(min((float64(n-1)+random.Float64())*slot, math.MaxInt64/2)).Truncate(time.Millisecond)
			if entered >= to {
				return
			}
			if left := entered + g.intruders.Stay; left > from && !yield(Walk{n, entered, left, g.legs(random, entered, left)}) {
				return
			}
		}
	}
}

func (g *Ground) legs(random *rand.Rand, now, left time.Duration) (legs []Leg) {
	at, speed := g.anywhere(random), float64(g.intruders.Speed)
	sin, cos := math.Sincos(2 * math.Pi * random.Float64())
	heading := geom.Point{X: geom.Metres(cos), Y: geom.Metres(sin)}
	for range maxTurns {
		free, along := g.ahead(at, heading)
		free = max(free-clearance, 0)
		if rest := speed * (left - now).Seconds(); rest <= free {
			return append(legs, Leg{at, step(at, heading, rest), now, left})
		}
		if takes := time.Duration(free / speed * float64(time.Second)); takes > 0 {
			next := step(at, heading, free)
			legs = append(legs, Leg{at, next, now, now + takes})
			at, now = next, now+takes
		}
		heading = step(geom.Point{}.Sub(heading), along, 2*heading.Dot(along)/along.Dot(along))
	}
	return append(legs, Leg{at, at, now, left})
}

// anywhere draws a point evenly from the area.
func (g *Ground) anywhere(random *rand.Rand) geom.Point {
	i, _ := slices.BinarySearch(g.sizes, g.sizes[len(g.sizes)-1]*geom.SquareMetres(random.Float64()))
	t, u, v := g.triangles[i], random.Float64(), random.Float64()
	if u+v > 1 {
		u, v = 1-u, 1-v
	}
	return step(step(t[0], t[1].Sub(t[0]), u), t[2].Sub(t[0]), v)
}

// ahead returns the distance to the first barrier in a direction, and the way that it runs.
// Barriers are lengthened a little, so that nobody slips through a joint.
func (g *Ground) ahead(at, heading geom.Point) (free float64, along geom.Point) {
	free = math.Inf(1)
	for _, w := range g.barriers {
		start, edge := w.From.Sub(at), w.To.Sub(w.From)
		skew := heading.Cross(edge)
		if distance := start.Cross(edge) / skew; distance >= 0 && distance < free {
			if t, extra := start.Cross(heading)/skew, float64(geom.Margin/edge.Norm()); t >= -extra && t <= 1+extra {
				free, along = distance, edge
			}
		}
	}
	return free, along
}
