package cells

import (
	"cmp"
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
		var found []geom.Near
		for own, around := range newGrid(disks).neighbourhoods {
			for _, p := range own {
				found = p.appendNear(found[:0], around)
				if !yield(p.index, found) {
					return
				}
			}
		}
	}
}

func (p indexedDisk) appendNear(found []geom.Near, around []indexedDisk) []geom.Near {
	for other := range p.touching(around) {
		if d := math.Sqrt(other.centre.sub(p.centre).norm2()); d < p.radius+other.radius {
			found = append(found, geom.Near{Index: other.index, Distance: geom.Metres(d)})
		}
	}
	return found
}

// touching yields the other disks of around that overlap p, or nearly do.
func (p indexedDisk) touching(around []indexedDisk) iter.Seq[*indexedDisk] {
	return func(yield func(*indexedDisk) bool) {
		for start := 0; start < len(around); start += 64 {
			group := around[start:min(start+64, len(around))]
			for hits := p.hits(group); hits != 0; hits &= hits - 1 {
				if other := &group[bits.TrailingZeros64(hits)]; other.index != p.index && !yield(other) {
					return
				}
			}
		}
	}
}

// hits returns a bit for each of up to 64 disks. Hits are rare and unpredictable,
// so it has no branch and no square root, and errs towards a hit.
func (p indexedDisk) hits(group []indexedDisk) (hits uint64) {
	for k := range group {
		other := &group[k]
		reach := (p.radius + other.radius) * (1 + 1e-9)
		hits |= uint64(signBit(other.centre.sub(p.centre).norm2()-reach*reach)) << (k & 63)
	}
	return hits
}

// nearestFirst fills sorted with near, by distance and then by index. All are
// nearer than limit. A bucket sort by distance leaves little for the insertion sort.
func nearestFirst(sorted, near []geom.Near, limit geom.Metres) {
	const buckets = 64
	perMetre := buckets / limit
	bucket := func(n geom.Near) int { return min(int(n.Distance*perMetre), buckets-1) & (buckets - 1) }
	var next [buckets]int32
	for _, n := range near {
		next[bucket(n)]++
	}
	var start int32
	for b, count := range next {
		next[b], start = start, start+count
	}
	for _, n := range near {
		sorted[next[bucket(n)]] = n
		next[bucket(n)]++
	}
	if len(sorted) > 4*buckets { // too many for an insertion sort
		slices.SortFunc(sorted, func(a, b geom.Near) int { return cmp.Or(cmp.Compare(a.Distance, b.Distance), a.Index-b.Index) })
	}
	for i, n := range sorted {
		for ; i > 0 && (n.Distance < sorted[i-1].Distance || n.Distance == sorted[i-1].Distance && n.Index < sorted[i-1].Index); i-- {
			sorted[i] = sorted[i-1]
		}
		sorted[i] = n
	}
}
