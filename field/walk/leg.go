package walk

import (
	"cmp"
	"math"
	"slices"
	"time"

	"saraband/field/geom"
)

// A Leg is a straight part of a walk, at an even speed. Its times are field times.
type Leg struct {
	From  geom.Point    `json:"from"`
	To    geom.Point    `json:"to"`
	Start time.Duration `json:"start_ns"`
	End   time.Duration `json:"end_ns"`
}

func (l Leg) along() geom.Point { return l.To.Sub(l.From) }

// part returns the leg between two fractions of its length.
func (l Leg) part(from, to float64) Leg {
	when := func(t float64) time.Duration { return l.Start + time.Duration(math.Round(t*float64(l.End-l.Start))) }
	return Leg{step(l.From, l.along(), from), step(l.From, l.along(), to), when(from), when(to)}
}

// During returns the part of the leg between two times, if there is one.
func (l Leg) During(from, to time.Duration) (Leg, bool) {
	from, to = max(from, l.Start), min(to, l.End)
	if from >= to {
		return Leg{}, false
	}
	length := float64(l.End - l.Start)
	return l.part(float64(from-l.Start)/length, float64(to-l.Start)/length), true
}

// Within returns the part of the leg within a distance of the origin, if there is one.
func (l Leg) Within(radius geom.Metres) (Leg, bool) {
	along := l.along()
	square := along.Dot(along)
	if square == 0 {
		return l, l.From.Norm() < radius
	}
	nearest, aside := -l.From.Dot(along)/square, l.From.Cross(along)
	half := math.Sqrt(float64(radius*radius)*square-aside*aside) / square // NaN if the line misses the disk
	from, to := max(nearest-half, 0), min(nearest+half, 1)
	if from < to {
		return l.part(from, to), true
	}
	return Leg{}, false
}

// inside returns the part of the leg in a convex polygon, if there is one.
func (l Leg) inside(piece geom.Polygon) (Leg, bool) {
	from, to := 0.0, 1.0
	for i, corner := range piece {
		edge := piece[(i+1)%len(piece)].Sub(corner)
		first, last := edge.Cross(l.From.Sub(corner)), edge.Cross(l.To.Sub(corner))
		switch {
		case first < 0 && last < 0:
			return Leg{}, false
		case first < 0:
			from = max(from, first/(first-last))
		case last < 0:
			to = min(to, first/(first-last))
		}
	}
	return l.part(from, to), from < to
}

// Seen returns the parts of the legs that are in a sensor's view and within its disk. They
// are relative to the sensor, and in the order of time.
func Seen(legs []Leg, disk geom.Disk, view geom.View) (seen []Leg) {
	for _, l := range legs {
		l.From, l.To = l.From.Sub(disk.Centre), l.To.Sub(disk.Centre)
		l, near := l.Within(disk.Radius)
		if near && !view.Limited {
			seen = append(seen, l)
		}
		for i := 0; near && i < len(view.Pieces); i++ {
			if part, ok := l.inside(view.Pieces[i]); ok {
				seen = append(seen, part)
			}
		}
	}
	slices.SortStableFunc(seen, func(a, b Leg) int { return cmp.Compare(a.Start, b.Start) })
	return seen
}

// step returns from + times * by.
func step(from, by geom.Point, times float64) geom.Point {
	return geom.Point{X: from.X + by.X*geom.Metres(times), Y: from.Y + by.Y*geom.Metres(times)}
}
