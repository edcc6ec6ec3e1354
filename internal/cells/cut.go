package cells

import (
	"math"
	"math/bits"

	"saraband/field/geom"
)

// cut removes the points p with p·normal > limit.
//
// Most of a simulation's time goes here, and mostly to one small piece that
// loses no corner or one run of them. A bit mask finds that run without a branch
// that the processor could mispredict.
func (c *Cell) cut(normal vec, limit float64, edge int) {
	corners := c.corners
	n := len(corners)
	var beyond uint64
	if n < len(c.depths) {
		for i := n - 1; i >= 0; i-- {
			depth := limit - corners[i].unfusedDot(normal)
			c.depths[i], beyond = depth, 2*beyond+uint64(signBit(depth))
		}
		if beyond == 0 {
			return
		}
	}
	c.cutters.Add(edge)
	after := (beyond<<1 | beyond>>((n-1)&63)) & (1<<(n&63) - 1) // the corners that follow one beyond
	if back := after &^ beyond; len(c.ends) != 1 || back == 0 || back&(back-1) != 0 {
		c.cutPieces(normal, limit, edge)
		return
	}

	// The new corners come first, so that their divisions run while the rest are copied.
	kept, i, gone := n-bits.OnesCount64(beyond), bits.TrailingZeros64(after&^beyond), bits.TrailingZeros64(beyond&^after)
	before := func(i int) int { return i - 1 + n&((i-1)>>63) } // n-1 if i is 0
	crossing := func(from, to int) vec {
		return corners[from].towards(corners[to].vec, c.depths[from]/(c.depths[from]-c.depths[to]))
	}
	leave, enter := crossing(before(gone), gone), crossing(i, before(i))
	if cap(c.spare) < kept+2 {
		c.spare = make([]corner, 2*n+2)
	}
	out := c.spare[:kept+2]
	out[kept], out[kept+1] = corner{leave, edge}, corner{enter, corners[before(i)].edge}

	var reach2 uint64 // the bits of positive floats sort as the floats do, and faster
	for k := range kept {
		out[k] = corners[i]
		reach2 = max(reach2, math.Float64bits(corners[i].norm2()))
		i++
		i &= (i - n) >> 63 // zero at n
	}
	c.corners, c.spare, c.ends[0] = out, corners, len(out)
	c.reach2 = math.Float64frombits(max(reach2, math.Float64bits(leave.norm2()), math.Float64bits(enter.norm2())))
}

// cutPieces is the general case of cut, for any cell.
func (c *Cell) cutPieces(normal vec, limit float64, edge int) {
	out, ends, start := c.spare[:0], c.ends[:0], 0
	for _, end := range c.ends {
		first := len(out)
		out = halfPlane{normal, limit}.appendWithin(out, c.corners[start:end], edge)
		if len(out) > first {
			ends = append(ends, len(out))
		}
		start = end
	}
	c.corners, c.spare, c.ends, c.reach2 = out, c.corners, ends, extent2(out)
}

// resetInRectangle is the fast path of Reset, for a node inside an axis-aligned
// rectangle. It gives the same corners, and reports whether it applied.
func (c *Cell) resetInRectangle(piece geom.Polygon, centre geom.Point, half float64) bool {
	if len(piece) != 4 {
		return false
	}
	a, b := piece[0], piece[2]
	if p, q := (geom.Point{X: a.X, Y: b.Y}), (geom.Point{X: b.X, Y: a.Y}); (piece[1] != p || piece[3] != q) && (piece[1] != q || piece[3] != p) {
		return false
	}
	left, right, acrossX := trim(float64(a.X-centre.X), float64(b.X-centre.X), half)
	bottom, top, acrossY := trim(float64(a.Y-centre.Y), float64(b.Y-centre.Y), half)
	if !acrossX || !acrossY {
		return false
	}
	c.corners = append(c.corners, corner{vec{left, bottom}, border}, corner{vec{right, bottom}, border},
		corner{vec{right, top}, border}, corner{vec{left, top}, border})
	c.ends, c.reach2 = append(c.ends, len(c.corners)), vec{max(-left, right), max(-bottom, top)}.norm2()
	return true
}

// trim cuts the span between a and b at ±half, and rounds as [Cell.cut] does. It
// applies only to a span that contains zero.
func trim(a, b, half float64) (low, high float64, across bool) {
	if a > b {
		a, b = b, a
	}
	across = a < 0 && b > 0
	stop := func(from, to float64) float64 { return from + (to-from)*((from-half)/((from-half)-(to-half))) }
	if across && b > half {
		b = stop(a, b)
	}
	if across && a < -half {
		a = -stop(-b, -a)
	}
	return a, b, across
}
