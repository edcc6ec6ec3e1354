// Package outline turns what a sensor sees into polygons for a map, which have no seams.
package outline

import (
	"math"
	"slices"

	"saraband/field/geom"
)

// Sides is how many sides stand for a full circle. They hold 99.8% of its area.
const Sides = 64

// Of joins the pieces of a limited view into counter-clockwise polygons, relative to the sensor:
// one if it sees all round, and else a fan for each run of directions in which it sees.
func Of(view geom.View) []geom.Polygon {
	fans := []geom.Polygon{}
	// The pieces come in order of direction, and each starts with the sensor's eye.
	for _, piece := range view.Pieces {
		if last := len(fans) - 1; last >= 0 && abut(fans[last], piece) {
			fans[last] = append(fans[last], piece[1:]...)
		} else {
			fans = append(fans, slices.Clone(piece))
		}
	}
	switch last := len(fans) - 1; {
	case last < 0 || !abut(fans[last], fans[0]):
	case last == 0:
		fans[0] = fans[0][1:]
	default:
		fans[0], fans = append(fans[last], fans[0][1:]...), fans[:last]
	}
	return fans
}

// abut reports whether a fan starts in the direction in which another ends.
func abut(before, after geom.Polygon) bool {
	const sameAngle = 1e-7 // radians
	return math.Abs(angle(before[len(before)-1].Sub(before[0]), after[1].Sub(after[0]))) < sameAngle
}

// angle returns the shorter turn from one direction to another, in radians counter-clockwise.
func angle(p, q geom.Point) float64 { return math.Atan2(p.Cross(q), p.Dot(q)) }

// Within returns the part of a polygon from [Of] that lies within a radius of the sensor.
// Its arcs have [Sides] sides to the full circle, or more.
func Within(fan geom.Polygon, radius geom.Metres) (part geom.Polygon) {
	// What lies outside the circle is drawn in to it, towards the sensor.
	arc := func(from, to geom.Point) {
		start, turn := angle(geom.Point{X: 1}, from), angle(from, to)
		steps := math.Ceil(math.Abs(turn)*Sides/(2*math.Pi) - 1e-6)
		for k := 0.0; k < steps; k++ {
			sin, cos := math.Sincos(start + turn*k/steps)
			part = append(part, geom.Point{X: radius * geom.Metres(cos), Y: radius * geom.Metres(sin)})
		}
	}
	for i, from := range fan {
		to := fan[(i+1)%len(fan)]
		enter, leave, ok := Chord(from, to, radius)
		if !ok {
			arc(from, to)
			continue
		}
		if from.Norm() > radius {
			arc(from, enter)
		}
		part = append(part, enter, leave)
		if to.Norm() > radius {
			arc(leave, to)
		}
	}
	return slices.CompactFunc(part, func(p, q geom.Point) bool { return p.Sub(q).Norm() < minLength })
}

// minLength is that of the shortest line that is worth drawing, in metres.
const minLength = 1e-3

// Chord returns the part of the segment from a to b that lies within radius of
// the origin, if that is long enough to draw.
func Chord(a, b geom.Point, radius geom.Metres) (from, to geom.Point, ok bool) {
	step := b.Sub(a)
	length := float64(step.Norm())
	if length == 0 {
		return a, b, false
	}
	nearest := -a.Dot(step) / length // how far along the line it passes the origin
	half := math.Sqrt(max(float64(radius*radius)-a.Dot(a)+nearest*nearest, 0))
	enter, leave := max(nearest-half, 0), min(nearest+half, length)
	at := func(along float64) geom.Point {
		share := geom.Metres(along / length)
		return geom.Point{X: a.X + share*step.X, Y: a.Y + share*step.Y}
	}
	return at(enter), at(leave), leave-enter >= minLength
}
