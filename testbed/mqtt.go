package testbed

import (
	"context"
	"errors"
	"sync"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/testbed/fleet"
	"saraband/testbed/runfile"
	"saraband/wire"
)

// mqttNetwork is one run's use of a station.
type mqttNetwork struct {
	mailbox
	station *Station
	origin  time.Time
	rejoin  time.Duration // that agents get to find a restarted broker
	stall   time.Duration // of the broker's silence, after which it counts as down
	quiet   bool          // the last Receive brought nothing
	fleet   *fleet.Fleet  // nil unless the run's agents are of this process
}

// join takes the station for a run, starts its virtual agents unless they are
// elsewhere, and waits for the nodes. It returns those that stayed away.
func (s *Station) join(
	ctx context.Context, run history.RunID, spec *runfile.Spec, elsewhere, resumed bool,
) (_ *mqttNetwork, absent []field.NodeID, err error) {
	elsewhere = elsewhere || spec.External
	sockets := 0 // of this process, for each agent
	if !elsewhere {
		sockets++
	}
	if s.embedded != nil {
		sockets++
	}
	if err := fleet.CheckFiles(len(spec.Nodes), sockets); err != nil {
		return nil, nil, err
	}

	n := &mqttNetwork{
		mailbox: mailbox{arrived: make(chan struct{}, 1)}, station: s, origin: time.Now(),
		rejoin: spec.Timeouts.Join, stall: spec.Timeouts.Step / 4,
	}
	if !s.mailbox.CompareAndSwap(nil, &n.mailbox) {
		return nil, nil, errors.New("another run is under way on this testbed")
	}
	s.ended.Store(nil) // this may be that run, resumed
	defer func() {
		if err != nil {
			err = errors.Join(err, n.Close())
		}
	}()

	if err := s.claim(ctx, run); err != nil {
		return nil, nil, err
	}
	if elsewhere {
		s.cfg.Log.Info("waiting for the agents", "nodes", len(spec.Nodes))
	} else if n.fleet, err = fleet.Connect(ctx, spec.Nodes, s.cfg.Testbed, s.uplink, s.cfg.Log); err != nil {
		return nil, nil, err
	}
	unfit := s.Muster(ctx, spec, spec.Timeouts.Join)
	// A resumed run that is stopped still has sonars to switch off.
	if cause := context.Cause(ctx); cause != nil && (!resumed || errors.Is(cause, ErrSuspended)) {
		return nil, nil, cause
	}
	if len(unfit) > spec.MaxMissing {
		return nil, nil, &UnfitError{unfit, spec.MaxMissing}
	}
	for _, u := range unfit {
		if ctx.Err() != nil {
			break // the muster was cut short, and shows nothing
		}
		s.cfg.Log.Warn("starting without a node", "node", u.Node, "reason", u.Reason)
		if u.Missing {
			absent = append(absent, u.Node)
		}
	}
	return n, absent, nil
}

func (n *mqttNetwork) Now() time.Duration { return time.Since(n.origin) }

func (n *mqttNetwork) Shaky() bool {
	if n.station.echo.overdue(n.stall) {
		n.station.back.Store(new(time.Now())) // at the earliest
	}
	back := n.station.back.Load()
	return !n.station.Up() || back != nil && time.Since(*back) < n.rejoin
}

func (n *mqttNetwork) Send(commands []wire.Envelope) {
	for _, e := range commands {
		if end, ok := e.Message.(*wire.End); ok {
			n.station.ended.Store(end)
		}
		n.station.send(e)
	}
	if n.quiet && len(commands) > 0 {
		n.station.echo.call()
	}
}

func (n *mqttNetwork) Receive(ctx context.Context, until time.Duration) []wire.Envelope {
	select {
	case <-n.arrived:
	case <-time.After(until - n.Now()):
	case <-ctx.Done():
	}
	arrived := n.take()
	n.quiet = len(arrived) == 0
	return arrived
}

func (n *mqttNetwork) Close() error {
	if n.fleet != nil {
		n.fleet.StopAll()
	}
	n.station.mailbox.Store(nil)
	return nil
}

// mostWaiting bounds the messages that wait for the planner. It is far above
// one for each node, which is what a step brings.
const mostWaiting = 1 << 20

// mailbox holds the messages that wait for the planner.
type mailbox struct {
	mu             sync.Mutex
	waiting, taken []wire.Envelope
	arrived        chan struct{} // holds a token once waiting has grown
}

func (b *mailbox) put(e wire.Envelope) {
	b.mu.Lock()
	if len(b.waiting) < mostWaiting {
		b.waiting = append(b.waiting, e)
	}
	b.mu.Unlock()
	select {
	case b.arrived <- struct{}{}:
	default:
	}
}

// take returns all that waits, valid until the next take.
func (b *mailbox) take() []wire.Envelope {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.taken, b.waiting = b.waiting, b.taken[:0]
	return b.taken
}
