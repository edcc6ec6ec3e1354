package fault

import (
	"context"
	"math"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/planner"
	"saraband/testbed/runfile"
	"saraband/wire"
)

const never = time.Duration(math.MaxInt64)

// network is a planner's network with faults in it. Its times are the inner
// network's unless they are called field times. It copies every message that it
// takes, since both sides reuse theirs.
type network struct {
	planner.Network
	cfg   planner.Config
	watch time.Duration // the run's, even if the planner has none
	hash  hash

	transitions []transition // still to come
	nodes       []*node      // in the order of their ids
	index       map[field.NodeID]*node
	events      []history.Event // since the last round

	round  int  // the last that was finished
	idle   bool // the next has not begun
	ending bool // the run's end has been sent
	survey survey

	outbox, inbox []wire.Envelope
	held          []delayed    // soonest first
	tries         map[hash]int // of each message, in this round

	batch   []wire.Envelope
	inBatch map[field.NodeID]bool
}

// delayed is a message that is held back.
type delayed struct {
	wire.Envelope
	due     time.Duration
	inbound bool
	will    bool // a Last Will made for a silenced node, so silence does not block it
}

func newNetwork(spec *runfile.Spec, cfg planner.Config, inner planner.Network) *network {
	n := &network{
		Network: inner, cfg: cfg, watch: spec.Timeouts.Watch, hash: hash(cfg.Run.Seed).with(0), transitions: transitionsOf(spec.Faults),
		index: map[field.NodeID]*node{}, tries: map[hash]int{}, inBatch: map[field.NodeID]bool{},
	}
	for _, listed := range cfg.Run.Nodes {
		v := &node{id: listed.ID, offAfter: -1, telemetry: wire.Telemetry{
			Reading: wire.Reading{Point: listed.Position}, MinRadius: listed.MinRadius, Model: listed.Model,
		}}
		n.nodes, n.index[v.id] = append(n.nodes, v), v
	}
	return n
}

// Send only queues the commands. They leave in the Receive that follows.
func (n *network) Send(commands []wire.Envelope) {
	n.inbox = n.inbox[:0]
	for _, e := range commands {
		e.Message = wire.Clone(e.Message)
		switch c := e.Message.(type) {
		case *wire.Survey:
			n.sendSurvey(e, c)
		case *wire.End:
			n.sendEnd(e, c)
		default:
			n.send(e)
		}
	}
}

// send reports whether the command leaves at once.
func (n *network) send(e wire.Envelope) bool {
	if v := n.index[e.Node]; v != nil && !n.passes(v, delayed{Envelope: e}) {
		return false
	}
	n.outbox = append(n.outbox, e)
	return true
}

// passes reports whether a message goes through now. If not it is lost or held.
func (n *network) passes(v *node, p delayed) bool {
	latency, lost := n.fate(v, p.Message)
	if !lost && latency > 0 {
		n.hold(p, latency)
	}
	return !lost && latency == 0
}

func (n *network) hold(p delayed, span time.Duration) {
	p.due = n.Now() + span
	i := len(n.held)
	for i > 0 && n.held[i-1].due > p.due {
		i--
	}
	n.held = slices.Insert(n.held, i, p)
}

// release forwards the held messages that are due.
func (n *network) release() {
	for now := n.Now(); len(n.held) > 0 && n.held[0].due <= now; n.held = n.held[1:] {
		switch p := n.held[0]; {
		case p.will != n.index[p.Node].silenced():
		case p.inbound:
			n.deliver(p.Envelope)
		default:
			n.outbox = append(n.outbox, p.Envelope)
		}
	}
}

func (n *network) Receive(ctx context.Context, until time.Duration) []wire.Envelope {
	for {
		for n.nextTransition() <= n.Now() {
			n.advance(n.transitions[0].at)
		}
		n.release()
		n.Network.Send(n.takeBatch())
		for _, e := range n.Network.Receive(ctx, n.wakeAt(until)) {
			n.hear(e)
		}
		if len(n.outbox) == 0 && (ctx.Err() != nil || n.Now() >= n.returnAt(until)) {
			return n.inbox
		}
	}
}

// returnAt returns when Receive is to return, if nothing more arrives.
func (n *network) returnAt(until time.Duration) time.Duration {
	switch {
	case len(n.survey.expected) > 0:
		return n.survey.began + n.cfg.StepTimeout/2
	case len(n.inbox) > 0:
		return 0
	}
	return until
}

// wakeAt returns when there is next something to do.
func (n *network) wakeAt(until time.Duration) time.Duration {
	if len(n.outbox) > 0 {
		return 0
	}
	at := min(n.returnAt(until), n.nextTransition())
	if len(n.held) > 0 {
		at = min(at, n.held[0].due)
	}
	return at
}

// nextTransition returns when the next transition is due, if that can be before a survey.
func (n *network) nextTransition() time.Duration {
	if len(n.transitions) == 0 || !n.idle || n.cfg.Pace == 0 {
		return never
	}
	wait := float64(n.transitions[0].at-n.survey.elapsed) / float64(n.cfg.Run.Interval) * float64(n.cfg.Pace)
	return n.survey.began + time.Duration(min(math.Ceil(wait), float64(never/2)))
}

// takeBatch takes each node's oldest command from the outbox. A network may
// count on one Send having no more than that.
func (n *network) takeBatch() []wire.Envelope {
	clear(n.inBatch)
	n.batch = n.batch[:0]
	rest := n.outbox[:0]
	for _, e := range n.outbox {
		if n.inBatch[e.Node] {
			rest = append(rest, e)
		} else {
			n.batch, n.inBatch[e.Node] = append(n.batch, e), true
		}
	}
	n.outbox = rest
	return n.batch
}

// hear handles a message from a node.
func (n *network) hear(e wire.Envelope) {
	e.Message = wire.Clone(e.Message)
	v := n.index[e.Node]
	if v == nil || n.ending {
		n.inbox = append(n.inbox, e)
		return
	}
	switch m := e.Message.(type) {
	case *wire.Confirm:
		if m.Step == lastStep {
			return // the planner did not ask for it
		}
	case *wire.Telemetry:
		m.Point = v.place(m.Point)
		delete(n.survey.expected, v)
	case *wire.Status:
		if r := m.Reading; r != nil {
			r.Point = v.place(r.Point)
			if r.Radius > 0 && v.killed() {
				n.switchOff(v) // the first command was lost
			}
		}
	}
	if n.passes(v, delayed{Envelope: e, inbound: true}) {
		n.deliver(e)
	}
}

// deliver hands the planner a message from a listed node.
func (n *network) deliver(e wire.Envelope) {
	if t, ok := e.Message.(*wire.Telemetry); ok && t.Round == n.survey.round {
		n.index[e.Node].telemetry, n.survey.answered = *t, true
	}
	n.inbox = append(n.inbox, e)
}
