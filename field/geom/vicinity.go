package geom

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

const (
	// fewCorners is the size of area below which further filtering gains nothing.
	fewCorners = 12
	// manyCorners is the size of piece above which far corners are worth dropping.
	manyCorners = 64
)

// Corners returns how many corners the pieces have in all.
func (a Area) Corners() (count int) {
	for _, piece := range a {
		count += len(piece)
	}
	return count
}

// Vicinities yields the index of each disk with a small area that equals a within
// that disk's bounding square, and has little else. They come in no
// particular order, and share memory with a and with each other.
func (a Area) Vicinities(disks []Disk) iter.Seq2[int, Area] {
	return func(yield func(int, Area) bool) {
		group := make([]int, len(disks))
		for i := range group {
			group[i] = i
		}
		a.partition(disks, group, yield)
	}
}

// Outside returns, in order, the indices of the points that the area does not contain.
func (a Area) Outside(points []Point) (outside []int) {
	disks := make([]Disk, len(points))
	for i, p := range points {
		disks[i].Centre = p
	}
	for i, vicinity := range a.Vicinities(disks) {
		if !vicinity.Contains(points[i]) {
			outside = append(outside, i)
		}
	}
	slices.Sort(outside)
	return outside
}

// partition halves a group of disks recursively, and filters the area for each half.
func (a Area) partition(disks []Disk, group []int, yield func(int, Area) bool) bool {
	if len(group) > 0 && a.Corners() > fewCorners {
		b := boxAround(disks, group)
		a = a.overlapping(b)
		if len(group) > 1 {
			slices.SortFunc(group, func(i, j int) int {
				if b.high.X-b.low.X > b.high.Y-b.low.Y {
					return cmp.Compare(disks[i].Centre.X, disks[j].Centre.X)
				}
				return cmp.Compare(disks[i].Centre.Y, disks[j].Centre.Y)
			})
			return a.partition(disks, group[:len(group)/2], yield) && a.partition(disks, group[len(group)/2:], yield)
		}
	}
	for _, i := range group {
		if !yield(i, a) {
			return false
		}
	}
	return true
}

// overlapping returns the pieces that reach into b, in their order.
func (a Area) overlapping(b box) (near Area) {
	for _, piece := range a {
		if b.misses(piece) {
			continue
		}
		if len(piece) > manyCorners {
			piece = b.trim(piece)
		}
		near = append(near, piece)
	}
	return near
}

type box struct{ low, high Point }

// boxAround returns a bounding box, wider than the squares that cells are clipped to.
func boxAround(disks []Disk, group []int) box {
	far := Metres(math.Inf(1))
	b := box{Point{far, far}, Point{-far, -far}}
	for _, i := range group {
		at, r := disks[i].Centre, 1.01*disks[i].Radius+1000*Margin
		b = box{Point{min(b.low.X, at.X-r), min(b.low.Y, at.Y-r)}, Point{max(b.high.X, at.X+r), max(b.high.Y, at.Y+r)}}
	}
	return b
}

// beyond returns a bit for each side of the box that p is beyond.
func (b box) beyond(p Point) (sides uint8) {
	for i, out := range [...]bool{p.X < b.low.X, p.X > b.high.X, p.Y < b.low.Y, p.Y > b.high.Y} {
		if out {
			sides |= 1 << i
		}
	}
	return sides
}

// misses reports whether a side of the box or of the piece separates the two.
func (b box) misses(piece Polygon) bool {
	sides, from := ^uint8(0), piece[len(piece)-1]
	for _, to := range piece {
		leftmost := b.low
		if to.X > from.X {
			leftmost.Y = b.high.Y
		}
		if to.Y < from.Y {
			leftmost.X = b.high.X
		}
		if to.Sub(from).Cross(leftmost.Sub(from)) < 0 {
			return true
		}
		sides, from = sides&b.beyond(to), to
	}
	return sides != 0
}

// trim drops the corners whose removal changes nothing inside the box.
func (b box) trim(piece Polygon) Polygon {
	kept := Polygon{piece[0]}
	for i := 1; i < len(piece); i++ {
		if b.beyond(kept[len(kept)-1])&b.beyond(piece[i])&b.beyond(piece[(i+1)%len(piece)]) == 0 {
			kept = append(kept, piece[i])
		}
	}
	return kept
}
