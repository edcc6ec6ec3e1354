package position

import (
	"math"
	"slices"
	"time"

	"saraband/field/geom"
)

const (
	fewestFixes = 5    // in a block
	mostFixes   = 4096 // in a block; the rest add nothing but memory
	mostBlocks  = 60

	// How many errors away the ground must seem before the node has moved. Two
	// blocks can share one bad spell of reception; sixty hardly can.
	leap  = 3
	creep = 1.5

	// scatterToError is the ratio of the 95th percentile of a round normal
	// scatter's distances to their median.
	scatterToError = 2.08
)

// average turns a stream of fixes into a position that stands still.
//
// Fixes are taken in blocks of equal time, each summed up by its median. The
// first block gives the position. It then changes only if two blocks in a row
// agree on a place far off, or the last sixty agree on one a little way off.
type average struct {
	span time.Duration // of a block

	fixes  []Fix
	began  time.Time
	blocks []Fix // since the last move, oldest first

	held  Fix
	known bool
}

// add takes in a fix, and reports whether it changed the held point.
func (a *average) add(now time.Time, fix Fix) (moved bool) {
	if len(a.fixes) == 0 {
		a.began = now
	}
	if len(a.fixes) < mostFixes {
		a.fixes = append(a.fixes, fix)
	}
	if len(a.fixes) < fewestFixes || now.Sub(a.began) < a.span {
		return false
	}
	block := summarise(a.fixes)
	a.fixes = a.fixes[:0]
	a.blocks = append(a.blocks[max(len(a.blocks)+1-mostBlocks, 0):], block)

	if !a.known || a.leapt() {
		a.held, a.known, a.blocks = block, true, []Fix{block}
		return true
	}
	long := summarise(a.blocks)
	off := distance(long, a.held)
	if len(a.blocks) == mostBlocks && off > creep*long.Error {
		a.held = long
		return true
	}
	a.held.Error = max(long.Error, off)
	return false
}

func (a *average) leapt() bool {
	n := len(a.blocks)
	if n < 2 {
		return false
	}
	first, second := a.blocks[n-2], a.blocks[n-1]
	doubt := max(first.Error, second.Error)
	return distance(first, second) <= doubt && min(distance(first, a.held), distance(second, a.held)) > leap*doubt
}

// summarise returns the median of some fixes. Its error is that of one fix, as
// the receiver tells it or as the scatter shows it: a receiver's errors last
// for minutes or hours, so they do not cancel as independent ones would.
func summarise(fixes []Fix) Fix {
	sum := Fix{Point: toMillimetre(geom.Point{
		X: median(fixes, func(f Fix) geom.Metres { return f.X }),
		Y: median(fixes, func(f Fix) geom.Metres { return f.Y }),
	})}
	sum.Error = max(
		median(fixes, func(f Fix) geom.Metres { return f.Error }),
		median(fixes, func(f Fix) geom.Metres { return distance(f, sum) })*scatterToError)
	return sum
}

func median(fixes []Fix, of func(Fix) geom.Metres) geom.Metres {
	values := make([]geom.Metres, len(fixes))
	for i, f := range fixes {
		values[i] = of(f)
	}
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}

func distance(a, b Fix) geom.Metres { return a.Sub(b.Point).Norm() }

// toMillimetre lets a position come back from its file as exactly what it was.
func toMillimetre(p geom.Point) geom.Point {
	round := func(m geom.Metres) geom.Metres { return geom.Metres(math.Round(float64(m)*1000) / 1000) }
	return geom.Point{X: round(p.X), Y: round(p.Y)}
}
