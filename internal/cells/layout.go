package cells

import (
	"slices"

	"saraband/field/geom"
)

// A Layout knows which nodes of a field can overlap which. Nodes are identified
// by index, and the lower index is the senior. A Layout is immutable, so
// goroutines may share it.
type Layout struct {
	area       geom.Area
	size       geom.SquareMetres
	disks      []geom.Disk
	near       [][]geom.Near
	vicinities []geom.Area
	order      []int32 // of all nodes, as their near lists lie in memory

	// These are nil where all nodes are plain disks. See sight.go.
	plain   *Layout
	errors  []geom.Metres
	views   []geom.View
	grounds []geom.Area   // of the nodes with limited views, relative to them
	sights  [][]geom.Area // beside near
}

// NewLayout indexes the nodes of a field. Each disk has the largest radius
// that its node will ever be given.
func NewLayout(area geom.Area, disks []geom.Disk) *Layout {
	return newLayout(area, slices.Clone(disks))
}

// newLayout keeps the disks.
func newLayout(area geom.Area, disks []geom.Disk) *Layout {
	l := &Layout{
		area: area, size: area.Size(), disks: disks,
		near: make([][]geom.Near, len(disks)), vicinities: vicinities(area, disks),
	}
	l.order = make([]int32, 0, len(disks))
	var widest geom.Metres
	var block []geom.Near // the lists are allocated from a few large blocks
	for i, found := range Overlaps(disks) {
		n := len(found)
		l.order = append(l.order, int32(i))
		if n > len(block) {
			block = make([]geom.Near, max(n, 4*len(disks)))
		}
		l.near[i], block, widest = block[:n:n], block[n:], max(widest, disks[i].Radius)
		nearestFirst(l.near[i], found, disks[i].Radius+widest)
	}
	for i, d := range disks {
		if d.Radius <= 0 {
			l.order = append(l.order, int32(i))
		}
	}
	return l
}

func vicinities(area geom.Area, disks []geom.Disk) []geom.Area {
	all := make([]geom.Area, len(disks))
	for i, vicinity := range area.Vicinities(disks) {
		all[i] = vicinity
	}
	return all
}

// Fits reports whether the layout is also valid for these disks: the same nodes
// in the same places, none larger than it was built for.
func (l *Layout) Fits(disks []geom.Disk) bool {
	return slices.EqualFunc(l.disks, disks, func(was, is geom.Disk) bool {
		return is.Radius == 0 || is.Centre == was.Centre && is.Radius <= was.Radius
	})
}

// Area returns the ground to be watched.
func (l *Layout) Area() geom.Area { return l.area }

// Vicinity returns an area that gives node i the same cell at the given radius as
// the whole area does, and is faster to clip.
func (l *Layout) Vicinity(i int, radius geom.Metres) geom.Area {
	if radius > l.disks[i].Radius {
		return l.area
	}
	return l.vicinities[i]
}

// Position returns where node i is.
func (l *Layout) Position(i int) geom.Point { return l.disks[i].Centre }

func (l *Layout) disk(i int, radius geom.Metres) geom.Disk {
	return geom.Disk{Centre: l.Position(i), Radius: radius}
}

// Near returns the nodes that can overlap node i, nearest first.
func (l *Layout) Near(i int) []geom.Near { return l.near[i] }
