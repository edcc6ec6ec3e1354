package testbed

import (
	"context"
	"slices"
	"sort"
	"time"

	"golang.org/x/sys/cpu"

	"saraband/agent"
	"saraband/field"
	"saraband/testbed/fleet"
	"saraband/wire"
)

// memoryNetwork hands commands straight to virtual agents. Its clock moves
// only while the planner waits, and waiting takes no time.
type memoryNetwork struct {
	nodes   []field.Node   // sorted by id
	agents  []*agent.Agent // theirs
	crew    *crew
	rooms   []room // by worker
	now     time.Duration
	answers []wire.Envelope
}

type room struct {
	batch wire.Batch
	_     cpu.CacheLinePad
}

func newMemoryNetwork(nodes []field.Node, workers int) *memoryNetwork {
	n := &memoryNetwork{nodes: nodes, agents: make([]*agent.Agent, len(nodes)), crew: newCrew(workers), rooms: make([]room, workers)}
	for i := range nodes {
		n.agents[i] = fleet.Agent(&nodes[i])
	}
	return n
}

func (n *memoryNetwork) Now() time.Duration { return n.now }

func (*memoryNetwork) Shaky() bool { return false }

func (n *memoryNetwork) Send(commands []wire.Envelope) {
	n.FillAndSend(commands, func(int, *wire.Batch) {})
}

// FillAndSend runs the agents side by side, which is safe because a step has at
// most one command for each. The answers keep the order of the commands.
func (n *memoryNetwork) FillAndSend(commands []wire.Envelope, fill func(int, *wire.Batch)) {
	n.answers = append(n.answers[:0], commands...)
	n.crew.each(len(commands), func(worker, i int) {
		fill(i, &n.rooms[worker].batch)
		n.answers[i].Message = n.deliver(commands[i])
	})
	n.answers = slices.DeleteFunc(n.answers, func(e wire.Envelope) bool { return e.Message == nil })
}

// deliver first lets any lease run out, at its own time.
func (n *memoryNetwork) deliver(e wire.Envelope) wire.Message {
	a := n.agent(e)
	for at := a.Deadline(); at <= n.now; at = a.Deadline() {
		a.Tick(at)
	}
	return a.Handle(n.now, e.Message)
}

func (n *memoryNetwork) agent(e wire.Envelope) *agent.Agent {
	if e.Place >= len(n.nodes) || n.nodes[e.Place].ID != e.Node {
		e.Place = sort.Search(len(n.nodes), func(i int) bool { return n.nodes[i].ID >= e.Node })
	}
	return n.agents[e.Place]
}

func (n *memoryNetwork) Receive(_ context.Context, until time.Duration) []wire.Envelope {
	if len(n.answers) == 0 {
		n.now = max(n.now, until)
	}
	return n.answers
}

func (*memoryNetwork) Close() error { return nil }
