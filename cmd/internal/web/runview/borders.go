package runview

import (
	"math"

	"saraband/field/geom"
	"saraband/internal/cells"
	"saraband/internal/outline"
)

// A Border is a covered stretch of the line between two Laguerre cells: the
// indexes of their nodes, then x and y of each end.
type Border [6]float64

// axisTolerance is how far, in metres, an edge may lie from a radical axis that made it.
const axisTolerance = 1e-7

// borders returns each border once. It omits a cell's other edges, which would mislead:
// the seams between the area's pieces, and the square to which the cell is clipped.
//
// It also omits those of nodes with limited views, whose cells are not those of their disks. What is
// left is true, since a node that loses a point to two disks loses it all the more if it cannot see it.
func borders(area geom.Area, disks []geom.Disk, limited func(node int) bool) []Border {
	radii := make([]geom.Metres, len(disks))
	for i, d := range disks {
		radii[i] = d.Radius
	}
	layout := cells.NewLayout(area, disks)
	gauge, all := layout.Gauge(), []Border{}
	for i, own := range disks {
		if own.Radius == 0 || limited(i) {
			continue
		}
		for _, piece := range gauge.Cell(i, radii).Pieces() {
			for k, corner := range piece {
				from, to, ok := outline.Chord(corner, piece[(k+1)%len(piece)], own.Radius)
				if !ok {
					continue
				}
				for _, n := range layout.Near(i) {
					if other := disks[n.Index]; n.Index > i && !limited(n.Index) && onRadicalAxis(own, other, from) && onRadicalAxis(own, other, to) {
						x, y := own.Centre.X, own.Centre.Y
						all = append(all, Border{
							float64(i), float64(n.Index),
							float64(round3(x + from.X)), float64(round3(y + from.Y)), float64(round3(x + to.X)), float64(round3(y + to.Y)),
						})
						break
					}
				}
			}
		}
	}
	return all
}

// onRadicalAxis reports whether p, relative to own's centre, has the same power for both disks.
func onRadicalAxis(own, other geom.Disk, p geom.Point) bool {
	centre := other.Centre.Sub(own.Centre)
	limit := (centre.Dot(centre) + float64((own.Radius-other.Radius)*(own.Radius+other.Radius))) / 2
	return math.Abs(p.Dot(centre)-limit) < axisTolerance*float64(centre.Norm())
}
