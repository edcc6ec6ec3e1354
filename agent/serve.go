package agent

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"time"

	"saraband/agent/sonar"
	"saraband/wire"
	"saraband/wire/link"
)

const (
	// inboxSize is ample: the planner has one command outstanding at a time, and resends any that
	// is dropped.
	inboxSize = 8
	// saveEvery limits how much a power cut can extend a lease, while keeping flash wear low.
	saveEvery = 10 * time.Minute
	// resendEvery is how often unacknowledged detections are sent again.
	resendEvery = 2 * time.Second
)

// Uplink says how an agent reaches its planner.
type Uplink struct {
	Testbed wire.Testbed
	// Link gives the broker and the credentials. The agent fills in the rest, and still calls OnUp,
	// OnDown and OnFail.
	Link link.Config
	// Connected, if set, is called once the first connection is up, or immediately if Link.Patient
	// is set.
	Connected func()
	// StateFile, if set, keeps the plan and the energy use across a restart.
	StateFile string
}

// Serve connects to the broker and executes the planner's commands until ctx ends. It leaves the
// sonar off.
func (a *Agent) Serve(ctx context.Context, up Uplink) (err error) {
	s := &session{agent: a, up: up, clock: monotonicClock()}
	if _, virtual := a.cfg.Sonar.(sonar.Virtual); virtual && up.StateFile == "" {
		s.clock = processClock() // no state is saved, and this clock needs no system call
	}
	s.log = cmp.Or(up.Link.Log, slog.New(slog.DiscardHandler)).With("node", a.cfg.ID)
	if up.StateFile != "" {
		// The node can work without its saved state, since the planner has what it needs.
		if err := a.load(up.StateFile, s.clock); err != nil {
			s.log.Warn("ignoring the saved state", "error", err)
		}
	}
	defer func() {
		if _, off := a.cfg.Sonar.SetRadius(0); off != nil && err == nil {
			err = fmt.Errorf("node %q: switch the sonar off: %w", a.cfg.ID, off)
		}
	}()

	inbox, connected := make(chan link.Message, inboxSize), make(chan struct{}, 1)
	cfg := up.Link
	cfg.Name, cfg.Log, cfg.Filters = "saraband", s.log, []string{up.Testbed.Commands(a.cfg.ID)}
	cfg.OnMessage = func(topic string, payload []byte) { trySend(inbox, link.Message{Topic: topic, Payload: payload}) }
	cfg.OnUp = func() {
		trySend(connected, struct{}{})
		if up.Link.OnUp != nil {
			up.Link.OnUp()
		}
	}
	will, err := s.encode(&wire.Status{Header: a.latest})
	if err != nil {
		return err
	}
	cfg.Will = &will
	if s.conn, err = link.Dial(ctx, cfg); err != nil {
		return fmt.Errorf("node %q: %w", a.cfg.ID, err)
	}
	defer s.conn.Close()
	if up.Connected != nil {
		up.Connected()
	}
	s.run(ctx, inbox, connected)
	return nil
}

// session is the state of one call of Serve. Its times are readings of its clock.
type session struct {
	agent *Agent
	up    Uplink
	conn  *link.Link
	clock clock
	log   *slog.Logger

	lastHeard, lastSaved time.Duration
	downtime             time.Duration    // how long the board will be off, once it is halting
	haltDue              <-chan time.Time // fires when it is time to power down
	resend               <-chan time.Time // fires when detections are to be sent again
}

func (s *session) run(ctx context.Context, inbox <-chan link.Message, connected <-chan struct{}) {
	a := s.agent
	heartbeat, alarm, alarmAt := time.NewTicker(wire.Heartbeat), time.NewTimer(never), never
	defer heartbeat.Stop()
	defer alarm.Stop()
	var echoes <-chan sonar.Echo
	if listener, ok := a.cfg.Sonar.(sonar.Listener); ok {
		echoes = listener.Echoes()
	}
	s.lastHeard = s.clock.now()
	for {
		if deadline := a.Deadline(); deadline != alarmAt {
			alarmAt = deadline
			alarm.Reset(deadline - s.clock.now())
		}
		select {
		case <-connected:
			s.lastHeard = s.clock.now()
			s.publish(a.Status())
		case in := <-inbox:
			s.handle(in)
		case <-alarm.C:
			alarmAt = 0 // forces a Reset at the top of the loop
			s.tick()
		case e := <-echoes:
			if a.recordEcho(s.clock.now(), e) && s.resend == nil {
				s.sendDetections()
			}
		case <-s.resend:
			s.sendDetections()
		case <-s.haltDue:
			s.halt(ctx)
		case <-heartbeat.C:
			s.heartbeat()
		case <-ctx.Done():
			s.save()
			s.publish(&wire.Status{Header: a.latest})
			return
		}
	}
}

func (s *session) handle(in link.Message) {
	s.lastHeard = s.clock.now()
	e, err := s.up.Testbed.Decode(in.Topic, in.Payload)
	if err != nil {
		s.log.Warn("command dropped", "error", err)
		return
	}
	answer := s.agent.Handle(s.lastHeard, e.Message)
	switch answer.(type) {
	case nil:
		if _, stored := e.Message.(*wire.Stored); stored {
			s.sendDetections()
		}
		return
	case *wire.Telemetry, *wire.Confirm:
		s.downtime, s.haltDue = 0, nil
		s.save() // before answering, so that what the planner is told survives a restart
		if s.agent.wakeAt != 0 {
			s.haltDue = time.After(haltDelay)
		}
	}
	s.publish(answer)
}

// sendDetections sends the oldest queued detections, and schedules a resend.
func (s *session) sendDetections() {
	s.resend = nil
	if batch := s.agent.pendingDetections(s.clock.now()); batch != nil {
		s.publish(batch)
		s.resend = time.After(resendEvery)
	}
}

// halt powers the board down. If that fails, the node just stays up.
func (s *session) halt(ctx context.Context) {
	s.downtime = max(s.agent.wakeAt-s.clock.now(), 0)
	if s.downtime == 0 {
		return
	}
	s.save()
	s.log.Info("powering down until the next round", "wake_in", s.downtime.Round(time.Second))
	if err := s.agent.cfg.DeepSleep.Halt(ctx, s.downtime); err != nil {
		s.log.Error("the board did not power down", "error", err)
		s.downtime = 0
		s.save()
	}
}

func (s *session) tick() {
	if s.agent.Tick(s.clock.now()) {
		s.log.Warn("the lease expired with no message from the planner", "radius", s.agent.reading.Radius)
		s.save()
		s.publish(s.agent.Status())
	}
}

func (s *session) heartbeat() {
	s.tick() // timers stop during a suspend, but the clock does not
	s.publish(s.agent.Status())
	now := s.clock.now()
	if now-s.lastSaved > saveEvery && s.agent.Deadline() != never {
		s.save()
	}
	if now-s.lastHeard > 3*wire.Recall {
		s.lastHeard = now
		s.conn.Reconnect()
	}
}

func (s *session) save() {
	s.lastSaved = s.clock.now()
	if s.up.StateFile == "" {
		return
	}
	if err := s.agent.save(s.up.StateFile, s.clock, s.downtime); err != nil {
		s.log.Error("cannot save the state, so a restart would lose the plan", "error", err)
	}
}

func (s *session) publish(m wire.Message) {
	out, err := s.encode(m)
	if err == nil {
		err = s.conn.Publish(out.Topic, out.Payload)
	}
	if err != nil {
		s.log.Debug("message not sent; the planner will ask again", "error", err)
	}
}

func (s *session) encode(m wire.Message) (link.Message, error) {
	topic, payload, err := s.up.Testbed.Encode(wire.Envelope{Node: s.agent.cfg.ID, Message: m})
	return link.Message{Topic: topic, Payload: payload}, err
}

// trySend drops the value if the channel is full, since a blocked callback stalls the link.
func trySend[T any](ch chan<- T, value T) {
	select {
	case ch <- value:
	default:
	}
}
