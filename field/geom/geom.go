// Package geom is the plane geometry of a field: lengths, points, disks and the
// [Area] to be watched. [Decompose] builds an area from arbitrary polygons, and
// [Walls.Views] finds what sensors with [Beams] see among walls.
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

// Sub returns p relative to origin.
func (p Point) Sub(origin Point) Point { return Point{p.X - origin.X, p.Y - origin.Y} }

func (p Point) add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

func (p Point) scale(k float64) Point { return Point{p.X * Metres(k), p.Y * Metres(k)} }

// Dot returns the dot product of p and q as vectors.
func (p Point) Dot(q Point) float64 { return float64(p.X*q.X + p.Y*q.Y) }

// Cross returns the cross product of p and q as vectors. It is positive if q points to the left of p.
func (p Point) Cross(q Point) float64 { return float64(p.X*q.Y - p.Y*q.X) }

// Norm returns the distance from the origin to p.
func (p Point) Norm() Metres { return Metres(math.Sqrt(float64(p.X*p.X + p.Y*p.Y))) }

// Disk is the ground that a node senses. A radius of zero senses nothing.
type Disk struct {
	Centre Point
	Radius Metres
}

// Near is one entry in a node's list of possible neighbours.
type Near struct {
	Index    int
	Distance Metres
}
