package market

import (
	"encoding/binary"
	"math"

	"saraband/field/geom"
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

// everything is the mask that all unlimited views share.
var everything = func() (all mask) {
	for ray := range all {
		all[ray] = math.MaxUint64
	}
	return all
}()

// between returns the rings whose middle lies between two distances, in rings. Neither may be negative.
func between(enter, leave float64) uint64 {
	return 1<<uint(int(leave+0.5)) - 1<<uint(int(enter+0.5))
}

// sample returns the rings within reach of an origin that lie in an area. The result must not be changed.
func sample(area geom.Area, origin geom.Point, reach geom.Metres) *mask {
	var inside mask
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
	if inside == everything {
		return &everything
	}
	return new(inside)
}

// disk is a neighbour's disk as a node sees it, with lengths in rings.
type disk struct {
	x, y  float64
	power float64 // distance² - radius², which is positive if the node is outside
	ray   int     // the one that passes nearest to its centre
	place int     // among the node's neighbours
}

// remove clears the part of a disk that its node sees. It may leave what lies beyond the limit.
func (m *mask) remove(d *disk, sees *mask, limit float64) {
	x, y, power := d.x, d.y, d.power
	if power <= 0 {
		for ray := range m {
			along := x*directions[ray].cos + y*directions[ray].sin
			m[ray] &^= between(0, along+math.Sqrt(along*along-power)) & sees[ray]
		}
		return
	}
	// Walk away from the nearest ray, on each side, until a ray meets the disk beyond the limit or not at all.
	minAlong := math.Sqrt(power)
	if power > limit*limit {
		minAlong = max(minAlong, (limit+power/limit)/2)
	}
	for step := 1; step >= -1; step -= 2 {
		ray := d.ray + step>>1
		for range rays / 2 {
			ray &= rays - 1
			along := x*directions[ray].cos + y*directions[ray].sin
			if along <= minAlong {
				break
			}
			half := math.Sqrt(along*along - power)
			m[ray] &^= between(along-half, along+half) & sees[ray]
			ray += step
		}
	}
}

// count returns, for each ring, how many rays have it. It adds up all rings at
// once, in words that each hold one binary digit of every ring's count.
func (m *mask) count() (counts [rings]uint8) {
	var ones, twos, fours, eights, sixteens, thirtyTwos, all uint64
	for ray := 0; ray < rays; ray += 4 {
		var a, b, carry uint64
		ones, a = add(ones, m[ray], m[ray+1])
		ones, b = add(ones, m[ray+2], m[ray+3])
		twos, carry = add(twos, a, b)
		fours, carry = add(fours, carry, 0)
		eights, carry = add(eights, carry, 0)
		sixteens, carry = add(sixteens, carry, 0)
		thirtyTwos, carry = add(thirtyTwos, carry, 0)
		all |= carry
	}
	for ring := 0; ring < rings; ring += 8 {
		digit := func(word uint64) uint64 { return bitsToBytes[uint8(word>>ring)] }
		binary.LittleEndian.PutUint64(counts[ring:], digit(ones)+2*digit(twos)+4*digit(fours)+
			8*digit(eights)+16*digit(sixteens)+32*digit(thirtyTwos)+64*digit(all))
	}
	return counts
}

// add adds three binary digits in each of 64 places.
func add(a, b, c uint64) (sum, carry uint64) { return a ^ b ^ c, a&b | (a^b)&c }

// bitsToBytes gives each of eight bits a byte of its own.
var bitsToBytes = func() (all [256]uint64) {
	for bits := range all {
		for n := range 8 {
			all[bits] |= uint64(bits>>n&1) << (8 * n)
		}
	}
	return all
}()
