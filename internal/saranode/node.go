// Package saranode is one node's part in SARA.
//
// A [Node] starts at its offered radius and only ever shrinks. An iteration is
// two exchanges. In each, the node receives its neighbours' states and answers
// with its own:
//
//  1. [Node.Assess] computes its cell, and announces its priority and, if it
//     wants to sleep or shrink at once, a ticket.
//  2. [Node.Act] lets those with tickets sleep or shrink in ticket order, while
//     the other adjustable nodes shrink towards their cells.
//
// Neither step uncovers any ground, whichever states go missing, provided that
// each state received is from the previous step or is final.
package saranode

import (
	"math/rand/v2"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/sara"
)

// shrinkTolerance is how near to its needed radius a node must be to stop shrinking.
const shrinkTolerance geom.Metres = 0.01

// Setup is all that a node knows when a round begins.
type Setup struct {
	Params sara.Params
	Seed   uint64 // differs for every node and round; see [Seed]

	// Smallest <= Offered, and 0 < Offered. They are equal on a fixed node.
	Smallest, Offered geom.Metres
	Charge            energy.MilliampHours
	Model             energy.Model

	// PositionError is deducted from the node's own radius. The radii that it hears
	// have had theirs deducted.
	PositionError geom.Metres

	Area  geom.Area   // the ground that it sees within reach, relative to the node
	Peers []sara.Peer // nearest first
	// Views is empty, or has what each peer sees, relative to that peer. An empty view is unlimited.
	Views []geom.Area
}

// A Node runs SARA for one sensor.
type Node struct {
	setup     Setup
	state     sara.State
	iteration int
	assessed  assessment
	floor     geom.Metres // below which it does not shrink for now; see floor.go
}

// Begin starts a round. The node keeps the setup's slices until the next one.
func (n *Node) Begin(s Setup) {
	n.setup, n.iteration, n.assessed.taken = s, 0, false
	n.floor = s.floor()
	n.state = Opening(s.Params.Criterion, s.Model, s.Charge, s.Offered)
}

// Resume makes the given exchange the next, and s the state after the one before it.
func (n *Node) Resume(exchange int, s sara.State) {
	n.state, n.iteration, n.assessed.taken = s, exchange/2, false
	if n.floor = n.setup.floor(); s.Trimming || s.Radius < n.floor {
		n.floor = n.setup.Smallest
	}
}

// State returns what the node last announced.
func (n *Node) State() sara.State { return n.state }

// Step takes the node's part in an exchange. They count from 1: odd ones assess, and even ones act.
func (n *Node) Step(exchange int, heard []sara.Heard) sara.State {
	if exchange%2 == 1 {
		return n.Assess(heard)
	}
	return n.Act(heard)
}

// Assess is the first step of an iteration. It never changes the radius.
func (n *Node) Assess(heard []sara.Heard) sara.State {
	if n.state.Final {
		return n.state
	}
	n.iteration++
	n.state.Ticket, n.assessed.taken = 0, false
	if n.state.Needed && settled(heard) {
		n.floor, n.state.Trimming = n.setup.Smallest, true
	}
	if n.atFloor() && n.state.Needed && n.trims() {
		return n.state
	}
	v := n.newView(heard, anyTicket)
	defer v.release()
	if n.atFloor() {
		n.assessFixed(v)
	} else {
		n.assessAdjustable(v)
	}
	n.state.Null = v.cell.Empty()
	return n.state
}

// assessFixed decides to stay awake, or else takes a ticket with probability alpha.
func (n *Node) assessFixed(v *view) {
	if v.minRadius() > 0 {
		// Neighbours only shrink, so a node that is needed stays needed.
		n.state.Needed, n.state.Final = n.trims(), !n.trims()
		return
	}
	n.state.Score = n.score(0)
	n.assessed.bordering = v.bordering(n.assessed.bordering[:0])
	if coin, ticket := n.random(); coin < n.alpha(v.heard, anyTicket) {
		n.state.Ticket = ticket
	}
}

// assessAdjustable finds how far the cell lets the node shrink. If it cannot
// shrink at all, it checks whether the farthest vertex is strict or loose.
func (n *Node) assessAdjustable(v *view) {
	need := v.reach()
	if n.state.Radius-need <= shrinkTolerance && need > 0 {
		need = v.minRadius()
		if n.state.Radius-need <= shrinkTolerance && need > 0 {
			n.state.Final = true
			return
		}
		_, n.state.Ticket = n.random()
	} else {
		n.assessed.take(v, need)
	}
	n.state.Score = n.score(need)
}

// Act is the second step of an iteration.
//
// Nodes without a ticket rely only on each other, so together they keep covering
// all that they covered. Candidates can therefore rely on them, and on candidates
// with a higher ticket: each point stays covered by the highest ticket over it.
func (n *Node) Act(heard []sara.Heard) sara.State {
	if n.state.Final {
		return n.state
	}
	switch ticket := n.state.Ticket; {
	case ticket != 0:
		v := n.newView(heard, uint64(ticket))
		defer v.release()
		if need := v.minRadius(); need == 0 {
			n.state.Radius = 0
		} else {
			n.state.Radius = max(need, n.floor)
		}
	case !n.atFloor():
		a := &n.assessed
		if !a.holds(heard) {
			v := n.newView(heard, noTicket)
			defer v.release()
			a.take(v, v.reach())
		}
		n.state.Radius = max(a.reach+geom.Metres(1-n.alpha(heard, noTicket))*(n.state.Radius-a.reach), n.floor)
	}
	n.state.Ticket = 0
	n.state.Final = n.state.Radius == 0 || n.iteration == n.setup.Params.MaxIterations
	return n.state
}

// atFloor reports whether the node can only stay as it is or sleep.
func (n *Node) atFloor() bool { return n.state.Radius <= n.floor }

// random returns this iteration's random number, in [0, 1), and its ticket, never zero.
func (n *Node) random() (coin float64, ticket uint32) {
	var source rand.PCG
	source.Seed(n.setup.Seed, mix(uint64(n.iteration)))
	return float64(source.Uint64()>>11) / (1 << 53), max(uint32(source.Uint64()>>32), 1)
}
