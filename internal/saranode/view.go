package saranode

import (
	"slices"
	"sync"

	"saraband/field/geom"
	"saraband/field/sara"
	"saraband/internal/cells"
)

// A view is a node's surroundings for the length of one step. Each neighbour's
// label is its place in heard.
type view struct {
	setup    *Setup
	radius   geom.Metres
	heard    []sara.Heard
	others   []cells.Neighbour // those that the node relies on, and that see all round
	finals   []cells.Neighbour // those of them that have decided
	partials []cells.Partial   // those that it relies on, and that have limited views
	cell     cells.Cell        // as reach or minRadius last computed it
}

// views lets the many nodes of a simulation share a few buffers, which then
// stay in the processor's cache.
var views = sync.Pool{New: func() any { return new(view) }}

// relies reports whether a neighbour is awake and holds no ticket, or a higher one than
// above. On a tie the node relies on a senior.
func (n *Node) relies(h *sara.Heard, above uint64) bool {
	ticket := uint64(h.Ticket)
	return h.Radius != 0 && (ticket == 0 || ticket > above || ticket == above && n.setup.Peers[h.Peer].Senior)
}

// Bounds for [Node.relies] that every ticket passes, and that none does.
const anyTicket, noTicket = 0, 1 << 32

// newView returns a view of the neighbours that the node relies on. The caller must release it.
func (n *Node) newView(heard []sara.Heard, above uint64) *view {
	v := views.Get().(*view)
	v.setup, v.radius, v.heard, v.partials = &n.setup, n.state.Radius, heard, v.partials[:0]
	size := len(heard)
	others, finals := slices.Grow(v.others[:0], size)[:size], slices.Grow(v.finals[:0], size)[:size]
	counted, decided := 0, 0
	for i := range heard {
		h := &heard[i]
		if !n.relies(h, above) {
			continue
		}
		// Writing field by field, and always, avoids a copy and an unpredictable branch.
		peer, other, final := &n.setup.Peers[h.Peer], &others[counted], &finals[decided]
		other.Centre, other.Radius, other.Senior, other.Label = peer.Offset, h.Radius, peer.Senior, int32(i)
		final.Centre, final.Radius = peer.Offset, h.Radius
		if h.Peer < len(n.setup.Views) && len(n.setup.Views[h.Peer]) > 0 {
			v.partials = append(v.partials, cells.Partial{Neighbour: *other, View: n.setup.Views[h.Peer]})
			continue
		}
		counted++
		if h.Final {
			decided++
		}
	}
	v.others, v.finals = others[:counted], finals[:decided]
	return v
}

func (v *view) release() { views.Put(v) }

// reach is the paper's d-bar: the radius that covers the node's cell, less the
// ground under decided neighbours. All nodes may shrink to it at once.
func (v *view) reach() geom.Metres {
	for i := range v.partials {
		v.partials[i].Covers, v.partials[i].Took = v.heard[v.partials[i].Label].Final, false
	}
	v.reset()
	v.cell.Clip(v.others)
	return cells.Uncounted(v.cell.Reach(v.finals), v.radius, v.setup.PositionError)
}

// minRadius is the radius that the node needs if the others stay as they are.
func (v *view) minRadius() geom.Metres {
	for i := range v.partials {
		v.partials[i].Covers, v.partials[i].Took = true, false
	}
	v.reset()
	return cells.Uncounted(v.cell.Needed(v.others), v.radius, v.setup.PositionError)
}

// bordering appends the label of each neighbour that borders the cell, as last computed.
func (v *view) bordering(list []int) []int {
	list = slices.AppendSeq(list, v.cell.Bordering())
	for i := range v.partials {
		if v.partials[i].Took {
			list = append(list, int(v.partials[i].Label))
		}
	}
	return list
}

func (v *view) reset() {
	if counted := v.radius - v.setup.PositionError; counted > 0 {
		v.cell.Reset(v.setup.Area, geom.Disk{Radius: counted})
	} else {
		v.cell.Reset(nil, geom.Disk{})
	}
	v.cell.Share(v.partials)
}
