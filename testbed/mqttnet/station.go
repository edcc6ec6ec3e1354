// Package mqttnet is the planner's network over MQTT. A [Station] holds the
// broker or the connection to it, and each run joins it for a [Network].
package mqttnet

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"saraband/agent"
	"saraband/broker"
	"saraband/field"
	"saraband/field/history"
	"saraband/testbed/mqttnet/internal/election"
	"saraband/wire"
	"saraband/wire/link"
)

// Config says which broker a station uses.
type Config struct {
	Testbed wire.Testbed // default [wire.DefaultTestbed]
	// Outside, if it has a URL, is the broker. Otherwise one is Embedded.
	Outside  link.Config
	Embedded broker.Config
	// Uplink says how a virtual agent of this process connects to the broker at
	// url. By default it does so as the station does.
	Uplink func(url string, node field.NodeID) (link.Config, error)
	Log    *slog.Logger
	// LateDetections, if set, stores a node's detections of a run that is not the one under
	// way. It is called from one goroutine, which does nothing else, and must not return nil
	// before they are safe. It may be given the same detections again. After [ErrUnknownRun]
	// they are dropped with a warning, and after any other error the agent keeps them.
	LateDetections func(run history.RunID, node field.NodeID, detections []history.Detection) error
	// OnDetections, if set, sees detections once they are stored; late ones may come twice.
	// It must not block, nor keep the slice.
	OnDetections func(run history.RunID, detections []history.Detection)
	// Will, if set, gives [Station.Publish] a connection of its own to an outside broker, with
	// this retained Last Will. A broker that refuses those topics then cannot disturb a run.
	Will *link.Message
}

// A publisher is the embedded broker, or a link to an outside one.
type publisher interface {
	Publish(topic string, payload []byte) error
	PublishRetained(topic string, payload []byte) error
}

// A Station is the planner's end of a broker. It outlasts runs, carries one at
// a time, and keeps track of every agent that it hears. Its methods are safe
// for concurrent use.
type Station struct {
	cfg      Config
	url      string
	embedded *broker.Broker // nil with an outside broker
	publish  func(topic string, payload []byte) error
	public   publisher // for [Station.Publish]
	close    func() error

	election *election.Candidate // unused with the embedded broker, where no other planner has rights
	echo     echo
	stop     context.CancelFunc // ends the workers
	workers  sync.WaitGroup

	inbox atomic.Pointer[detectionInbox] // of the latest run; see [Station.currentInbox]
	late  chan report

	up      atomic.Bool
	back    atomic.Pointer[time.Time] // when the broker last came back
	ended   atomic.Pointer[wire.End]  // of the last run
	dropped atomic.Int64
	roster  roster
	plain   proxies
	mailbox atomic.Pointer[mailbox] // of the run under way
}

// Open starts the embedded broker, or connects to the outside one.
func Open(ctx context.Context, cfg Config) (*Station, error) {
	cfg.Testbed = cmp.Or(cfg.Testbed, wire.DefaultTestbed)
	cfg.Log = cmp.Or(cfg.Log, slog.New(slog.DiscardHandler))
	if cfg.OnDetections == nil {
		cfg.OnDetections = func(history.RunID, []history.Detection) {}
	}
	s := &Station{cfg: cfg, late: make(chan report, maxReports), roster: roster{nodes: map[field.NodeID]*NodeStatus{}}}
	s.election = election.New(cfg.Testbed, func(topic string, payload []byte) error { return s.publish(topic, payload) })
	s.plain = proxies{origin: time.Now(), reports: make(chan plainReport, maxReports), nodes: map[field.NodeID]*agent.Proxy{}}
	s.echo.wanted = make(chan struct{}, 1)
	open := s.embed
	if cfg.Outside.URL != "" {
		open = s.dial
	}
	if err := open(ctx); err != nil {
		return nil, err
	}
	ctx, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	s.workers.Go(func() { s.pingAll(ctx) })
	s.workers.Go(func() { s.storeLate(ctx) })
	s.workers.Go(func() { s.hearReports(ctx) })
	return s, nil
}

// pingAll pings every agent periodically, so that one whose subscription was lost
// can notice. It also switches off the agents that missed a run's end.
func (s *Station) pingAll(ctx context.Context) {
	ticker := time.NewTicker(wire.Recall)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		for _, n := range s.Nodes() {
			if end := s.ended.Load(); end != nil && end.Run == n.run && n.Reading.Radius > 0 {
				s.send(wire.Envelope{Node: n.ID, Message: end})
			} else if n.Online {
				s.ping(n.ID)
			}
		}
	}
}

func (s *Station) ping(node field.NodeID) {
	s.send(wire.Envelope{Node: node, Message: &wire.Ping{Header: wire.Header{Version: wire.Version}}})
}

func (s *Station) embed(context.Context) (err error) {
	cfg := s.cfg.Embedded
	cfg.Log = s.cfg.Log
	if s.embedded, err = broker.Start(cfg); err != nil {
		return err
	}
	s.url, s.publish, s.public, s.close = s.embedded.URL(), s.embedded.Publish, s.embedded, s.embedded.Close
	if _, err := s.embedded.Subscribe(s.cfg.Testbed.Answers(), s.deliver); err != nil {
		_ = s.close() // the first error is the useful one
		return err
	}
	s.up.Store(true)
	return nil
}

func (s *Station) dial(ctx context.Context) error {
	cfg := s.cfg.Outside
	cfg.Name, cfg.Log, cfg.OnMessage = "saraband-planner", s.cfg.Log, s.deliver
	cfg.Filters = []string{s.cfg.Testbed.Answers(), s.cfg.Testbed.Planners()}
	var wasUp atomic.Bool
	cfg.OnUp = func() {
		if wasUp.Swap(true) {
			s.back.Store(new(time.Now()))
		}
		s.up.Store(true)
	}
	cfg.OnDown = func(error) { s.up.Store(false) }
	conn, err := link.Dial(ctx, cfg)
	if err != nil {
		return err
	}
	public := conn
	if s.cfg.Will != nil {
		cfg = s.cfg.Outside
		cfg.Name, cfg.Log, cfg.Will, cfg.RetainWill, cfg.Patient = "saraband-state", s.cfg.Log, s.cfg.Will, true, true
		public, err = link.Dial(ctx, cfg)
		if err != nil {
			conn.Close()
			return err
		}
	}
	s.url, s.publish, s.public, s.close = cfg.URL, conn.Publish, public, func() error { public.Close(); conn.Close(); return nil }
	return nil
}

// Publish sends a message that is no part of the protocol, at QoS 0. With an outside broker
// it can wait for seconds. The caller must not change payload afterwards.
func (s *Station) Publish(topic string, payload []byte, retain bool) error {
	if retain {
		return s.public.PublishRetained(topic, payload)
	}
	return s.public.Publish(topic, payload)
}

// deliver runs on the broker's or the link's goroutines, and so must not block.
func (s *Station) deliver(topic string, payload []byte) {
	s.echo.hear()
	if s.embedded == nil && topic == s.cfg.Testbed.Planners() {
		if own, err := s.election.Hear(payload); err != nil {
			s.drop(err)
		} else if own {
			s.echo.works.Store(true)
		}
		return
	}
	if wire.IsReport(topic) {
		s.queueReport(topic, payload)
		return
	}
	e, err := s.cfg.Testbed.Decode(topic, payload)
	if err != nil {
		s.refuse(e.Node, err)
		return
	}
	s.plain.dismiss(e)
	s.accept(e)
}

// refuse drops a node's message, and keeps the reason for its diagnosis.
func (s *Station) refuse(node field.NodeID, err error) {
	s.drop(err)
	s.roster.recordBadMessage(node, err)
}

// accept passes on what an agent or a proxy has said.
func (s *Station) accept(e wire.Envelope) {
	s.roster.hear(e)
	if batch, ok := e.Message.(*wire.Detections); ok && !s.route(report{e.Node, batch, time.Now()}) {
		return
	}
	if box := s.mailbox.Load(); box != nil {
		box.put(e)
	}
}

// drop counts a message that is malformed or absurd. Logging only the 1st, 2nd,
// 4th and so on keeps a flood out of the log.
func (s *Station) drop(err error) {
	if n := s.dropped.Add(1); n&(n-1) == 0 {
		s.cfg.Log.Warn("message dropped", "error", err, "so_far", n)
	}
}

// send tries once to deliver a command.
func (s *Station) send(e wire.Envelope) {
	switch e.Message.(type) {
	case *wire.Survey, *wire.Scene:
		s.admit(history.RunID(e.Message.Head().Run), e.Node)
	}
	switch set, plain := s.plain.command(e); {
	case !plain:
		topic, payload, err := s.cfg.Testbed.Encode(e)
		s.transmit(e.Node, topic, payload, err)
	case set != nil:
		s.sendSet(e.Node, set)
	}
}

// transmit publishes a command, unless err says that it could not be encoded.
func (s *Station) transmit(node field.NodeID, topic string, payload []byte, err error) {
	if err == nil {
		err = s.publish(topic, payload)
	}
	if err != nil && s.up.Load() {
		s.cfg.Log.Warn("command not sent", "node", node, "error", err)
	}
}

// uplink says how a virtual agent of this process connects.
func (s *Station) uplink(node field.NodeID) (link.Config, error) {
	if s.cfg.Uplink != nil {
		return s.cfg.Uplink(s.url, node)
	}
	cfg := s.cfg.Outside
	cfg.URL = s.url
	return cfg, nil
}

// Broker returns the embedded broker, or nil if the broker is an outside one.
func (s *Station) Broker() *broker.Broker { return s.embedded }

// Up reports whether the station has its broker.
func (s *Station) Up() bool { return s.up.Load() }

// Dropped counts the messages that were malformed or absurd.
func (s *Station) Dropped() int64 { return s.dropped.Load() }

// Nodes returns every agent heard since the station opened, sorted by id.
func (s *Station) Nodes() []NodeStatus { return s.roster.list() }

// Node returns the latest that was heard of an agent, which may be nothing.
func (s *Station) Node(id field.NodeID) NodeStatus { return s.roster.get(id) }

// Close stops the embedded broker, or disconnects from the outside one.
func (s *Station) Close() error {
	s.up.Store(false)
	s.stop()
	s.workers.Wait()
	return s.close()
}
