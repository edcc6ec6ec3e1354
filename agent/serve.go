package agent

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"saraband/agent/sonar"
	"saraband/internal/say"
	"saraband/wire"
	"saraband/wire/link"
)

const (
	// inboxSize is ample: the planner has one command outstanding at a time, and resends any that
	// is dropped.
	inboxSize = 8
	// saveEvery limits how much a power cut can extend a lease or hide of the sonar's activity,
	// while keeping flash wear low.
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
	// StateFile, if set, keeps the plan and the energy use across a restart. Detections that wait
	// for the planner are kept beside it, under its name with ".detections" added.
	StateFile string
}

// Serve connects to the broker and executes the planner's commands until ctx ends. It leaves the
// sonar off.
func (a *Agent) Serve(ctx context.Context, up Uplink) (err error) {
	s := a.newSession(&up)
	defer func() {
		if _, off := a.cfg.Sonar.SetRadius(0); off != nil && err == nil {
			err = fmt.Errorf("node %q: switch the sonar off: %w", a.cfg.ID, off)
		}
	}()
	if err := s.dial(ctx); err != nil {
		return err
	}
	defer s.conn.Close()
	if up.Connected != nil {
		up.Connected()
	}
	s.run(ctx)
	return nil
}

// newSession loads the saved state, if there is any.
func (a *Agent) newSession(up *Uplink) *session {
	s := &session{agent: a, up: up, clock: monotonicClock(), inbox: make(chan link.Message, inboxSize), connected: make(chan struct{}, 1)}
	if _, virtual := a.cfg.Sonar.(sonar.Virtual); virtual && up.StateFile == "" {
		s.clock = processClock() // no state is saved, and this clock needs no system call
	}
	s.log = cmp.Or(up.Link.Log, slog.New(slog.DiscardHandler)).With("node", a.cfg.ID)
	if up.StateFile != "" {
		// The node can work without its saved state, since the planner has what it needs.
		if err := a.load(up.StateFile, s.clock); err != nil {
			s.log.Warn("ignoring the saved state", "error", err)
		}
		s.backlog = &backlogFile{path: up.StateFile + backlogSuffix, node: a.cfg.ID, clock: s.clock, queue: &a.detections, savedAt: s.clock.now()}
		if len(a.detections.pending) > 0 {
			s.backlog.damaged = true // this agent has served before, and its queue is newer than the file
		} else if err := s.backlog.load(); err != nil {
			s.log.Warn("ignoring some saved detections", "error", err)
		}
	}
	return s
}

func (s *session) dial(ctx context.Context) error {
	id, cfg := s.agent.cfg.ID, s.up.Link
	cfg.Name, cfg.Log, cfg.Filters = "saraband", s.log, []string{s.up.Testbed.Commands(id)}
	cfg.OnMessage = func(topic string, payload []byte) { trySend(s.inbox, link.Message{Topic: topic, Payload: payload}) }
	cfg.OnUp = func() {
		trySend(s.connected, struct{}{})
		if s.up.Link.OnUp != nil {
			s.up.Link.OnUp()
		}
	}
	will, err := s.encode(&wire.Status{Header: s.agent.latest})
	if err != nil {
		return err
	}
	cfg.Will = &will
	if s.conn, err = link.Dial(ctx, cfg); err != nil {
		return fmt.Errorf("node %q: %w", id, err)
	}
	return nil
}

// session is the state of one call of Serve. Its times are readings of its clock.
type session struct {
	agent *Agent
	up    *Uplink
	conn  *link.Link
	clock clock
	log   *slog.Logger

	inbox     chan link.Message
	connected chan struct{} // holds a token after each connection

	lastHeard, lastSaved time.Duration
	downtime             time.Duration    // how long the board will be off, once it is halting
	haltDue              <-chan time.Time // fires when it is time to power down
	resend               <-chan time.Time // fires when detections are to be sent again

	backlog       *backlogFile     // nil without a state file
	backlogDue    <-chan time.Time // fires at backlogDueAt, or is nil
	backlogDueAt  time.Duration
	backlogFailed bool // the last save failed, which has been logged
	turn          int  // chooses the earlier run whose detections are sent next
}

func (s *session) run(ctx context.Context) {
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
		s.scheduleBacklog()
		select {
		case <-s.connected:
			s.lastHeard = s.clock.now()
			s.publish(a.Status())
			s.resendDetections()
		case in := <-s.inbox:
			s.handle(in)
		case <-alarm.C:
			alarmAt = 0 // forces a Reset at the top of the loop
			s.tick()
		case e := <-echoes:
			s.hear(e)
		case <-s.resend:
			s.resendDetections()
		case <-s.backlogDue:
			s.backlogDue = nil
			s.saveBacklog()
		case <-s.haltDue:
			s.halt(ctx)
		case <-heartbeat.C:
			s.heartbeat()
		case <-ctx.Done():
			s.save()
			s.saveBacklog()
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
	if receipt, ok := e.Message.(*wire.Stored); ok {
		s.acknowledge(receipt)
		return
	}
	answer := s.agent.Handle(s.lastHeard, e.Message)
	switch answer.(type) {
	case nil:
		return
	case *wire.Heard:
		s.sendDetections(answer.Head().Run)
	case *wire.Telemetry, *wire.Confirm:
		s.downtime, s.haltDue = 0, nil
		s.save() // before answering, so that what the planner is told survives a restart
		if s.agent.wakeAt != 0 {
			s.haltDue = time.After(haltDelay)
		}
	}
	s.publish(answer)
}

// hear queues an echo, and sends it at once unless older ones of its run await acknowledgement.
func (s *session) hear(e sonar.Echo) {
	a := s.agent
	waiting := slices.ContainsFunc(a.detections.pending, func(d detection) bool { return d.Run == a.latest.Run })
	if a.recordEcho(s.clock.now(), e) && !waiting {
		s.sendDetections(a.latest.Run)
	}
}

// acknowledge drops the detections that are stored, and sends the next of their run. A repeated
// receipt sends nothing, or each resend would add to the batches in flight.
func (s *session) acknowledge(receipt *wire.Stored) {
	dropped, saved := s.agent.detections.drop(lastStored(receipt))
	if saved && s.backlog != nil {
		s.backlog.noteStored(lastStored(receipt))
	}
	if dropped {
		s.sendDetections(receipt.Run)
	}
}

// sendDetections sends a run's oldest queued detections, and makes sure that a resend follows.
func (s *session) sendDetections(run string) {
	if batch := s.agent.detections.batch(run, s.clock.now(), time.Now()); batch != nil {
		s.publish(batch)
		if s.resend == nil {
			s.resend = time.After(resendEvery)
		}
	}
}

// resendDetections sends a batch of the current run and one of an earlier run. The earlier runs take
// turns, so that one that cannot be stored holds up no other, and receipts do not fill the inbox.
func (s *session) resendDetections() {
	s.resend = nil
	current := s.agent.latest.Run
	s.sendDetections(current)
	if earlier := slices.DeleteFunc(s.agent.detections.runs(), func(run string) bool { return run == current }); len(earlier) > 0 {
		s.turn = (s.turn + 1) % len(earlier)
		s.sendDetections(earlier[s.turn])
	}
}

// scheduleBacklog sets the timer for the next save of the backlog file.
func (s *session) scheduleBacklog() {
	if s.backlog == nil {
		return
	}
	switch due := s.backlog.due(); {
	case due == never:
		s.backlogDue = nil
	case due != s.backlogDueAt || s.backlogDue == nil:
		s.backlogDue, s.backlogDueAt = time.After(due-s.clock.now()), due
	}
}

func (s *session) saveBacklog() {
	if s.backlog == nil {
		return
	}
	err := s.backlog.save()
	if err != nil && !s.backlogFailed {
		s.log.Error("cannot save the detections, so a restart would lose those that the planner lacks", "error", err)
	}
	s.backlogFailed = err != nil
}

// halt powers the board down. If that fails, the node just stays up.
func (s *session) halt(ctx context.Context) {
	s.downtime = max(s.agent.wakeAt-s.clock.now(), 0)
	if s.downtime == 0 {
		return
	}
	s.save()
	s.saveBacklog()
	s.log.Info("powering down until the next round", "wake_in", say.Duration(s.downtime.Round(time.Second)))
	if err := s.agent.cfg.DeepSleep.Halt(ctx, s.downtime); err != nil {
		s.log.Error("the board did not power down", "error", err)
		s.downtime, s.agent.account.Dormant = 0, false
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
	if now-s.lastSaved > saveEvery && (s.agent.Deadline() != never || s.agent.reading.Radius > 0) {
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
