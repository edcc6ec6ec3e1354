package market

import (
	"math"
	"math/bits"

	"saraband/field/geom"
)

// profile holds, for each count of rings, the ground in m² that a node of that
// radius would cover and no other node does.
type profile [rings + 1]float64

// at interpolates the profile at a radius, given the width of its rings.
func (p *profile) at(radius, width geom.Metres) float64 {
	out := float64(radius / width)
	ring := min(int(out), rings-1)
	return p[ring] + (out-float64(ring))*(p[ring+1]-p[ring])
}

// measure returns node i's profile as far out as the given ring. It is valid until the next call.
func (t *trader) measure(i, outermost int) *profile {
	v, p := &t.views[i], &t.profile
	open, disks := *v.area, t.overlapping(i, outermost)
	for k := range disks {
		sees := &everything
		if v.sees != nil {
			sees = v.sees[disks[k].place]
		}
		open.remove(&disks[k], sees, float64(outermost))
	}

	width, counts := float64(v.reach)/rings, open.count()
	sector, ground := math.Pi*width*width/rays, 0.0
	for ring, count := range counts[:outermost] {
		ground += float64(count) * sector * float64(2*ring+1)
		p[ring+1] = ground
	}
	for ring, positionError := outermost, t.layout.PositionError(i); ring > 0 && positionError > 0; ring-- {
		p[ring] = p.at(max(geom.Metres(float64(ring)*width)-positionError, 0), geom.Metres(width))
	}
	return p
}

// overlapping returns the disks that reach into node i's rings, up to the given one. It
// counts them with oneIf, because a branch for each neighbour would often be mispredicted.
func (t *trader) overlapping(i, outermost int) []disk {
	v, at := &t.views[i], t.layout.Position(i)
	width, found := v.reach/rings, 0
	perMetre, limit := 1/width, geom.Metres(outermost)*width
	for first := 0; first < len(v.near); first += 64 {
		for awake := awakeAmong(v.near[first:], t.radii); awake != 0; awake &= awake - 1 {
			place := first + bits.TrailingZeros64(awake)
			j, d := v.near[place].node(), &t.disks[found]
			offset, r := t.layout.Position(j).Sub(at), t.radii[j]-t.layout.PositionError(j)
			distance := offset.Norm()
			d.x, d.y, d.ray, d.place = float64(offset.X*perMetre), float64(offset.Y*perMetre), v.near[place].ray(), place
			d.power = float64((distance - r) * (distance + r) * perMetre * perMetre)
			found += oneIf(r > 0) & oneIf(distance < limit+r)
		}
	}
	return t.disks[:found]
}

// awakeAmong returns a bit for each of the first 64 neighbours, which is set if it is awake.
func awakeAmong(near []bearing, radii []geom.Metres) (awake uint64) {
	for k := min(len(near), 64) - 1; k >= 0; k-- {
		awake = 2*awake + uint64(oneIf(radii[near[k].node()] > 0))
	}
	return awake
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
