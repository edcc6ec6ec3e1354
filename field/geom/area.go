package geom

import "slices"

// Polygon is a convex outline, counter-clockwise, without a closing vertex.
type Polygon []Point

// Area is the ground to be watched, as convex pieces that do not overlap.
// Concave sites and holes are therefore no special case.
type Area []Polygon

// Rectangle returns the area from (0, 0) to (width, height).
func Rectangle(width, height Metres) Area {
	return Area{{{0, 0}, {width, 0}, {width, height}, {0, height}}}
}

// Hull returns the convex hull of points. It reports false if that encloses no
// ground: fewer than three distinct points, or all within a micrometre of a line.
func Hull(points []Point) (Area, bool) {
	sorted := slices.Compact(slices.SortedFunc(slices.Values(points), comparePoints))
	if len(sorted) < 3 {
		return nil, false
	}
	lower := leftTurns(sorted)
	slices.Reverse(sorted)
	hull := Area{append(lower, leftTurns(sorted)...)}

	low, high := hull.Bounds()
	if hull.Size() <= SquareMetres(high.Sub(low).Norm()*Margin) {
		return nil, false
	}
	return hull, true
}

// leftTurns returns one half of Andrew's monotone chain, without its last point.
func leftTurns(sorted []Point) Polygon {
	var chain Polygon
	for _, p := range sorted {
		for n := len(chain); n >= 2 && chain[n-1].Sub(chain[n-2]).Cross(p.Sub(chain[n-2])) <= 0; n-- {
			chain = chain[:n-1]
		}
		chain = append(chain, p)
	}
	return chain[:len(chain)-1]
}

// Size returns the area's total size.
func (a Area) Size() SquareMetres {
	var twice float64
	for _, piece := range a {
		for i := 2; i < len(piece); i++ {
			twice += piece[i-1].Sub(piece[0]).Cross(piece[i].Sub(piece[0]))
		}
	}
	return SquareMetres(twice / 2)
}

// Bounds returns the lower left and upper right corners of the area's bounding box.
func (a Area) Bounds() (low, high Point) {
	for i, piece := range a {
		for j, p := range piece {
			if i == 0 && j == 0 {
				low, high = p, p
			}
			low = Point{min(low.X, p.X), min(low.Y, p.Y)}
			high = Point{max(high.X, p.X), max(high.Y, p.Y)}
		}
	}
	return low, high
}

// Contains reports whether p lies in the area or on its border.
func (a Area) Contains(p Point) bool {
	return slices.ContainsFunc(a, func(piece Polygon) bool {
		for i, from := range piece {
			edge := piece[(i+1)%len(piece)].Sub(from)
			if edge.Cross(p.Sub(from)) < -float64(edge.Norm()*Margin) {
				return false
			}
		}
		return true
	})
}

// Margin is added to every radius that is reduced to what its node needs. After
// SARA has converged most cell vertices lie on three circles at once, and the
// margin keeps rounding from opening a hole there.
const Margin Metres = 1e-6
