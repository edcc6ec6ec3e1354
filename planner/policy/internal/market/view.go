package market

import (
	"math"
	"slices"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/internal/cells"
)

// view caches what a node's moves need and no radius changes. Views are small,
// and share what they can, so that those of a whole field stay in the processor's cache.
type view struct {
	reach geom.Metres // the offered radius that it was made for
	area  *mask
	near  []bearing
	sees  []*mask // beside near; nil if no neighbour's view is limited
	draws *drawTable
}

// bearing is a neighbour, with the ray that passes nearest to its centre.
type bearing uint32

func (b bearing) node() int { return int(b / rays) }
func (b bearing) ray() int  { return int(b % rays) }

func (v *view) build(layout *cells.Layout, i int, reach geom.Metres) {
	at, near := layout.Position(i), layout.Near(i)
	if v.near == nil {
		v.near = make([]bearing, len(near))
		for k, n := range near {
			offset := layout.Position(n.Index).Sub(at)
			ray := math.Floor(math.Atan2(float64(offset.Y), float64(offset.X)) / (2 * math.Pi) * rays)
			v.near[k] = bearing(n.Index*rays + int(ray)&(rays-1))
		}
	}
	v.reach, v.area = reach, sample(layout.Ground(i, reach), geom.Point{}, reach)
	for k, n := range near {
		if sight := layout.Sight(i, k); sight != nil {
			if v.sees == nil {
				v.sees = slices.Repeat([]*mask{&everything}, len(near))
			}
			v.sees[k] = sample(sight, at.Sub(layout.Position(n.Index)), reach)
		}
	}
}

// drawTable has a seller's extra draw for each count of rings.
type drawTable struct {
	offered geom.Metres
	model   energy.Model
	extra   [rings + 1]float64
}

// drawsOf returns a seller's table, which is one of those given if that fits.
func drawsOf(s *Seller, known ...*drawTable) *drawTable {
	for _, t := range known {
		if t != nil && t.offered == s.Offered && t.model == s.Model {
			return t
		}
	}
	t := &drawTable{offered: s.Offered, model: s.Model}
	for ring := range t.extra {
		t.extra[ring] = s.extraDraw(geom.Metres(ring) * s.ringWidth())
	}
	return t
}
