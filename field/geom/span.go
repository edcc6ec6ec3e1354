package geom

import (
	"math"
	"slices"
)

const (
	turn = 2 * math.Pi

	// sameAngle, in radians, is the difference below which two directions are one. It keeps
	// rounding from opening a crack where walls touch or beams abut.
	sameAngle = 1e-9
)

// A span is a range of directions, in radians counter-clockwise from +x.
type span struct{ from, width float64 }

func (s span) middle() float64 { return s.from + s.width/2 }

// offset returns how far an angle lies after the span's start, from 0 up to a turn.
func (s span) offset(angle float64) float64 {
	return angle - s.from - turn*math.Floor((angle-s.from)/turn)
}

func (s span) holds(angle float64) bool { return s.offset(angle) <= s.width }

func anyHolds(spans []span, angle float64) bool {
	return slices.ContainsFunc(spans, func(s span) bool { return s.holds(angle) })
}

// divide cuts the span at the given angles, and returns the parts in order.
func (s span) divide(angles []float64) (parts []span) {
	offsets := make([]float64, len(angles))
	for i, angle := range angles {
		offsets[i] = s.offset(angle)
	}
	slices.Sort(offsets)
	start := 0.0
	for _, offset := range offsets {
		if offset-start > sameAngle && s.width-offset > sameAngle {
			parts, start = append(parts, span{s.from + start, offset - start}), offset
		}
	}
	return append(parts, span{s.from + start, s.width - start})
}

// direction returns the unit vector at an angle.
func direction(angle float64) Point {
	sin, cos := math.Sincos(angle)
	return Point{Metres(cos), Metres(sin)}
}

func (p Point) angle() float64 { return math.Atan2(float64(p.Y), float64(p.X)) }
