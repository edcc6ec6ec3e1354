// Package cells is the exact geometry of coverage: Voronoi-Laguerre cells, the
// ground that disks cover, and the smallest radius that a disk needs.
//
// Nothing is sampled. A [Cell] works in coordinates relative to its own node,
// so positions in the millions (UTM) lose no precision. [Layout] applies cells
// to a whole field.
package cells

import (
	"math"

	"saraband/field/geom"
)

// vec is a Point without its unit, for arithmetic that mixes lengths and areas.
type vec struct{ x, y float64 }

func toVec(p geom.Point) vec { return vec{float64(p.X), float64(p.Y)} }

func (a vec) point() geom.Point   { return geom.Point{X: geom.Metres(a.x), Y: geom.Metres(a.y)} }
func (a vec) add(b vec) vec       { return vec{a.x + b.x, a.y + b.y} }
func (a vec) sub(b vec) vec       { return vec{a.x - b.x, a.y - b.y} }
func (a vec) scale(k float64) vec { return vec{a.x * k, a.y * k} }
func (a vec) dot(b vec) float64   { return a.x*b.x + a.y*b.y }
func (a vec) cross(b vec) float64 { return a.x*b.y - a.y*b.x }
func (a vec) norm2() float64      { return a.dot(a) }

// towards returns the point at fraction t of the way from a to b.
func (a vec) towards(b vec, t float64) vec { return a.add(b.sub(a).scale(t)) }

// signBit returns x's sign bit. Hot loops use it to avoid a branch.
func signBit(x float64) int { return int(math.Float64bits(x) >> 63) }

// unfusedDot converts each product before adding, which prevents a fused multiply-add on ARM.
func (a vec) unfusedDot(b vec) float64 { return float64(a.x*b.x) + float64(a.y*b.y) }
