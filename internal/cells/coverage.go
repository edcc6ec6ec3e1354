package cells

import (
	"math"

	"saraband/field/geom"
)

// Coverage returns the share of the area, from 0 to 1, that the disks cover. It
// is for one measurement, and keeps no lists; a [Gauge] is quicker for many.
func Coverage(area geom.Area, disks []geom.Disk) float64 {
	nearby, g := vicinities(area, disks), newGrid(disks)
	g.dropInner()

	var cell Cell
	var covered geom.SquareMetres
	for own, around := range g.neighbourhoods {
		for _, p := range own {
			cell.Reset(nearby[p.index], disks[p.index])
			for other := range p.touching(around) {
				if cell.clip(other.centre.sub(p.centre), other.radius, other.index < p.index, other.index); cell.Empty() {
					break
				}
			}
			covered += cell.Covered()
		}
	}
	return min(float64(covered/area.Size()), 1)
}

// dropInner takes out each disk that lies inside another of its square, and so
// has no cell to cover. Where radii differ those are many, and cheap to find.
func (g *grid) dropInner() {
	var all []placed
	kept := 0
	for id := range g.squares {
		all, g.starts[id] = append(all[:0], g.in(id)...), kept
		for _, p := range all {
			g.disks[kept] = p
			kept += 1 - p.insideAny(all)
		}
	}
	g.starts[len(g.squares)] = kept
}

// insideAny returns 1 or 0. Equal disks on one spot are not inside each other.
func (p placed) insideAny(others []placed) (inside int) {
	for k := range others {
		other := &others[k]
		room := other.radius - p.radius - rounding
		inside |= negative(other.centre.sub(p.centre).norm2() - room*math.Abs(room))
	}
	return inside
}
