package cells

import (
	"math"
	"slices"

	"saraband/field/geom"
)

// NewFootprintLayout is [NewLayout] for sensors that may have beams, stand among walls, or be
// off their positions. Radii are always the sensors' own; a [Gauge] deducts the errors.
func NewFootprintLayout(area geom.Area, walls geom.Walls, sensors []geom.Sensor) *Layout {
	disks := make([]geom.Disk, len(sensors))
	for i, s := range sensors {
		disks[i] = s.Disk
	}
	plain := newLayout(area, disks)
	l := *plain
	l.plain = plain
	if len(walls) > 0 || slices.ContainsFunc(sensors, func(s geom.Sensor) bool { return s.Beams != geom.Beams{} }) {
		if views := walls.Views(area, sensors); slices.ContainsFunc(views, func(v geom.View) bool { return v.Limited }) {
			l.limit(views)
		}
	}
	if slices.ContainsFunc(sensors, func(s geom.Sensor) bool { return s.PositionError > 0 }) {
		l.errors = make([]geom.Metres, len(sensors))
		for i, s := range sensors {
			l.errors[i] = s.PositionError
		}
	}
	if l.views == nil && l.errors == nil {
		return plain
	}
	return &l
}

// Plain returns the same nodes as full disks, with no walls and no errors.
func (l *Layout) Plain() *Layout {
	if l.plain != nil {
		return l.plain
	}
	return l
}

// Limited reports whether some node has a limited view.
func (l *Layout) Limited() bool { return l.views != nil }

// View returns what node i sees.
func (l *Layout) View(i int) geom.View {
	if l.views == nil {
		return geom.View{}
	}
	return l.views[i]
}

// Sight returns the pieces of a view that matter to node i, for the n-th node of its near
// list and relative to that node. It is nil if that node's view is unlimited.
func (l *Layout) Sight(i, n int) geom.Area {
	if l.sights == nil {
		return nil
	}
	return l.sights[i][n]
}

// PositionError returns by how much node i's radius is reduced before it counts.
func (l *Layout) PositionError(i int) geom.Metres {
	if l.errors == nil {
		return 0
	}
	return l.errors[i]
}

// Counted returns how far a radius of node i counts.
func (l *Layout) Counted(i int, radius geom.Metres) geom.Metres {
	if l.errors == nil {
		return radius
	}
	return max(radius-l.errors[i], 0)
}

// Ground returns the part of the area that node i sees, relative to it, and as far as the
// bounding square of the given radius.
func (l *Layout) Ground(i int, radius geom.Metres) geom.Area {
	var c Cell
	l.reset(&c, i, radius)
	return c.Pieces()
}

// reset makes c the cell of node i alone.
func (l *Layout) reset(c *Cell, i int, radius geom.Metres) {
	if l.grounds != nil && l.views[i].Limited {
		c.Reset(l.grounds[i], geom.Disk{Radius: radius})
	} else {
		c.Reset(l.Vicinity(i, radius), l.disk(i, radius))
	}
}

// limit restricts each node to its view, and its near list to those that see some of the same ground.
func (l *Layout) limit(views []geom.View) {
	all, n := l.near, len(views)
	l.views, l.grounds, l.near, l.sights = views, make([]geom.Area, n), make([][]geom.Near, n), make([][]geom.Area, n)
	boxes := make([]box, n)
	for i, view := range views {
		boxes[i] = boxOf(view.Pieces)
	}
	l.Gauge().each(func(worker *Gauge, i int) {
		own, ground, whole := l.disks[i], &worker.cell, &worker.spare
		ground.Reset(l.Vicinity(i, own.Radius), own)
		if views[i].Limited {
			whole.Reset(l.Vicinity(i, own.Radius), own)
			ground.intersect(whole, views[i].Pieces, vec{})
			l.grounds[i] = ground.Pieces()
		}
		for _, near := range all[i] {
			view, offset := views[near.Index], toVec(l.Position(near.Index).Sub(own.Centre))
			other := circle{offset, float64(l.disks[near.Index].Radius)}
			if views[i].Limited && view.Limited && !boxes[i].overlaps(boxes[near.Index], offset) || !ground.meets(other) {
				continue
			}
			var sight geom.Area
			for k, piece := range view.Pieces {
				if whole.intersect(ground, view.Pieces[k:k+1], offset); whole.meets(other) {
					sight = append(sight, piece)
				}
			}
			if sight != nil || !view.Limited {
				l.near[i], l.sights[i] = append(l.near[i], near), append(l.sights[i], sight)
			}
		}
	})
}

// intersect makes c the part of another cell that lies in a view, which is moved by offset. Where
// a wall is also the area's border that leaves slivers of rounding, which are dropped.
func (c *Cell) intersect(other *Cell, view geom.Area, offset vec) {
	c.radius, c.corners, c.ends = other.radius, c.corners[:0], c.ends[:0]
	e := &c.exploration
	for i := range other.ends {
		for _, piece := range view {
			part := other.piece(i)
			for k := 0; k < len(piece) && len(part) > 0; k++ {
				part, _ = e.split(part, edgeOf(piece, k, offset, 0))
			}
			if len(part) > 0 && !isSliver(part) {
				c.corners = append(c.corners, part...)
				c.ends = append(c.ends, len(c.corners))
			}
			e.corners = e.corners[:0]
		}
	}
}

// meets reports whether some piece of the cell reaches into both its own disk and another.
func (c *Cell) meets(other circle) bool {
	for i := range c.ends {
		if piece := c.piece(i); distance2(piece, vec{}) < c.radius*c.radius && distance2(piece, other.centre) < other.radius*other.radius {
			return true
		}
	}
	return false
}

// isSliver reports whether a piece is narrower than about [slack].
func isSliver(piece []corner) bool {
	var twice, span2 float64
	for i := 2; i < len(piece); i++ {
		a, b := piece[i-1].sub(piece[0].vec), piece[i].sub(piece[0].vec)
		twice, span2 = twice+a.cross(b), max(span2, a.norm2(), b.norm2())
	}
	return twice <= slack*math.Sqrt(span2)
}

// box is the bounding box of a view.
type box struct{ low, high vec }

func boxOf(view geom.Area) box {
	low, high := view.Bounds()
	return box{toVec(low), toVec(high)}
}

// overlaps reports whether b shares ground with another box, which is moved by offset.
func (b box) overlaps(other box, offset vec) bool {
	low, high := other.low.add(offset), other.high.add(offset)
	return min(b.high.x, high.x)-max(b.low.x, low.x) > rounding && min(b.high.y, high.y)-max(b.low.y, low.y) > rounding
}
