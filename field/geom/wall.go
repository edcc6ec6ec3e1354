package geom

import (
	"iter"
	"slices"
)

// A Wall is a straight line, with no thickness, that no sensor sees through.
type Wall struct {
	From Point `json:"from"`
	To   Point `json:"to"`
}

// Walls may touch, cross and repeat.
type Walls []Wall

// OnWall is the distance within which a node counts as mounted on a wall. It is more
// than rounding to millimetres can cause, and less than one whole millimetre.
const OnWall Metres = 0.0009

// Near yields the index of each disk with the walls that reach into it, relative to its
// centre. They come in no particular order, and a list is valid until the next iteration.
func (walls Walls) Near(disks []Disk) iter.Seq2[int, Walls] {
	return func(yield func(int, Walls) bool) {
		flat := make(Area, len(walls)) // a wall is filtered as a piece with two corners
		for i, w := range walls {
			flat[i] = Polygon{w.From, w.To}
		}
		var near Walls
		for i, vicinity := range flat.Vicinities(disks) {
			near = near[:0]
			for _, ends := range vicinity {
				w := Wall{ends[0], ends[1]}.relativeTo(disks[i].Centre)
				if w.From != w.To && w.nearest().Norm() < disks[i].Radius {
					near = append(near, w)
				}
			}
			if !yield(i, near) {
				return
			}
		}
	}
}

// Block reports whether a wall meets the straight line between two points.
func (walls Walls) Block(from, to Point) bool {
	return slices.ContainsFunc(walls, func(w Wall) bool {
		_, crosses := w.crossing(Wall{from, to})
		return crosses
	})
}

func (w Wall) relativeTo(origin Point) Wall { return Wall{w.From.Sub(origin), w.To.Sub(origin)} }

func (w Wall) along() Point { return w.To.Sub(w.From) }

// at returns the point at a fraction of the wall's length.
func (w Wall) at(t float64) Point { return w.From.add(w.along().scale(t)) }

// nearest returns the wall's point that is nearest to the origin.
func (w Wall) nearest() Point {
	along := w.along()
	return w.at(min(max(-float64(w.From.X*along.X+w.From.Y*along.Y)/along.unfusedNorm2(), 0), 1))
}

// crossing returns the point that two walls share, unless they are parallel.
func (w Wall) crossing(other Wall) (at Point, crosses bool) {
	between, skew := other.From.Sub(w.From), w.along().Cross(other.along())
	t, u := between.Cross(other.along())/skew, between.Cross(w.along())/skew
	return w.at(t), t >= 0 && t <= 1 && u >= 0 && u <= 1
}

// crossings yields each point at which two of the walls cross.
func (walls Walls) crossings(yield func(Point) bool) {
	for i, w := range walls {
		for _, other := range walls[:i] {
			if at, crosses := w.crossing(other); crosses && !yield(at) {
				return
			}
		}
	}
}

// distance returns how far a ray from the origin goes to the wall's line. It is negative
// or not finite if the ray never gets there.
func (w Wall) distance(ray Point) float64 { return w.From.Cross(w.along()) / ray.Cross(w.along()) }

// firstHit returns the index of the nearest wall on a ray from the origin, or -1.
func (walls Walls) firstHit(ray Point) (first int) {
	first, nearest := -1, 0.0
	for i, w := range walls {
		if (ray.Cross(w.From) > 0) == (ray.Cross(w.To) > 0) {
			continue
		}
		if d := w.distance(ray); d > 0 && (first < 0 || d < nearest) {
			first, nearest = i, d
		}
	}
	return first
}
