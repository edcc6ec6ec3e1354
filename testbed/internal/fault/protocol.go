package fault

import (
	"math"
	"time"

	"saraband/testbed/internal/intrusion"
	"saraband/wire"
)

// This file holds what the faults must know of the protocol, and the messages
// that they synthesise.

// lastStep is above every step that a planner takes.
const lastStep = math.MaxInt32

// survey is the first step of the latest round, which ties field time to the
// network's.
type survey struct {
	epoch    int64
	round    int
	elapsed  time.Duration // field time
	began    time.Duration
	answered bool // as far as the planner knows
	// expected are the returning nodes that have yet to answer. The planner does
	// not wait for nodes that were silent, so the other answers are kept from it
	// until these have come. Otherwise chance would decide if they take part.
	expected map[*node]bool
}

func (n *network) sendSurvey(e wire.Envelope, c *wire.Survey) {
	if c.Round != n.survey.round || c.Epoch != n.survey.epoch {
		n.beginRound(c)
	}
	v := n.index[e.Node]
	if v != nil && len(v.faults) > 0 && n.stalled() {
		n.standIn(v, c)
		return
	}
	if n.send(e) && v != nil && v.returning {
		v.returning, n.survey.expected[v] = false, true
	}
}

func (n *network) beginRound(c *wire.Survey) {
	if intruders, ok := n.Network.(*intrusion.Network); ok {
		intruders.Advance(c) // a node that is killed now has sensed until now
	}
	resumed := n.survey.round == 0
	n.survey = survey{epoch: c.Epoch, round: c.Round, elapsed: c.Elapsed.Duration(), began: n.Now(), expected: map[*node]bool{}}
	if resumed {
		for _, v := range n.nodes {
			if v.killed() {
				n.switchOff(v)
			}
		}
	}
	n.idle = false
	clear(n.tries)
	n.advance(n.survey.elapsed)
}

// stalled reports whether the survey has run out of time without an answer. The
// planner would repeat it for ever, and field time would stand still.
func (n *network) stalled() bool {
	return !n.survey.answered && n.Now()-n.survey.began >= n.cfg.StepTimeout && !n.Shaky()
}

// standIn answers a stalled survey for a node, so that the planner takes it for
// lost and records a round without coverage.
func (n *network) standIn(v *node, c *wire.Survey) {
	v.telemetry.Header = c.Header
	t := v.telemetry
	t.Charge, t.Capacity, t.Radius, t.Offered = c.Charge, c.Capacity, 0, 0
	t.Fault = "did not answer the survey, nor did any other node"
	n.inbox = append(n.inbox, wire.Envelope{Node: v.id, Message: &t})
}

// switchOff makes a node stop sensing and forget its charge count, so that it
// takes the planner's estimate when it is next surveyed. The command names no
// run, or a station would take it for the run's end and repeat it to all.
func (n *network) switchOff(v *node) {
	v.offAfter = n.round
	head := wire.Header{Version: wire.Version, Epoch: n.survey.epoch, Round: n.round, Step: lastStep}
	n.outbox = append(n.outbox, wire.Envelope{Node: v.id, Message: &wire.End{Header: head}})
}

// sendWill hands the planner a node's Last Will after a delay, if it is silent then.
// At a round's start there is no need: the survey finds it out.
func (n *network) sendWill(v *node, after time.Duration) {
	if n.idle {
		will := &wire.Status{Header: wire.Header{Version: wire.Version, Incarnation: v.telemetry.Incarnation}}
		n.hold(delayed{Envelope: wire.Envelope{Node: v.id, Message: will}, inbound: true, will: true}, after)
	}
}

// sendEnd lets the run's end through to every node, whatever its faults.
func (n *network) sendEnd(e wire.Envelope, c *wire.End) {
	n.ending, n.idle, n.held, n.survey.expected = true, false, nil, nil
	if v := n.index[e.Node]; v != nil && v.offAfter == c.Round {
		// The node has obeyed this round's last step, and would ignore an earlier one.
		n.switchOff(v)
		n.inbox = append(n.inbox, wire.Envelope{Node: v.id, Message: &wire.Confirm{Header: c.Header}})
	}
	n.outbox = append(n.outbox, e)
}
