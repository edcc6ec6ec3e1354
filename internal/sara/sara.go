// Package sara is one node's part in SARA, the Sensor Activation and Radius
// Adaptation algorithm of Bartolini, Calamoneri, La Porta, Petrioli and
// Silvestri.
//
// A [Node] starts at its offered radius and only ever shrinks. An iteration is
// two exchanges. In each, the node hears its neighbours' [State]s and answers
// with its own:
//
//  1. [Node.Assess] draws its cell, and announces its priority and, if it wants
//     to give up ground outright, a ticket.
//  2. [Node.Act] lets those with tickets sleep or shrink in ticket order, while
//     the other adjustable nodes shrink towards their cells.
//
// Neither step uncovers any ground, whichever states go missing, provided that
// each state heard is from the step just before or is final.
package sara

import "saraband/field/geom"

// stall is how near to its needed radius a node must be to stop shrinking.
const stall geom.Metres = 0.01

// State is what a node tells its neighbours in an exchange.
type State struct {
	Radius geom.Metres `json:"radius"` // zero is asleep
	// Score ranks the node under the run's criterion: the higher, the sooner it
	// should shrink or sleep.
	Score float64 `json:"score"`
	// Ticket is zero unless the node is a candidate to give up ground in the
	// coming Act. Of two candidates, only the lower may count on the higher.
	Ticket uint32 `json:"ticket"`
	// Null says that the node's cell was empty when it last assessed it.
	Null bool `json:"null"`
	// Final says that the radius will not change again in this round.
	Final bool `json:"final"`
}

// Peer is a node whose offered disk overlaps ours.
type Peer struct {
	Offset geom.Point // its position less ours
	Senior bool       // its id sorts before ours
}

// Heard is the state of one peer.
type Heard struct {
	Peer int // index into [Setup.Peers]
	State
}
