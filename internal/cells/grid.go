package cells

import (
	"math"
	"slices"

	"saraband/field/geom"
)

// A grid is a spatial hash of the disks that have a radius, the widest first. Its
// squares are so wide that overlapping disks are in the same or adjacent squares.
// Empty squares take no memory.
type grid struct {
	ids     map[square]int
	squares []square      // by id
	disks   []indexedDisk // square after square
	starts  []int         // of each square in disks, and of the end
}

// square may overflow, which only groups distant disks together. The key fits one word.
type square struct{ x, y int32 }

// indexedDisk is a disk with its index.
type indexedDisk struct {
	circle
	index int
}

func newGrid(disks []geom.Disk) *grid {
	g, all := &grid{ids: map[square]int{}}, make([]indexedDisk, 0, len(disks))
	for i, d := range disks {
		if d.Radius > 0 {
			all = append(all, indexedDisk{circle{toVec(d.Centre), float64(d.Radius)}, i})
			if last := len(all) - 1; all[last].radius > all[0].radius {
				all[0], all[last] = all[last], all[0]
			}
		}
	}

	squareIDs := make([]int, len(all))
	for n, d := range all {
		width := max(2*all[0].radius, float64(geom.Margin))
		home := square{int32(int64(math.Floor(d.centre.x / width))), int32(int64(math.Floor(d.centre.y / width)))}
		id, ok := g.ids[home]
		if !ok {
			id = len(g.squares)
			g.ids[home], g.squares = id, append(g.squares, home)
		}
		squareIDs[n] = id
	}

	g.disks, g.starts = make([]indexedDisk, len(all)), make([]int, len(g.squares)+1)
	for _, id := range squareIDs {
		g.starts[id]++
	}
	for id := range g.squares {
		g.starts[id+1] += g.starts[id]
	}
	for n, id := range slices.Backward(squareIDs) {
		g.starts[id]--
		g.disks[g.starts[id]] = all[n]
	}
	return g
}

func (g *grid) in(id int) []indexedDisk { return g.disks[g.starts[id]:g.starts[id+1]] }

// neighbourhoods yields the disks of each square, and those of the 3 x 3 block
// around it, nearer squares first. The latter are valid until the next iteration.
func (g *grid) neighbourhoods(yield func(own, around []indexedDisk) bool) {
	var around []indexedDisk
	for id, home := range g.squares {
		around = append(around[:0], g.in(id)...)
		for _, step := range [...]square{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}} {
			if other, ok := g.ids[square{home.x + step.x, home.y + step.y}]; ok {
				around = append(around, g.in(other)...)
			}
		}
		if !yield(g.in(id), around) {
			return
		}
	}
}
