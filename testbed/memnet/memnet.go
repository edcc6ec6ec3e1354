// Package memnet is the network of a simulation, which needs no broker.
package memnet

import (
	"cmp"
	"context"
	"slices"
	"time"

	"golang.org/x/sys/cpu"

	"saraband/agent"
	"saraband/field"
	"saraband/field/history"
	"saraband/internal/workerpool"
	"saraband/testbed/fleet"
	"saraband/wire"
)

// Network hands commands straight to agents. Its clock moves only while the planner
// waits, and waiting takes no real time.
type Network struct {
	agents  []*agent.Agent // sorted by id
	pool    *workerpool.Pool
	buffers []buffer // by worker
	now     time.Duration
	answers []wire.Envelope
	store   func([]history.Detection) error
}

type buffer struct {
	batch wire.Batch
	_     cpu.CacheLinePad
}

// New connects agents, which the network then drives on up to the given number
// of cores. A node that has no agent stays silent.
func New(agents []*agent.Agent, workers int) *Network {
	workers = max(workers, 1)
	byID := func(a, b *agent.Agent) int { return cmp.Compare(a.ID(), b.ID()) }
	return &Network{agents: slices.SortedFunc(slices.Values(agents), byID), pool: workerpool.New(workers), buffers: make([]buffer, workers)}
}

// Virtual is [New] with a virtual agent for each node.
func Virtual(nodes []field.Node, workers int) *Network {
	agents := make([]*agent.Agent, len(nodes))
	for i := range nodes {
		agents[i] = fleet.Agent(&nodes[i])
	}
	return New(agents, workers)
}

// Now implements [planner.Network].
func (n *Network) Now() time.Duration { return n.now }

// Shaky implements [planner.Network].
func (*Network) Shaky() bool { return false }

// Send implements [planner.Network].
func (n *Network) Send(commands []wire.Envelope) {
	n.FillAndSend(commands, func(int, *wire.Batch) {})
}

// FillAndSend runs the agents side by side, which is safe because a step has at
// most one command for each. The answers keep the order of the commands.
func (n *Network) FillAndSend(commands []wire.Envelope, fill func(int, *wire.Batch)) {
	n.answers = append(n.answers[:0], commands...)
	n.pool.Each(len(commands), func(worker, i int) {
		fill(i, &n.buffers[worker].batch)
		n.answers[i].Message = n.deliver(commands[i])
	})
	n.answers = slices.DeleteFunc(n.answers, func(e wire.Envelope) bool { return e.Message == nil })
	for i := 0; n.store != nil && i < len(n.answers); i++ {
		if heard, ok := n.answers[i].Message.(*wire.Heard); ok {
			n.storeDetections(n.find(n.answers[i]), heard.Run)
		}
	}
}

// OnDetections makes the network hand store the detections that a [wire.Scene] gives.
func (n *Network) OnDetections(store func([]history.Detection) error) { n.store = store }

func (n *Network) storeDetections(a *agent.Agent, run string) {
	for {
		batch := a.Detections(n.now, run)
		if batch == nil {
			return
		}
		// Time in memory is not the wall clock's, so a detection is dated as its round is.
		now := time.Now()
		records := batch.Records(a.ID(), 0, now)
		for i := range records {
			records[i].At = now
		}
		if n.store(records) != nil {
			return
		}
		a.Handle(n.now, batch.Receipt())
	}
}

// find returns the agent that a message is for, or nil.
func (n *Network) find(e wire.Envelope) *agent.Agent {
	if e.Place >= len(n.agents) || n.agents[e.Place].ID() != e.Node {
		var found bool
		e.Place, found = slices.BinarySearchFunc(n.agents, e.Node, func(a *agent.Agent, id field.NodeID) int { return cmp.Compare(a.ID(), id) })
		if !found {
			return nil
		}
	}
	return n.agents[e.Place]
}

// deliver first lets any lease run out, at its own time.
func (n *Network) deliver(e wire.Envelope) wire.Message {
	a := n.find(e)
	if a == nil {
		return nil
	}
	for at := a.Deadline(); at <= n.now; at = a.Deadline() {
		a.Tick(at)
	}
	return a.Handle(n.now, e.Message)
}

// Receive implements [planner.Network].
func (n *Network) Receive(_ context.Context, until time.Duration) []wire.Envelope {
	if len(n.answers) == 0 {
		n.now = max(n.now, until)
	}
	return n.answers
}
