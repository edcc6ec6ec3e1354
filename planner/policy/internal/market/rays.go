package market

import (
	"math"
	"math/bits"

	"saraband/field/geom"
	"saraband/internal/cells"
)

// A node samples its offered disk along evenly spread rays, each cut into
// rings: one bit of a word for each. That estimates, for all radii at once, the
// ground that only this node would cover. Estimates only steer the search.
const (
	rays  = 64
	rings = 64
)

var directions = func() (all [rays]struct{ cos, sin float64 }) {
	for i := range all {
		all[i].sin, all[i].cos = math.Sincos(2 * math.Pi * (float64(i) + 0.5) / rays)
	}
	return all
}()

// A mask has a bit for each ring of each ray.
type mask [rays]uint64

// view caches the geometry around a node, which does not depend on the radii.
type view struct {
	reach         geom.Metres // the offered radius that it was made for
	positionError geom.Metres
	area          mask
	near          []bearing
}

// bearing is a neighbour's position relative to the node.
type bearing struct {
	node, ray     int32 // ray is the one that passes nearest to its centre
	x, y          float64
	distance      float64
	positionError geom.Metres
	sees          *mask
}

// everything is the mask of a neighbour whose view is unlimited.
var everything = func() (all mask) {
	for ray := range all {
		all[ray] = math.MaxUint64
	}
	return all
}()

func (v *view) build(layout *cells.Layout, i int, reach geom.Metres) {
	at := layout.Position(i)
	v.reach, v.positionError, v.near = reach, layout.PositionError(i), v.near[:0]
	v.area = sample(layout.Ground(i, reach), geom.Point{}, reach)
	for k, n := range layout.Near(i) {
		offset := layout.Position(n.Index).Sub(at)
		x, y := float64(offset.X), float64(offset.Y)
		ray := int32(math.Floor(math.Atan2(y, x)/(2*math.Pi)*rays)) & (rays - 1)
		sees := &everything
		if sight := layout.Sight(i, k); sight != nil {
			sees = new(sample(sight, at.Sub(layout.Position(n.Index)), reach))
		}
		v.near = append(v.near, bearing{int32(n.Index), ray, x, y, float64(n.Distance), layout.PositionError(n.Index), sees})
	}
}

// sample returns the rings within reach of an origin that lie in an area.
func sample(area geom.Area, origin geom.Point, reach geom.Metres) (inside mask) {
	for _, piece := range area {
		for ray, d := range directions {
			enter, leave := 0.0, float64(reach)
			for k := 0; k < len(piece) && enter < leave; k++ {
				// The ray is left of this edge where offset + t*rate >= 0.
				from, edge := piece[k].Sub(origin), piece[(k+1)%len(piece)].Sub(piece[k])
				offset := float64(edge.Y*from.X - edge.X*from.Y)
				switch rate := float64(edge.X)*d.sin - float64(edge.Y)*d.cos; {
				case rate > 0:
					enter = max(enter, -offset/rate)
				case rate < 0:
					leave = min(leave, -offset/rate)
				case offset < 0:
					leave = 0
				}
			}
			if perMetre := rings / float64(reach); enter < leave {
				inside[ray] |= between(enter*perMetre, leave*perMetre)
			}
		}
	}
	return inside
}

// within[n] has the bits of the n innermost rings.
var within = func() (masks [rings + 1]uint64) {
	for n := range masks {
		masks[n] = 1<<n - 1
	}
	return masks
}()

// between returns the rings whose middle lies between two distances, in rings.
func between(enter, leave float64) uint64 {
	return within[min(max(int(leave+0.5), 0), rings)] &^ within[min(max(int(enter+0.5), 0), rings)]
}

// profile holds, for each count of rings, the ground in m² that a node of that
// radius would cover and no other node does.
type profile [rings + 1]float64

// measure fills p as far out as the given ring.
func (v *view) measure(p *profile, outermost int, radii []geom.Metres) {
	width := float64(v.reach) / rings
	perMetre, limit := 1/width, float64(outermost)*width
	open := v.area
	for k := range v.near {
		n := &v.near[k]
		r := float64(radii[n.node] - n.positionError)
		if r <= 0 || n.distance >= limit+r {
			continue
		}
		// From here on lengths are in rings. Walk away from the nearest ray, on
		// each side, until a ray meets the disk beyond the limit or not at all.
		x, y := n.x*perMetre, n.y*perMetre
		power := (n.distance - r) * (n.distance + r) * perMetre * perMetre
		minAlong := math.Inf(-1) // a ray matters only if along exceeds this
		if out := float64(outermost); power > out*out {
			minAlong = (out + power/out) / 2
		} else if power > 0 {
			minAlong = math.Sqrt(power)
		}
		for turn := int32(1); turn >= -1; turn -= 2 {
			ray := n.ray + min(turn, 0)
			for range rays / 2 {
				d := &directions[ray&(rays-1)]
				along := x*d.cos + y*d.sin
				if along <= minAlong {
					break
				}
				half := math.Sqrt(math.Abs(along*along - power))
				open[ray&(rays-1)] &^= between(along-half, along+half) & n.sees[ray&(rays-1)]
				ray += turn
			}
		}
	}

	var change [rings]int32 // in the number of open rays, from the ring before
	for _, ray := range open {
		for edges, step := ray^ray<<1, int32(1); edges != 0; edges, step = edges&(edges-1), -step {
			change[bits.TrailingZeros64(edges)&(rings-1)] += step
		}
	}
	sector, count := math.Pi*width*width/rays, int32(0)
	for ring := range outermost {
		count += change[ring]
		p[ring+1] = p[ring] + float64(count)*sector*float64(2*ring+1)
	}
	for ring := outermost; ring > 0 && v.positionError > 0; ring-- {
		p[ring] = p.at(max(geom.Metres(float64(ring)*width)-v.positionError, 0), geom.Metres(width))
	}
}

// at interpolates the profile at a radius, given the width of its rings.
func (p *profile) at(radius, width geom.Metres) float64 {
	out := float64(radius / width)
	ring := min(int(out), rings-1)
	return p[ring] + (out-float64(ring))*(p[ring+1]-p[ring])
}
