package cells

import (
	"math"
	"slices"

	"saraband/field/geom"
)

// A grid files the disks that have a radius, the widest first, under squares so
// wide that disks which overlap are in the same square or in adjacent ones. Empty
// squares take no room.
type grid struct {
	ids     map[square]int
	squares []square // by id
	disks   []placed // square after square
	starts  []int    // of each square in disks, and of the end
}

// square wraps around. That only files far disks together, and keeps the key one word.
type square struct{ x, y int32 }

// placed is a disk with its index.
type placed struct {
	circle
	index int
}

func newGrid(disks []geom.Disk) *grid {
	g, all := &grid{ids: map[square]int{}}, make([]placed, 0, len(disks))
	for i, d := range disks {
		if d.Radius > 0 {
			all = append(all, placed{circle{toVec(d.Centre), float64(d.Radius)}, i})
			if last := len(all) - 1; all[last].radius > all[0].radius {
				all[0], all[last] = all[last], all[0]
			}
		}
	}

	homes := make([]int, len(all))
	for n, d := range all {
		width := max(2*all[0].radius, float64(geom.Margin))
		home := square{int32(int64(math.Floor(d.centre.x / width))), int32(int64(math.Floor(d.centre.y / width)))}
		id, ok := g.ids[home]
		if !ok {
			id = len(g.squares)
			g.ids[home], g.squares = id, append(g.squares, home)
		}
		homes[n] = id
	}

	g.disks, g.starts = make([]placed, len(all)), make([]int, len(g.squares)+1)
	for _, id := range homes {
		g.starts[id]++
	}
	for id := range g.squares {
		g.starts[id+1] += g.starts[id]
	}
	for n, id := range slices.Backward(homes) {
		g.starts[id]--
		g.disks[g.starts[id]] = all[n]
	}
	return g
}

func (g *grid) in(id int) []placed { return g.disks[g.starts[id]:g.starts[id+1]] }

// neighbourhoods yields the disks of each square, and those of the nine squares
// with it in their middle, the nearer squares first.
// The latter are valid only until the next.
func (g *grid) neighbourhoods(yield func(own, around []placed) bool) {
	var around []placed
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
