package place

import (
	"math"
	"slices"

	"saraband/field/geom"
)

// lattices returns nearly hexagonal layouts of at most count nodes, whose rows fit the
// area's bounding box. Small moves do not find that order from a greedy start.
func (d *draft) lattices(count int) (all [][]choice) {
	low, high := d.spec.Area.Bounds()
	size := high.Sub(low)
	rowPitch := math.Sqrt(float64(d.spec.Area.Size()) / float64(count) * math.Sqrt(3) / 2)
	for _, upright := range []bool{false, true} {
		across := size.Y
		if upright {
			across = size.X
		}
		ideal := int(math.Round(float64(across) / rowPitch))
		for rows := max(ideal-1, 1); rows <= ideal+1; rows++ {
			var fullest []choice
			// A row is measured in half pitches, so that rows may differ by one node.
			for halves := max(2*count/rows-2, 2); halves <= 2*d.cols+2*d.rows; halves++ {
				var lattice []choice
				for row := range rows {
					for half := row % 2; half < halves; half += 2 {
						u, v := (geom.Metres(half)+0.5)/geom.Metres(halves), (geom.Metres(row)+0.5)/geom.Metres(rows)
						if upright {
							u, v = v, u
						}
						if c := (choice{at: d.snap(geom.Point{X: low.X + u*size.X, Y: low.Y + v*size.Y}), site: anywhere}); d.allowed(c) {
							lattice = append(lattice, c)
						}
					}
				}
				if len(lattice) > count {
					break
				}
				fullest = lattice
			}
			all = append(all, fullest)
		}
	}
	return slices.DeleteFunc(all, func(lattice []choice) bool { return len(lattice) == 0 })
}
