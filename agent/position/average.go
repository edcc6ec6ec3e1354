package position

import (
	"math"
	"slices"
	"time"

	"saraband/field/geom"
)

const (
	minFixes  = 5    // in a block
	maxFixes  = 4096 // in a block; more would only use memory
	maxBlocks = 60

	// The node counts as moved once the fixes are this many errors from its position. A jump is
	// judged on two blocks, which can share one period of bad reception, so it needs more than a
	// drift, which is judged on sixty.
	jumpThreshold  = 3
	driftThreshold = 1.5

	// scatterToError is the ratio of the 95th percentile to the median of the distances in a
	// circular normal distribution.
	scatterToError = 2.08
)

// average turns a stream of fixes into a stable position.
//
// Fixes are grouped in blocks of equal duration, each reduced to its median. The first block gives
// the position. It then changes only if two blocks in a row agree on a distant point (a jump), or
// the last sixty agree on a nearer one (a drift).
type average struct {
	span time.Duration // of a block

	fixes  []Fix
	began  time.Time
	blocks []Fix // since the last move, oldest first

	held  Fix
	known bool
}

// add records a fix, and reports whether the position changed.
func (a *average) add(now time.Time, fix Fix) (moved bool) {
	if len(a.fixes) == 0 {
		a.began = now
	}
	if len(a.fixes) < maxFixes {
		a.fixes = append(a.fixes, fix)
	}
	if len(a.fixes) < minFixes || now.Sub(a.began) < a.span {
		return false
	}
	block := summarise(a.fixes)
	a.fixes = a.fixes[:0]
	a.blocks = append(a.blocks[max(len(a.blocks)+1-maxBlocks, 0):], block)

	if !a.known || a.jumped() {
		a.held, a.known, a.blocks = block, true, []Fix{block}
		return true
	}
	long := summarise(a.blocks)
	off := distance(long, a.held)
	if len(a.blocks) == maxBlocks && off > driftThreshold*long.Error {
		a.held = long
		return true
	}
	a.held.Error = max(long.Error, off)
	return false
}

func (a *average) jumped() bool {
	n := len(a.blocks)
	if n < 2 {
		return false
	}
	first, second := a.blocks[n-2], a.blocks[n-1]
	uncertainty := max(first.Error, second.Error)
	return distance(first, second) <= uncertainty && min(distance(first, a.held), distance(second, a.held)) > jumpThreshold*uncertainty
}

// summarise returns the median of some fixes. Its error is that of a single fix: the larger of the
// reported error and the scatter. A receiver's errors persist for minutes or hours, so they do not
// cancel as independent ones would.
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

// toMillimetre rounds a point, so that it survives being saved and loaded unchanged.
func toMillimetre(p geom.Point) geom.Point {
	round := func(m geom.Metres) geom.Metres { return geom.Metres(math.Round(float64(m)*1000) / 1000) }
	return geom.Point{X: round(p.X), Y: round(p.Y)}
}
