package geom

import (
	"math"
	"slices"
)

// A Layout knows which nodes of a field can overlap which. Nodes are known by
// their index, and the lower index is the senior. A Layout does not change, so
// goroutines may share it.
type Layout struct {
	area       Area
	size       SquareMetres
	disks      []Disk
	near       [][]Near
	vicinities []Area
}

// Near is one entry in a node's list of possible neighbours.
type Near struct {
	Index    int
	Distance Metres
}

// NewLayout arranges the nodes of a field. Each disk has the largest radius
// that its node will ever be given.
func NewLayout(area Area, disks []Disk) *Layout {
	l := &Layout{
		area: area, size: area.Size(), disks: slices.Clone(disks),
		near: make([][]Near, len(disks)), vicinities: make([]Area, len(disks)),
	}
	var widest Metres
	var room []Near // the lists are cut from a few large blocks
	for i, found := range Overlaps(disks) {
		n := len(found)
		if n > len(room) {
			room = make([]Near, max(n, 4*len(disks)))
		}
		l.near[i], room, widest = room[:n:n], room[n:], max(widest, disks[i].Radius)
		nearestFirst(l.near[i], found, disks[i].Radius+widest)
	}
	for i, vicinity := range area.Vicinities(disks) {
		l.vicinities[i] = vicinity
	}
	return l
}

// Fits reports whether the layout also serves for these disks: the same nodes
// in the same places, none larger than it was arranged for.
func (l *Layout) Fits(disks []Disk) bool {
	return slices.EqualFunc(l.disks, disks, func(was, is Disk) bool {
		return is.Radius == 0 || is.Centre == was.Centre && is.Radius <= was.Radius
	})
}

// Area returns the ground to be watched.
func (l *Layout) Area() Area { return l.area }

// Vicinity returns an area that stands in for the whole one in node i's cell
// at the given radius, and is quicker to cut.
func (l *Layout) Vicinity(i int, radius Metres) Area {
	if radius > l.disks[i].Radius {
		return l.area
	}
	return l.vicinities[i]
}

// Position returns where node i is.
func (l *Layout) Position(i int) Point { return l.disks[i].Centre }

// Near returns the nodes that can overlap node i, nearest first.
func (l *Layout) Near(i int) []Near { return l.near[i] }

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
func (g *Gauge) Coverage(radii []Metres) float64 {
	var covered SquareMetres
	var widest Metres
	for _, r := range radii {
		widest = max(widest, r)
	}
	for i, r := range radii {
		if r > 0 {
			covered += g.draw(i, radii, widest).Covered()
		}
	}
	return min(float64(covered/g.layout.size), 1)
}

// Cell returns node i's cell, which is valid until the gauge's next use.
func (g *Gauge) Cell(i int, radii []Metres) *Cell { return g.draw(i, radii, Metres(math.Inf(1))) }

// draw is Cell, given a radius that no node exceeds.
func (g *Gauge) draw(i int, radii []Metres, widest Metres) *Cell {
	l, c := g.layout, &g.cell
	own := Disk{l.Position(i), radii[i]}
	c.Reset(l.Vicinity(i, own.Radius), own)
	for _, n := range l.near[i] {
		// An axis lies at least limit/d away, and that only grows from here on.
		d := float64(n.Distance - Margin)
		if limit := (d*d + float64((own.Radius-widest)*(own.Radius+widest))) / 2; c.Empty() || limit > 0 && d > 0 && limit*limit > c.reach2*d*d {
			break
		}
		if r := radii[n.Index]; r > 0 && n.Distance < own.Radius+r {
			c.clip(l.Position(n.Index).Sub(own.Centre).vec(), float64(r), n.Index < i, n.Index)
		}
	}
	return c
}

// Least returns the smallest radius with which node i covers all the ground
// within the given radius that no other node covers. See [Cell.Least].
func (g *Gauge) Least(i int, within Metres, radii []Metres) Metres {
	l := g.layout
	own := Disk{l.Position(i), within}
	g.neighbours = g.neighbours[:0]
	for _, n := range l.near[i] {
		if r := radii[n.Index]; r > 0 && n.Distance < within+r {
			g.neighbours = append(g.neighbours, Neighbour{Disk: Disk{l.Position(n.Index).Sub(own.Centre), r}})
		}
	}
	return g.cell.Least(l.Vicinity(i, within), own, g.neighbours)
}
