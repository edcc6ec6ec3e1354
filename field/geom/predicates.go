package geom

import (
	"cmp"
	"math"
	"math/big"
)

// Each product here is converted to float64 before it is added. That prevents a
// fused multiply-add on ARM, so every machine decomposes an outline the same way.

// underflowBound keeps an error bound valid where products underflow.
const underflowBound = 1e-290

// comparePoints sorts points by x, and then by y.
func comparePoints(a, b Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }

// orientation returns 1 if p is left of the line from a to b, -1 if it is right
// of it, and 0 if it is on it. The answer is exact.
func orientation(a, b, p Point) int {
	u, v := b.Sub(a), p.Sub(a)
	left, right := float64(u.X*v.Y), float64(u.Y*v.X)
	// The rounding error is below 3.4e-16 of the products' sum (Shewchuk, 1997).
	if gap := math.Abs(left - right); gap > 1e-15*(math.Abs(left)+math.Abs(right)) && gap > underflowBound {
		return cmp.Compare(left, right)
	}
	if p == b || (u.X == 0 || v.Y == 0) && (u.Y == 0 || v.X == 0) {
		return 0
	}
	exact := func(to, from Metres) *big.Rat {
		r := new(big.Rat).SetFloat64(float64(to))
		return r.Sub(r, new(big.Rat).SetFloat64(float64(from)))
	}
	ux, uy := exact(b.X, a.X), exact(b.Y, a.Y)
	return ux.Mul(ux, exact(p.Y, a.Y)).Cmp(uy.Mul(uy, exact(p.X, a.X)))
}

// wellInCircle reports whether p lies in the circle through the
// counter-clockwise a, b and c, by more than rounding could explain.
func wellInCircle(a, b, c, p Point) bool {
	corners := [3]Point{a.Sub(p), b.Sub(p), c.Sub(p)}
	var sum, scale float64
	for i, w := range corners {
		u, v := corners[(i+1)%3], corners[(i+2)%3]
		left, right := float64(u.X*v.Y), float64(u.Y*v.X)
		sum += float64(w.unfusedNorm2() * (left - right))
		scale += float64(w.unfusedNorm2() * (math.Abs(left) + math.Abs(right)))
	}
	return sum > 1e-14*scale && sum > underflowBound
}

func (p Point) unfusedNorm2() float64 { return float64(p.X*p.X) + float64(p.Y*p.Y) }
