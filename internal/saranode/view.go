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
	setup  *Setup
	radius geom.Metres
	others []cells.Neighbour // those that the node relies on, and that see all round
	states []*sara.State     // theirs, in the same order, and then those of the partials
	finals []cells.Neighbour // those of them that have decided
	cell   cells.Cell        // as reach or minRadius last computed it

	partials      []cells.Partial // those that it relies on, and that have limited views
	partialStates []*sara.State
	census        census
}

// A census tells apart the views of one iteration, in which neighbours can only leave or decide.
type census struct {
	taken           bool
	relied, decided int
}

// views lets the many nodes of a simulation share a few buffers, which then
// stay in the processor's cache.
var views = sync.Pool{New: func() any { return new(view) }}

// newView returns a view of the neighbours that hold no ticket, or a higher one than
// above. On a tie it includes seniors. The caller must release it.
func (n *Node) newView(heard []sara.Heard, above uint64) *view {
	v := views.Get().(*view)
	v.setup, v.radius, v.partials, v.partialStates = &n.setup, n.state.Radius, v.partials[:0], v.partialStates[:0]
	size := len(heard)
	others, states, finals := slices.Grow(v.others[:0], size)[:size], slices.Grow(v.states[:0], size)[:size], slices.Grow(v.finals[:0], size)[:size]
	counted, decided, decidedPartials := 0, 0, 0
	for i := range heard {
		h := &heard[i]
		peer := &n.setup.Peers[h.Peer]
		if ticket := uint64(h.Ticket); h.Radius == 0 || ticket != 0 && (ticket < above || ticket == above && !peer.Senior) {
			continue
		}
		if h.Peer < len(n.setup.Views) && len(n.setup.Views[h.Peer]) > 0 {
			other := cells.Neighbour{Disk: geom.Disk{Centre: peer.Offset, Radius: h.Radius}, Senior: peer.Senior}
			v.partials = append(v.partials, cells.Partial{Neighbour: other, View: n.setup.Views[h.Peer]})
			v.partialStates = append(v.partialStates, &h.State)
			if h.Final {
				decidedPartials++
			}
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
	v.states = append(v.states, v.partialStates...)
	v.census = census{true, len(v.states), decided + decidedPartials}
	return v
}

// Bounds for [Node.newView] that every ticket passes, and that none does.
const anyTicket, noTicket = 0, 1 << 32

func (v *view) release() { views.Put(v) }

// reach is the paper's d-bar: the radius that covers the node's cell, less the
// ground under decided neighbours. All nodes may shrink to it at once.
func (v *view) reach() geom.Metres {
	for i := range v.partials {
		v.partials[i].Covers, v.partials[i].Took = v.partialStates[i].Final, false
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

// rivals appends the index in states of each neighbour that borders the cell, as last computed.
func (v *view) rivals(list []int) []int {
	list = slices.AppendSeq(list, v.cell.Bordering())
	for i := range v.partials {
		if v.partials[i].Took {
			list = append(list, len(v.others)+i)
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
