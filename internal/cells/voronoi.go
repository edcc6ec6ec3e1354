package cells

import (
	"math"
	"slices"

	"saraband/field/geom"
)

// Voronoi computes the ordinary Voronoi cells of a layout, which give each point
// to the nearest node whatever its radius. Only nodes whose disks overlap see
// each other, and a cell is clipped to its disk's bounding square. It is not
// safe for concurrent use.
//
// Each method takes a radius for every node, with zero for those that are off.
type Voronoi struct {
	layout      *Layout
	cell, share Cell
	heirs       []Heir
}

// An Heir is a neighbour that takes over part of a cell when its node leaves.
type Heir struct {
	Index int
	Reach geom.Metres // to the farthest point of that part, as in [Voronoi.Reach]
}

// Voronoi returns a new Voronoi diagram of the layout.
func (l *Layout) Voronoi() *Voronoi { return &Voronoi{layout: l} }

// Reach returns the distance from node i to the farthest vertex of its cell
// plus [geom.Margin], but at most its radius. Zero means that its disk misses the
// cell.
func (v *Voronoi) Reach(i int, radii []geom.Metres) geom.Metres {
	if !v.buildCell(i, radii) {
		return 0
	}
	return min(geom.Metres(math.Sqrt(v.cell.reach2))+geom.Margin, radii[i])
}

// Heirs splits node i's cell among the nodes that border it, and reports
// whether each can reach all of its part. The slice is valid until the next call.
func (v *Voronoi) Heirs(i int, radii []geom.Metres) (heirs []Heir, redundant bool) {
	if !v.buildCell(i, radii) {
		return nil, true
	}
	v.heirs = v.heirs[:0]
	for _, c := range v.cell.corners {
		if heir := (Heir{Index: c.edge}); c.edge != border && !slices.Contains(v.heirs, heir) {
			v.heirs = append(v.heirs, heir)
		}
	}
	for n, heir := range v.heirs {
		reach := v.reachOfShare(i, heir.Index)
		if reach > radii[heir.Index]+slack {
			return nil, false
		}
		v.heirs[n].Reach = min(reach+geom.Margin, radii[heir.Index])
	}
	return v.heirs, len(v.heirs) > 0
}

// buildCell computes node i's cell, and reports whether any of it is in the disk.
func (v *Voronoi) buildCell(i int, radii []geom.Metres) bool {
	l, c := v.layout, &v.cell
	own := l.disk(i, radii[i])
	c.Reset(l.Vicinity(i, own.Radius), own)
	for _, n := range l.near[i] {
		// A bisector lies at half the distance, so from here on none can cut.
		if float64(n.Distance*n.Distance) >= 4*c.reach2 {
			break
		}
		if r := radii[n.Index]; r > 0 && n.Distance < own.Radius+r {
			senior := r > own.Radius || r == own.Radius && n.Index < i
			c.clip(toVec(l.Position(n.Index).Sub(own.Centre)), c.radius, senior, n.Index)
		}
	}
	for p := range c.ends {
		if r2 := c.radius * c.radius; c.reach2 < r2 || distance2(c.piece(p), vec{}) < r2 {
			return true
		}
	}
	return false
}

// reachOfShare returns the distance from an heir to the farthest point of node
// i's cell to which no other heir is nearer.
func (v *Voronoi) reachOfShare(i, heir int) geom.Metres {
	l, share := v.layout, &v.share
	share.corners = append(share.corners[:0], v.cell.corners...)
	share.ends = append(share.ends[:0], v.cell.ends...)
	at := l.Position(heir)
	offset := toVec(at.Sub(l.Position(i)))
	for n := range share.corners {
		share.corners[n].vec = share.corners[n].sub(offset)
	}
	for _, other := range v.heirs {
		if other.Index != heir {
			towards := toVec(l.Position(other.Index).Sub(at))
			share.cut(towards, towards.norm2()/2, border)
		}
	}
	return geom.Metres(math.Sqrt(extent2(share.corners)))
}
