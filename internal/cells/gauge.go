package cells

import (
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"saraband/field/geom"
	"saraband/internal/workerpool"
)

// A Gauge measures a layout's coverage under different radii. It is not safe for concurrent use.
//
// Each method takes a radius for every node, with zero for those that are off.
type Gauge struct {
	layout      *Layout
	cell, spare Cell
	neighbours  []Neighbour
	partials    []Partial

	// A cell is computed again only if some radius in it has changed since the last measurement.
	outer, measured []geom.Metres // see [Layout.outer]
	covered         []geom.SquareMetres

	pool    *workerpool.Pool // nil until it is needed
	workers []Gauge
}

// Gauge returns a new gauge for the layout.
func (l *Layout) Gauge() *Gauge { return &Gauge{layout: l} }

// each calls do for every node, with a gauge that no other call is using. All cores share the work.
func (g *Gauge) each(do func(worker *Gauge, i int)) {
	if g.pool == nil {
		g.workers = slices.Repeat([]Gauge{{layout: g.layout}}, runtime.GOMAXPROCS(0))
		g.pool = workerpool.New(len(g.workers))
	}
	g.pool.Each(len(g.layout.order), func(worker, n int) { do(&g.workers[worker], int(g.layout.order[n])) })
}

// Coverage returns the share of the area, from 0 to 1, that the footprints cover.
func (g *Gauge) Coverage(radii []geom.Metres) float64 {
	if len(radii) == 0 {
		return 0
	}
	if g.measured == nil {
		g.outer, g.measured = make([]geom.Metres, len(radii)), make([]geom.Metres, len(radii))
		g.covered = make([]geom.SquareMetres, len(radii))
	}
	widest := slices.Max(radii)
	g.each(func(_ *Gauge, i int) { g.outer[i] = g.layout.outer(i, radii, widest) })
	g.each(func(worker *Gauge, i int) { g.remeasure(worker, i, g.outer, widest) })
	g.outer, g.measured = g.measured, g.outer
	var sum geom.SquareMetres
	for _, covered := range g.covered {
		sum += covered
	}
	return min(float64(sum/g.layout.size), 1)
}

// outer returns node i's radius, or zero if its disk lies inside another's footprint and so
// adds nothing. Where radii differ there are many such, and they are cheap to find.
func (l *Layout) outer(i int, radii []geom.Metres, widest geom.Metres) geom.Metres {
	own := l.Counted(i, radii[i])
	for k, n := range l.near[i] {
		rim := n.Distance + own + rounding
		if own == 0 || rim >= widest {
			break
		}
		if rim < l.Counted(n.Index, radii[n.Index]) && l.Sight(i, k) == nil {
			return 0
		}
	}
	return radii[i]
}

func (g *Gauge) remeasure(worker *Gauge, i int, radii []geom.Metres, widest geom.Metres) {
	changed := func(n geom.Near) bool { return radii[n.Index] != g.measured[n.Index] }
	if g.layout.Counted(i, radii[i]) == 0 {
		g.covered[i] = 0
	} else if radii[i] != g.measured[i] || slices.ContainsFunc(g.layout.near[i], changed) {
		g.covered[i] = worker.buildCell(i, radii, widest).Covered()
	}
}

// Keeps reports whether a plan covers all that the offered radii do: no node has ground
// beyond its planned radius that the others leave uncovered. With limited views that is far
// quicker than measuring the plan.
func (g *Gauge) Keeps(plan, offered []geom.Metres) bool {
	var short atomic.Bool
	g.each(func(worker *Gauge, i int) {
		if r := plan[i]; r < offered[i] && worker.Least(i, offered[i], plan) > r+min(r, geom.Margin+slack) {
			short.Store(true)
		}
	})
	return !short.Load()
}

// Cell returns node i's cell, which is valid until the gauge's next use.
func (g *Gauge) Cell(i int, radii []geom.Metres) *Cell {
	return g.buildCell(i, radii, geom.Metres(math.Inf(1)))
}

// buildCell is Cell, given a radius that no node exceeds.
func (g *Gauge) buildCell(i int, radii []geom.Metres, widest geom.Metres) *Cell {
	l, c := g.layout, &g.cell
	own := l.disk(i, l.Counted(i, radii[i]))
	l.reset(c, i, own.Radius)
	g.partials = g.partials[:0]
	for k, n := range l.near[i] {
		// An axis lies at least limit/d away, and that only grows from here on.
		d := float64(n.Distance - geom.Margin)
		if limit := (d*d + float64((own.Radius-widest)*(own.Radius+widest))) / 2; c.Empty() || limit*math.Abs(limit) > c.reach2*d*d && d > 0 {
			break
		}
		if r := l.Counted(n.Index, radii[n.Index]); r > 0 && n.Distance < own.Radius+r {
			if offset, view := l.Position(n.Index).Sub(own.Centre), l.Sight(i, k); view == nil {
				c.clip(toVec(offset), float64(r), n.Index < i, n.Index)
			} else {
				g.partials = append(g.partials, Partial{Neighbour: Neighbour{Disk: geom.Disk{Centre: offset, Radius: r}, Senior: n.Index < i}, View: view})
			}
		}
	}
	c.Share(g.partials)
	return c
}

// Least returns the smallest radius with which node i covers all the ground
// within the given radius that no other node covers. See [Cell.Least].
func (g *Gauge) Least(i int, within geom.Metres, radii []geom.Metres) geom.Metres {
	l := g.layout
	own := l.disk(i, l.Counted(i, within))
	if own.Radius == 0 {
		return 0
	}
	g.neighbours, g.partials = g.neighbours[:0], g.partials[:0]
	for k, n := range l.near[i] {
		if r := l.Counted(n.Index, radii[n.Index]); r > 0 && n.Distance < own.Radius+r {
			other := Neighbour{Disk: geom.Disk{Centre: l.Position(n.Index).Sub(own.Centre), Radius: r}}
			if view := l.Sight(i, k); view == nil {
				g.neighbours = append(g.neighbours, other)
			} else {
				g.partials = append(g.partials, Partial{Neighbour: other, View: view, Covers: true})
			}
		}
	}
	l.reset(&g.cell, i, own.Radius)
	g.cell.Share(g.partials)
	return Uncounted(g.cell.Needed(g.neighbours), within, l.PositionError(i))
}

// Uncounted returns the radius that a node must have, of the one that it has now, so that it
// counts as far as need. It is zero if need is.
func Uncounted(need, now, positionError geom.Metres) geom.Metres {
	switch {
	case need == 0:
		return 0
	case need >= now-positionError:
		return now // adding the error back could round below it
	}
	return min(need+positionError, now)
}
