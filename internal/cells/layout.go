package cells

import (
	"runtime"
	"slices"

	"golang.org/x/sys/cpu"

	"saraband/field/geom"
	"saraband/internal/workerpool"
)

// A Layout knows which nodes of a field can overlap which. Nodes are identified
// by index, and the lower index is the senior. A Layout is immutable, so
// goroutines may share it.
type Layout struct {
	area       geom.Area
	size       geom.SquareMetres
	disks      []geom.Disk
	near       [][]geom.Near
	vicinities []geom.Area // nil if the whole area is quick to clip
	order      []int32     // of all nodes, as their near lists lie in memory

	// These are nil where all nodes are plain disks. See sight.go.
	plain   *Layout
	errors  []geom.Metres
	views   []geom.View
	grounds []geom.Area   // of the nodes with limited views, relative to them
	sights  [][]geom.Area // beside near
}

const (
	// An area with at most quickCorners is not worth trimming for each node.
	quickCorners = 12
	// Near lists are cut from blocks of blockSize entries, which stay in the cache while they are filled.
	blockSize = 4096
)

// NewLayout indexes the nodes of a field. Each disk has the largest radius
// that its node will ever be given.
func NewLayout(area geom.Area, disks []geom.Disk) *Layout {
	return newLayout(area, slices.Clone(disks))
}

// newLayout keeps the disks.
func newLayout(area geom.Area, disks []geom.Disk) *Layout {
	l := &Layout{area: area, size: area.Size(), disks: disks, near: make([][]geom.Near, len(disks)), order: make([]int32, 0, len(disks))}
	if area.Corners() > quickCorners {
		l.vicinities = make([]geom.Area, len(disks))
		for i, vicinity := range area.Vicinities(disks) {
			l.vicinities[i] = vicinity
		}
	}
	var widest geom.Metres
	for i, d := range disks {
		if widest = max(widest, d.Radius); d.Radius <= 0 {
			l.order = append(l.order, int32(i))
		}
	}
	g := newGrid(disks)
	for _, p := range g.disks {
		l.order = append(l.order, int32(p.index))
	}
	homes, listers := g.occupied(), make([]lister, runtime.GOMAXPROCS(0))
	workerpool.New(len(listers)).Each(len(homes), func(worker, n int) {
		w := &listers[worker]
		w.around = g.appendAround(w.around[:0], homes[n])
		for _, p := range g.in(homes[n]) {
			l.near[p.index] = w.list(p, widest, min(4*len(disks), blockSize))
		}
	})
	return l
}

// A lister makes near lists on one core.
type lister struct {
	around       []indexedDisk
	found, block []geom.Near
	_            cpu.CacheLinePad
}

// list returns the disks around that overlap p, nearest first. A new block gets at least size entries.
func (w *lister) list(p indexedDisk, widest geom.Metres, size int) (near []geom.Near) {
	w.found = p.appendNear(w.found[:0], w.around)
	n := len(w.found)
	if n > len(w.block) {
		w.block = make([]geom.Near, max(n, size))
	}
	near, w.block = w.block[:n:n], w.block[n:]
	nearestFirst(near, w.found, geom.Metres(p.radius)+widest)
	return near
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
	if l.vicinities == nil || radius > l.disks[i].Radius {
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
