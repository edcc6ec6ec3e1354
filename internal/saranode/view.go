package saranode

import (
	"slices"
	"sync"

	"saraband/field/geom"
	"saraband/field/sara"
	"saraband/internal/cells"
)

// A view is a node's surroundings for the length of one step.
type view struct {
	area   geom.Area
	own    geom.Disk
	others []cells.Neighbour // those that the node relies on
	states []*sara.State     // theirs, in the same order
	finals []cells.Neighbour // those of them that have decided
	cell   cells.Cell        // as reach or minRadius last computed it
}

// views lets the many nodes of a simulation share a few buffers, which then
// stay in the processor's cache.
var views = sync.Pool{New: func() any { return new(view) }}

// newView returns a view of the neighbours that hold no ticket, or a higher one than
// above. On a tie it includes seniors. The caller must release it.
func (n *Node) newView(heard []sara.Heard, above uint64) *view {
	v := views.Get().(*view)
	v.area, v.own = n.setup.Area, geom.Disk{Radius: n.state.Radius}
	size := len(heard)
	others, states, finals := slices.Grow(v.others[:0], size)[:size], slices.Grow(v.states[:0], size)[:size], slices.Grow(v.finals[:0], size)[:size]
	counted, decided := 0, 0
	for i := range heard {
		h := &heard[i]
		peer := &n.setup.Peers[h.Peer]
		if ticket := uint64(h.Ticket); h.Radius == 0 || ticket != 0 && (ticket < above || ticket == above && !peer.Senior) {
			continue
		}
		// Writing field by field, and always, avoids a copy and an unpredictable branch.
		other, final := &others[counted], &finals[decided]
		other.Centre, other.Radius, other.Senior = peer.Offset, h.Radius, peer.Senior
		final.Centre, final.Radius = peer.Offset, h.Radius
		states[counted] = &h.State
		counted++
		if h.Final {
			decided++
		}
	}
	v.others, v.states, v.finals = others[:counted], states[:counted], finals[:decided]
	return v
}

// Bounds for [Node.newView] that every ticket passes, and that none does.
const anyTicket, noTicket = 0, 1 << 32

func (v *view) release() { views.Put(v) }

// reach is the paper's d-bar: the radius that covers the node's cell, less the
// ground under decided neighbours. All nodes may shrink to it at once.
func (v *view) reach() geom.Metres {
	v.cell.Reset(v.area, v.own)
	v.cell.Clip(v.others)
	return v.cell.Reach(v.finals)
}

// minRadius is the radius that the node needs if the others stay as they are.
func (v *view) minRadius() geom.Metres { return v.cell.Least(v.area, v.own, v.others) }
