// Package geom is the exact plane geometry of coverage: Voronoi-Laguerre
// cells, the ground that disks cover, and the least radius a disk needs.
//
// Nothing is sampled. A [Cell] works in coordinates relative to its own node,
// so positions in the millions (UTM) lose no precision. [Layout] applies cells
// to a whole field, and [Decompose] makes an [Area] of any polygons.
package geom

import "math"

// Metres is a length or a coordinate.
type Metres float64

// SquareMetres is an amount of ground.
type SquareMetres float64

// Point is a position in the plane.
type Point struct {
	X Metres `json:"x"`
	Y Metres `json:"y"`
}

// Sub returns p as seen from origin.
func (p Point) Sub(origin Point) Point { return Point{p.X - origin.X, p.Y - origin.Y} }

// Norm returns the distance from the origin to p.
func (p Point) Norm() Metres { return Metres(math.Sqrt(p.vec().norm2())) }

// Disk is the ground that a node senses. A radius of zero senses nothing.
type Disk struct {
	Centre Point
	Radius Metres
}

// vec is a Point without its unit, for arithmetic that mixes lengths and areas.
type vec struct{ x, y float64 }

func (p Point) vec() vec { return vec{float64(p.X), float64(p.Y)} }

func (a vec) point() Point        { return Point{Metres(a.x), Metres(a.y)} }
func (a vec) add(b vec) vec       { return vec{a.x + b.x, a.y + b.y} }
func (a vec) sub(b vec) vec       { return vec{a.x - b.x, a.y - b.y} }
func (a vec) scale(k float64) vec { return vec{a.x * k, a.y * k} }
func (a vec) dot(b vec) float64   { return a.x*b.x + a.y*b.y }
func (a vec) cross(b vec) float64 { return a.x*b.y - a.y*b.x }
func (a vec) norm2() float64      { return a.dot(a) }

// towards returns the point at share t of the way from a to b.
func (a vec) towards(b vec, t float64) vec { return a.add(b.sub(a).scale(t)) }

// negative returns x's sign bit. Hot loops count with it where they would branch.
func negative(x float64) int { return int(math.Float64bits(x) >> 63) }
