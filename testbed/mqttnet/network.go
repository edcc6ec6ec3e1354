package mqttnet

import (
	"cmp"
	"context"
	"errors"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/planner"
	"saraband/testbed/fleet"
	"saraband/testbed/runfile"
	"saraband/wire"
)

// Network is one run's use of a station. Close it after the run.
type Network struct {
	// Absent are the nodes that did not appear in time.
	Absent []field.NodeID
	// Epoch is one that every agent heard so far will obey.
	Epoch int64

	mailbox mailbox
	inbox   detectionInbox
	batch   wire.Batch
	run     history.RunID
	station *Station
	origin  time.Time
	rejoin  time.Duration // that agents get to find a restarted broker
	stall   time.Duration // of the broker's silence, after which it counts as down
	quiet   bool          // the last Receive brought nothing
	fleet   *fleet.Fleet  // nil unless the run's agents are of this process
}

// JoinOptions describe the run that joins a station.
type JoinOptions struct {
	Run     history.RunID
	Swarmed bool // other processes host its virtual agents
	Resumed bool
}

// Join takes the station for a run, starts its virtual agents unless they are
// elsewhere, and waits for the nodes.
func (s *Station) Join(ctx context.Context, spec *runfile.Spec, o JoinOptions) (_ *Network, err error) {
	elsewhere := o.Swarmed || spec.External
	sockets := 0 // of this process, for each agent
	if !elsewhere {
		sockets++
	}
	if s.embedded != nil {
		sockets++
	}
	if err := fleet.CheckFiles(len(spec.Nodes), sockets); err != nil {
		return nil, err
	}

	n := &Network{
		mailbox: mailbox{arrived: make(chan struct{}, 1)}, station: s, run: o.Run, origin: time.Now(),
		rejoin: spec.Timeouts.Join, stall: spec.Timeouts.Step / 4,
	}
	if !s.mailbox.CompareAndSwap(nil, &n.mailbox) {
		return nil, errors.New("another run is under way on this testbed")
	}
	s.ended.Store(nil) // this may be that run, resumed
	defer func() {
		if err != nil {
			n.Close()
		}
	}()

	if s.embedded == nil {
		if err := s.election.Claim(ctx, o.Run); err != nil {
			return nil, err
		}
		// Another planner must not find the testbed free while this one waits for its nodes.
		var stopLeading func() error
		n.Epoch = s.roster.nextEpoch()
		ctx, stopLeading = n.Lead(ctx)
		defer func() { err = cmp.Or(stopLeading(), err) }()
	}
	if elsewhere {
		s.cfg.Log.Info("waiting for the agents", "nodes", len(spec.Nodes))
	} else if n.fleet, err = fleet.Connect(ctx, spec.Nodes, s.cfg.Testbed, s.uplink, s.cfg.Log); err != nil {
		return nil, err
	}
	unfit := s.WaitReady(ctx, spec, spec.Timeouts.Join)
	// A resumed run that is stopped still has sonars to switch off.
	if cause := context.Cause(ctx); cause != nil && (!o.Resumed || errors.Is(cause, planner.ErrSuspended)) {
		return nil, cause
	}
	if len(unfit) > spec.MaxMissing {
		return nil, &UnfitError{unfit, spec.MaxMissing}
	}
	for _, u := range unfit {
		if ctx.Err() != nil {
			break // the wait was interrupted, so it says nothing about the nodes
		}
		s.cfg.Log.Warn("starting without a node", "node", u.Node, "reason", u.Reason)
		if u.Missing {
			n.Absent = append(n.Absent, u.Node)
		}
	}
	n.Epoch = s.roster.nextEpoch()
	return n, nil
}

// Lead answers other planners' claims until stop is called or ctx ends. If one of them
// takes the testbed over, the context that it returns ends with [planner.ErrSuspended],
// and stop says so.
func (n *Network) Lead(ctx context.Context) (_ context.Context, stop func() error) {
	if n.station.embedded != nil {
		return ctx, func() error { return nil }
	}
	ctx, suspend := context.WithCancelCause(ctx)
	epoch, lost := n.Epoch, make(chan error, 1)
	go func() {
		err := n.station.election.Assert(ctx, n.run, epoch, n.station.echo.wanted)
		if err != nil {
			suspend(planner.ErrSuspended)
		}
		lost <- err
	}()
	return ctx, func() error {
		suspend(nil)
		return <-lost
	}
}

// Host starts virtual agents for more nodes, if the run's agents are of this process.
// A node whose agent does not start is lost to the planner.
func (n *Network) Host(nodes []field.Node) {
	s := n.station
	if n.fleet == nil {
		return
	}
	for i := range nodes {
		report := func(err error) {
			if err != nil {
				s.cfg.Log.Error("a virtual agent did not start", "node", nodes[i].ID, "error", err)
			}
		}
		uplink, err := s.uplink(nodes[i].ID)
		report(err)
		if err == nil {
			n.fleet.Start(&nodes[i], s.cfg.Testbed, uplink, report)
		}
	}
}

// Diagnose returns why a node's latest message was dropped, if it was.
func (n *Network) Diagnose(id field.NodeID) string {
	if is := n.station.roster.get(id); is.LastFaultAt.After(is.LastSeen) {
		return is.LastFault
	}
	return ""
}

// Now implements [planner.Network].
func (n *Network) Now() time.Duration { return time.Since(n.origin) }

// Shaky implements [planner.Network].
func (n *Network) Shaky() bool {
	if n.station.echo.overdue(n.stall) {
		n.station.back.Store(new(time.Now())) // at the earliest
	}
	back := n.station.back.Load()
	return !n.station.Up() || back != nil && time.Since(*back) < n.rejoin
}

// Send implements [planner.Network].
func (n *Network) Send(commands []wire.Envelope) { n.FillAndSend(commands, func(int, *wire.Batch) {}) }

// FillAndSend implements [planner.ParallelNetwork]. It encodes each command before
// it fills the next, so that one batch serves for all.
func (n *Network) FillAndSend(commands []wire.Envelope, fill func(int, *wire.Batch)) {
	for i, e := range commands {
		fill(i, &n.batch)
		if end, ok := e.Message.(*wire.End); ok {
			n.station.ended.Store(end)
		}
		n.station.send(e)
	}
	if n.quiet && len(commands) > 0 {
		n.station.echo.request()
	}
}

// Receive implements [planner.Network].
func (n *Network) Receive(ctx context.Context, until time.Duration) []wire.Envelope {
	select {
	case <-n.mailbox.arrived:
	case <-time.After(until - n.Now()):
	case <-ctx.Done():
	}
	arrived := n.mailbox.take()
	n.quiet = len(arrived) == 0
	return n.storeDetections(arrived)
}

// Close stops the run's virtual agents, and frees the station for the next run.
func (n *Network) Close() {
	if n.fleet != nil {
		n.fleet.StopAll()
	}
	n.station.mailbox.Store(nil)
}
