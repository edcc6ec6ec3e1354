package policy

import (
	"math"
	"slices"
	"time"

	"saraband/field/geom"
	"saraband/field/history"
)

// coverageLog remembers what each node has covered recently. A node's disks share
// their centre, so together they cover just what the widest of them does.
type coverageLog []struct {
	at      geom.Point
	periods []period // oldest first, and each narrower than the one before
}

// A period is a time for which a node had one radius.
type period struct {
	radius geom.Metres
	until  time.Duration // field time
}

const stillOn = time.Duration(math.MaxInt64)

// add records a round, and drops the periods that ended more than retention ago.
func (log *coverageLog) add(r *history.Round, retention time.Duration) {
	if len(*log) != len(r.Nodes) {
		*log = make(coverageLog, len(r.Nodes))
	}
	for i, n := range r.Nodes {
		node := &(*log)[i]
		node.periods = slices.DeleteFunc(node.periods, func(w period) bool {
			return w.radius <= n.Radius || w.until < r.Start-retention || n.Position != node.at
		})
		if last := len(node.periods) - 1; last >= 0 {
			node.periods[last].until = min(node.periods[last].until, r.Start)
		}
		node.at, node.periods = n.Position, append(node.periods, period{n.Radius, stillOn})
	}
}

// since returns the widest radius that each node has had, where it now stands,
// at the given field time or later.
func (log coverageLog) since(f *Field, from time.Duration) []geom.Metres {
	radii := make([]geom.Metres, len(f.Nodes))
	for i, node := range log {
		first := slices.IndexFunc(node.periods, func(w period) bool { return min(w.until, f.Start) >= from })
		if first >= 0 && node.at == f.Layout.Position(i) {
			radii[i] = node.periods[first].radius
		}
	}
	return radii
}
