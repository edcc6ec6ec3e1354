package cells

import (
	"math"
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
}

// NewLayout indexes the nodes of a field. Each disk has the largest radius
// that its node will ever be given.
func NewLayout(area geom.Area, disks []geom.Disk) *Layout {
	l := &Layout{
		area: area, size: area.Size(), disks: slices.Clone(disks),
		near: make([][]geom.Near, len(disks)), vicinities: vicinities(area, disks),
	}
	var widest geom.Metres
	var block []geom.Near // the lists are allocated from a few large blocks
	for i, found := range Overlaps(disks) {
		n := len(found)
		if n > len(block) {
			block = make([]geom.Near, max(n, 4*len(disks)))
		}
		l.near[i], block, widest = block[:n:n], block[n:], max(widest, disks[i].Radius)
		nearestFirst(l.near[i], found, disks[i].Radius+widest)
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

// A Gauge measures a layout's coverage under different radii, without
// allocating. It is not safe for concurrent use.
//
// Each method takes a radius for every node, with zero for those that are off.
type Gauge struct {
	layout     *Layout
	cell       Cell
	neighbours []Neighbour
}

// Gauge returns a new gauge for the layout.
func (l *Layout) Gauge() *Gauge { return &Gauge{layout: l} }

// Coverage returns the share of the area, from 0 to 1, that the disks cover.
func (g *Gauge) Coverage(radii []geom.Metres) float64 {
	var covered geom.SquareMetres
	var widest geom.Metres
	for _, r := range radii {
		widest = max(widest, r)
	}
	for i, r := range radii {
		if r > 0 {
			covered += g.buildCell(i, radii, widest).Covered()
		}
	}
	return min(float64(covered/g.layout.size), 1)
}

// Cell returns node i's cell, which is valid until the gauge's next use.
func (g *Gauge) Cell(i int, radii []geom.Metres) *Cell {
	return g.buildCell(i, radii, geom.Metres(math.Inf(1)))
}

// buildCell is Cell, given a radius that no node exceeds.
func (g *Gauge) buildCell(i int, radii []geom.Metres, widest geom.Metres) *Cell {
	l, c := g.layout, &g.cell
	own := l.disk(i, radii[i])
	c.Reset(l.Vicinity(i, own.Radius), own)
	for _, n := range l.near[i] {
		// An axis lies at least limit/d away, and that only grows from here on.
		d := float64(n.Distance - geom.Margin)
		if limit := (d*d + float64((own.Radius-widest)*(own.Radius+widest))) / 2; c.Empty() || limit > 0 && d > 0 && limit*limit > c.reach2*d*d {
			break
		}
		if r := radii[n.Index]; r > 0 && n.Distance < own.Radius+r {
			c.clip(toVec(l.Position(n.Index).Sub(own.Centre)), float64(r), n.Index < i, n.Index)
		}
	}
	return c
}

// Least returns the smallest radius with which node i covers all the ground
// within the given radius that no other node covers. See [Cell.Least].
func (g *Gauge) Least(i int, within geom.Metres, radii []geom.Metres) geom.Metres {
	l := g.layout
	own := l.disk(i, within)
	g.neighbours = g.neighbours[:0]
	for _, n := range l.near[i] {
		if r := radii[n.Index]; r > 0 && n.Distance < within+r {
			g.neighbours = append(g.neighbours, Neighbour{Disk: geom.Disk{Centre: l.Position(n.Index).Sub(own.Centre), Radius: r}})
		}
	}
	return g.cell.Least(l.Vicinity(i, within), own, g.neighbours)
}
