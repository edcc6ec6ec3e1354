// Package fleet runs virtual agents: real agents with virtual devices, each on
// an MQTT connection of its own.
package fleet

import (
	"context"
	"log/slog"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/agent/sonar"
	"saraband/field"
	"saraband/wire"
	"saraband/wire/link"
)

// maxDials keeps a large fleet from overrunning the broker's accept queue.
const maxDials = 32

// Agent returns a node's virtual agent, which is connected to nothing.
func Agent(n *field.Node) *agent.Agent {
	return AgentOn(battery.NewModelled(battery.Level{Charge: n.Charge, Capacity: n.Capacity}), n)
}

// AgentOn is [Agent] with another battery.
func AgentOn(b battery.Battery, n *field.Node) *agent.Agent {
	var sleep *agent.DeepSleep
	if n.Model.PowersOff() {
		sleep = &agent.DeepSleep{Lead: n.Model.Lead.Duration(), Virtual: true}
	}
	return agent.New(agent.Config{
		DeepSleep:   sleep,
		ID:          n.ID,
		Incarnation: wire.Incarnation(max(rand.Uint32(), 1)),
		Sonar:       sonar.Virtual{Smallest: n.MinRadius, Largest: n.MaxRadius},
		Battery:     b,
		Position:    position.Surveyed(n.Position),
		Model:       n.Model,
	})
}

// A Fleet is a changing set of running agents. It is safe for concurrent use.
type Fleet struct {
	log      *slog.Logger
	dialling chan struct{} // holds a token for each first dial under way

	mu      sync.Mutex
	running map[field.NodeID]hosted
}

type hosted struct {
	stop    context.CancelFunc
	stopped chan struct{}
}

// New returns an empty fleet whose agents log to log, which may be nil.
func New(log *slog.Logger) *Fleet {
	return &Fleet{log: log, dialling: make(chan struct{}, maxDials), running: map[field.NodeID]hosted{}}
}

// Connect starts a fleet, and returns it once all of its agents are connected.
// They outlive ctx, so that a stopped run can still switch them off.
func Connect(
	ctx context.Context, nodes []field.Node, testbed wire.Testbed, uplink func(field.NodeID) (link.Config, error), log *slog.Logger,
) (_ *Fleet, err error) {
	f, outcomes := New(log), make(chan error, len(nodes))
	defer func() {
		if err != nil {
			f.StopAll()
		}
	}()
	for i := range nodes {
		cfg, err := uplink(nodes[i].ID)
		if err != nil {
			return nil, err
		}
		f.Start(&nodes[i], testbed, cfg, func(err error) { outcomes <- err })
	}
	for range nodes {
		select {
		case err := <-outcomes:
			if err != nil {
				return nil, err
			}
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
	return f, nil
}

// Start adds an agent for a node that has none, and does not wait. dialled gets
// the result of its first dial, unless it is stopped before. An agent whose first
// dial fails leaves the fleet; any other reconnects for as long as it runs.
func (f *Fleet) Start(n *field.Node, testbed wire.Testbed, cfg link.Config, dialled func(error)) {
	ctx, stop := context.WithCancel(context.Background())
	h := hosted{stop, make(chan struct{})}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.running[n.ID], cfg.Log = h, f.log
	up := &agent.Uplink{Testbed: testbed, Link: cfg, Connected: func() { dialled(nil) }}
	go func() {
		defer close(h.stopped)
		defer stop()
		err := f.serve(ctx, n, up)
		f.mu.Lock()
		delete(f.running, n.ID)
		f.mu.Unlock()
		if ctx.Err() == nil {
			dialled(err)
		}
	}()
}

func (f *Fleet) serve(ctx context.Context, n *field.Node, up *agent.Uplink) error {
	select {
	case f.dialling <- struct{}{}:
	case <-ctx.Done():
		return nil
	}
	release, connected := sync.OnceFunc(func() { <-f.dialling }), up.Connected
	defer release()
	up.Connected = func() {
		release()
		connected()
	}
	return Agent(n).Serve(ctx, *up)
}

// Nodes returns the ids of the agents that run or are dialling, sorted.
func (f *Fleet) Nodes() []field.NodeID {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Sorted(maps.Keys(f.running))
}

// Stop ends the agents of some nodes, all at once, and waits until they are gone.
func (f *Fleet) Stop(ids []field.NodeID) {
	var stopping []hosted
	f.mu.Lock()
	for _, id := range ids {
		if h, ok := f.running[id]; ok {
			h.stop()
			stopping = append(stopping, h)
		}
	}
	f.mu.Unlock()
	for _, h := range stopping {
		<-h.stopped
	}
}

// StopAll ends every agent.
func (f *Fleet) StopAll() { f.Stop(f.Nodes()) }
