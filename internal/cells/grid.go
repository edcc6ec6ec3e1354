package cells

import (
	"math"
	"slices"

	"saraband/field/geom"
)

// A grid is a spatial hash of the disks that have a radius. Its squares are as wide as the widest
// radius, so overlapping disks are at most two squares apart. The squares are numbered row by row,
// and the numbers wrap round, which only groups some distant disks together.
type grid struct {
	row    int           // the squares in one
	first  int           // the square that starts with the widest disk
	disks  []indexedDisk // square after square
	starts []int32       // of each square in disks, and of the end
}

// indexedDisk is a disk with its index.
type indexedDisk struct {
	circle
	index int
}

// apart is by how many squares overlapping disks may differ, along each axis.
const apart = 2

func newGrid(disks []geom.Disk) *grid {
	row := int(math.Sqrt(float64(len(disks)))) + 2*apart + 1
	squares, widest := row*row+1, 0 // with one more, no straight line of disks keeps to a few squares
	g := &grid{row: row, starts: make([]int32, squares+1)}
	for i, d := range disks {
		if d.Radius > disks[widest].Radius {
			widest = i
		}
	}
	homes := make([]int32, len(disks))
	for i, d := range disks {
		if d.Radius > 0 {
			width := max(disks[widest].Radius, geom.Margin)
			x, y := int64(math.Floor(float64(d.Centre.X/width))), int64(math.Floor(float64(d.Centre.Y/width)))
			homes[i] = int32(g.wrap(x + y*int64(row)))
			g.starts[homes[i]]++
		}
	}
	for square := range squares {
		g.starts[square+1] += g.starts[square]
	}

	g.disks = make([]indexedDisk, g.starts[squares])
	prepend := func(i int) {
		g.first = int(homes[i])
		g.starts[g.first]--
		g.disks[g.starts[g.first]] = indexedDisk{circle{toVec(disks[i].Centre), float64(disks[i].Radius)}, i}
	}
	for i, d := range slices.Backward(disks) {
		if d.Radius > 0 && i != widest {
			prepend(i)
		}
	}
	if len(g.disks) > 0 {
		prepend(widest)
	}
	return g
}

// wrap returns the square that a number stands for.
func (g *grid) wrap(number int64) int {
	squares := int64(len(g.starts) - 1)
	number %= squares
	return int(number + squares&(number>>63))
}

// occupied returns the squares that have disks, from that of the widest disk on.
func (g *grid) occupied() (homes []int) {
	squares := len(g.starts) - 1
	for _, span := range [][2]int{{g.first, squares}, {0, g.first}} {
		for home := span[0]; home < span[1]; home++ {
			if len(g.in(home)) > 0 {
				homes = append(homes, home)
			}
		}
	}
	return homes
}

// in returns the disks of a square.
func (g *grid) in(home int) []indexedDisk { return g.disks[g.starts[home]:g.starts[home+1]] }

// appendAround appends all disks that are near enough to overlap those of a square.
func (g *grid) appendAround(around []indexedDisk, home int) []indexedDisk {
	squares := len(g.starts) - 1
	for y := -apart; y <= apart; y++ {
		from := g.wrap(int64(home + y*g.row - apart))
		to := from + 2*apart + 1
		around = append(around, g.disks[g.starts[from]:g.starts[min(to, squares)]]...)
		around = append(around, g.disks[:g.starts[max(to-squares, 0)]]...)
	}
	return around
}
