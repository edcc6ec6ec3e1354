package cells

import (
	"math"

	"saraband/field/geom"
)

// Coverage returns the share of the area, from 0 to 1, that the disks cover. It
// is for one measurement, and builds no neighbour lists; a [Gauge] is faster for many.
func Coverage(area geom.Area, disks []geom.Disk) float64 {
	nearby, g := vicinities(area, disks), newGrid(disks)
	g.dropInner()

	var cell Cell
	var covered geom.SquareMetres
	for own, around := range g.neighbourhoods {
		for _, p := range own {
			cell.Reset(nearby[p.index], disks[p.index])
			for other := range p.touching(around) {
				cell.clip(other.centre.sub(p.centre), other.radius, other.index < p.index, other.index)
				if cell.Empty() {
					break
				}
			}
			covered += cell.Covered()
		}
	}
	return min(float64(covered/area.Size()), 1)
}

// dropInner removes each disk that lies inside another in its grid square, and so
// adds no coverage. Where radii differ there are many, and they are cheap to find.
func (g *grid) dropInner() {
	var all []indexedDisk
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

// insideAny returns 1 if p is inside another disk, else 0. An identical disk does not count.
func (p indexedDisk) insideAny(others []indexedDisk) (inside int) {
	for k := range others {
		other := &others[k]
		room := other.radius - p.radius - rounding
		inside |= signBit(other.centre.sub(p.centre).norm2() - room*math.Abs(room))
	}
	return inside
}
