package policy

import (
	"math"
	"slices"
	"time"

	"saraband/field/geom"
	"saraband/field/history"
)

// watchLog remembers what each node has covered of late. A node's disks share
// their centre, so together they cover just what the widest of them does.
type watchLog []struct {
	at      geom.Point
	watches []watch // oldest first, and each narrower than the one before
}

type watch struct {
	radius geom.Metres
	until  time.Duration // field time
}

const stillOn = time.Duration(math.MaxInt64)

// add takes in a round, and forgets what ended longer ago than memory.
func (log *watchLog) add(r *history.Round, memory time.Duration) {
	if len(*log) != len(r.Nodes) {
		*log = make(watchLog, len(r.Nodes))
	}
	for i, n := range r.Nodes {
		node := &(*log)[i]
		node.watches = slices.DeleteFunc(node.watches, func(w watch) bool {
			return w.radius <= n.Radius || w.until < r.Start-memory || n.Position != node.at
		})
		if last := len(node.watches) - 1; last >= 0 {
			node.watches[last].until = min(node.watches[last].until, r.Start)
		}
		node.at, node.watches = n.Position, append(node.watches, watch{n.Radius, stillOn})
	}
}

// since returns the widest radius that each node has had, where it now stands,
// at the given field time or later.
func (log watchLog) since(f *Field, from time.Duration) []geom.Metres {
	radii := make([]geom.Metres, len(f.Nodes))
	for i, node := range log {
		first := slices.IndexFunc(node.watches, func(w watch) bool { return min(w.until, f.Start) >= from })
		if first >= 0 && node.at == f.Layout.Position(i) {
			radii[i] = node.watches[first].radius
		}
	}
	return radii
}
