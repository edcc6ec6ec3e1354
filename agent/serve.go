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
	// inboxSize is ample: the planner has one command open at a time, and repeats
	// what is dropped.
	inboxSize = 8
	// saveEvery bounds the time that a power cut can add to a lease, and spares
	// a board's flash memory.
	saveEvery = 10 * time.Minute
	// reportEvery is how long detections wait for their acknowledgement.
	reportEvery = 2 * time.Second
)

// Uplink says how an agent reaches its planner.
type Uplink struct {
	Testbed wire.Testbed
	// Link gives the broker and the credentials. The agent fills in the rest,
	// and keeps OnUp, OnDown and OnFail.
	Link link.Config
	// Connected, if set, is called once the first connection is up, or at once
	// if the link is patient.
	Connected func()
	// StateFile, if set, keeps the plan and the charge count across a restart.
	StateFile string
}

// Serve obeys the planner over a connection of its own until ctx ends, and
// leaves the sonar off.
func (a *Agent) Serve(ctx context.Context, up Uplink) (err error) {
	s := &session{agent: a, up: up, clock: steadyClock()}
	if _, virtual := a.cfg.Sonar.(sonar.Virtual); virtual && up.StateFile == "" {
		s.clock = processClock() // it outlasts nothing, and this clock takes no system call
	}
	s.log = cmp.Or(up.Link.Log, slog.New(slog.DiscardHandler)).With("node", a.cfg.ID)
	if up.StateFile != "" {
		// Without its past the node is still of use: the planner knows enough.
		if err := a.load(up.StateFile, s.clock); err != nil {
			s.log.Warn("starting afresh", "error", err)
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
	cfg.OnMessage = func(topic string, payload []byte) { offer(inbox, link.Message{Topic: topic, Payload: payload}) }
	cfg.OnUp = func() {
		if offer(connected, struct{}{}); up.Link.OnUp != nil {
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

// session is one call of Serve. Its times are by its clock.
type session struct {
	agent *Agent
	up    Uplink
	conn  *link.Link
	clock clock
	log   *slog.Logger

	heard, saved time.Duration
	down         time.Duration    // for how long the board is going down, once it is
	doze         <-chan time.Time // fires when it is time to
	resend       <-chan time.Time // fires when detections are to be sent again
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
	for s.heard = s.clock.now(); ; {
		if deadline := a.Deadline(); deadline != alarmAt {
			alarmAt = deadline
			alarm.Reset(deadline - s.clock.now())
		}
		select {
		case <-connected:
			s.heard = s.clock.now()
			s.publish(a.Status())
		case in := <-inbox:
			s.obey(in)
		case <-alarm.C:
			alarmAt = 0 // so that it is set again
			s.tick()
		case e := <-echoes:
			if a.hear(s.clock.now(), e) && s.resend == nil {
				s.report()
			}
		case <-s.resend:
			s.report()
		case <-s.doze:
			s.halt(ctx)
		case <-heartbeat.C:
			s.beat()
		case <-ctx.Done():
			s.save()
			s.publish(&wire.Status{Header: a.latest})
			return
		}
	}
}

func (s *session) obey(in link.Message) {
	s.heard = s.clock.now()
	e, err := s.up.Testbed.Decode(in.Topic, in.Payload)
	if err != nil {
		s.log.Warn("command dropped", "error", err)
		return
	}
	answer := s.agent.Handle(s.heard, e.Message)
	switch answer.(type) {
	case nil:
		if _, stored := e.Message.(*wire.Stored); stored {
			s.report()
		}
		return
	case *wire.Telemetry, *wire.Confirm:
		s.down, s.doze = 0, nil
		s.save() // first, so that what the planner is told outlasts a restart
		if s.agent.wakeAt != 0 {
			s.doze = time.After(linger)
		}
	}
	s.publish(answer)
}

// report sends the oldest detections that wait, and again until they are stored.
func (s *session) report() {
	s.resend = nil
	if batch := s.agent.unstored(s.clock.now()); batch != nil {
		s.publish(batch)
		s.resend = time.After(reportEvery)
	}
}

// halt powers the board down. If that fails, the node just stays up.
func (s *session) halt(ctx context.Context) {
	if s.down = s.agent.wakeAt - s.clock.now(); s.down <= 0 {
		s.down = 0
		return
	}
	s.save()
	s.log.Info("powering down until the next round", "wake_in", s.down.Round(time.Second))
	if err := s.agent.cfg.DeepSleep.Halt(ctx, s.down); err != nil {
		s.log.Error("the board did not power down", "error", err)
		s.down = 0
		s.save()
	}
}

func (s *session) tick() {
	if s.agent.Tick(s.clock.now()) {
		s.log.Warn("the lease has ended without word from the planner", "radius", s.agent.reading.Radius)
		s.save()
		s.publish(s.agent.Status())
	}
}

func (s *session) beat() {
	s.tick() // timers stand still in a suspend, and the clock does not
	s.publish(s.agent.Status())
	now := s.clock.now()
	if now-s.saved > saveEvery && s.agent.Deadline() != never {
		s.save()
	}
	if now-s.heard > 3*wire.Recall {
		s.heard = now
		s.conn.Reconnect()
	}
}

func (s *session) save() {
	if s.saved = s.clock.now(); s.up.StateFile == "" {
		return
	}
	if err := s.agent.save(s.up.StateFile, s.clock, s.down); err != nil {
		s.log.Error("the state is not saved, so a restart would forget the plan", "error", err)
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

// offer sends unless the channel is full: a blocked callback stalls the link.
func offer[T any](ch chan<- T, value T) {
	select {
	case ch <- value:
	default:
	}
}
