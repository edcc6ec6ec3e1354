// Package sara holds the settings of SARA, and the states that its nodes exchange.
// SARA is the Sensor Activation and Radius Adaptation algorithm of Bartolini,
// Calamoneri, La Porta, Petrioli and Silvestri; docs/algorithm.md describes it.
package sara

import "saraband/field/geom"

// State is what a node tells its neighbours in an exchange.
type State struct {
	Radius geom.Metres `json:"radius"` // zero is asleep
	// Score ranks the node under the run's criterion: the higher, the sooner it
	// should shrink or sleep.
	Score float64 `json:"score"`
	// Ticket is zero unless the node is a candidate to sleep or shrink in the next
	// step. Of two candidates, the one with the lower ticket may rely on the other.
	Ticket uint32 `json:"ticket"`
	// Null says that the node's cell was empty when it last assessed it.
	Null bool `json:"null"`
	// Final says that the radius will not change again in this round.
	Final bool `json:"final"`
	// Needed says that the node stays awake, and only waits to trim its radius.
	Needed bool `json:"needed,omitempty"`
	// Trimming says that this wait is over. Neighbours ignore it, but with it the state is all
	// that a node carries from step to step, so that anybody can take the next one.
	Trimming bool `json:"trimming,omitempty"`
}

// Peer is a node whose offered disk overlaps ours.
type Peer struct {
	Offset geom.Point // its position relative to ours
	Senior bool       // its id sorts before ours
}

// Heard is the state received from one peer.
type Heard struct {
	Peer int // index into the node's list of peers
	State
}
