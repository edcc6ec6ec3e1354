package cells

import (
	"cmp"
	"encoding/binary"
	"iter"
	"math"
	"math/bits"
	"slices"

	"saraband/field/geom"
)

// Overlaps yields the index of each disk that has a radius, with the disks that
// overlap it. The widest disk comes first, as it is the likeliest to be crowded;
// the rest are in no particular order. A list is valid until the next iteration.
// Memory grows with the number of disks, not of pairs.
func Overlaps(disks []geom.Disk) iter.Seq2[int, []geom.Near] {
	return func(yield func(int, []geom.Near) bool) {
		var around []indexedDisk
		var found []geom.Near
		g := newGrid(disks)
		for _, home := range g.occupied() {
			around = g.appendAround(around[:0], home)
			for _, p := range g.in(home) {
				if found = p.appendNear(found[:0], around); !yield(p.index, found) {
					return
				}
			}
		}
	}
}

// appendNear appends the other disks of around that overlap p.
func (p indexedDisk) appendNear(found []geom.Near, around []indexedDisk) []geom.Near {
	for start := 0; start < len(around); start += 64 {
		group := around[start:min(start+64, len(around))]
		for hits := p.hits(group); hits != 0; hits &= hits - 1 {
			other := &group[bits.TrailingZeros64(hits)]
			if d := math.Sqrt(other.centre.sub(p.centre).norm2()); d < p.radius+other.radius && other.index != p.index {
				found = append(found, geom.Near{Index: other.index, Distance: geom.Metres(d)})
			}
		}
	}
	return found
}

// hits returns a bit for each of up to 64 disks. Hits are rare and unpredictable,
// so it has no branch and no square root, and errs towards a hit.
func (p indexedDisk) hits(group []indexedDisk) (hits uint64) {
	wide := p.radius * (1 + 1e-9)
	for k := len(group) - 1; k >= 0; k-- {
		other := &group[k]
		reach := wide + other.radius
		hits = 2*hits + uint64(signBit(other.centre.sub(p.centre).norm2()-reach*reach))
	}
	return hits
}

// nearestFirst fills sorted with near, by distance and then by index. All are
// nearer than limit. A bucket sort by distance leaves little for the insertion sort.
func nearestFirst(sorted, near []geom.Near, limit geom.Metres) {
	const buckets = 256
	if len(near) > math.MaxUint8 { // too many for the buckets' counters, and for an insertion sort
		copy(sorted, near)
		slices.SortFunc(sorted, func(a, b geom.Near) int { return cmp.Or(cmp.Compare(a.Distance, b.Distance), a.Index-b.Index) })
		return
	}
	perMetre := (buckets - 1) / limit
	var ends [buckets]uint8
	for _, n := range near {
		ends[uint8(n.Distance*perMetre)]++
	}
	const ones = 0x0101010101010101 // a product with it sums each of eight counters with those before it
	for b, before := 0, uint64(0); b < buckets; b += 8 {
		sums := binary.LittleEndian.Uint64(ends[b:b+8]) * ones
		binary.LittleEndian.PutUint64(ends[b:b+8], sums+before*ones)
		before += sums >> 56
	}
	for _, n := range near {
		end := &ends[uint8(n.Distance*perMetre)]
		*end--
		sorted[*end] = n
	}
	for i, n := range sorted {
		for ; i > 0 && (n.Distance < sorted[i-1].Distance || n.Distance == sorted[i-1].Distance && n.Index < sorted[i-1].Index); i-- {
			sorted[i] = sorted[i-1]
		}
		sorted[i] = n
	}
}
