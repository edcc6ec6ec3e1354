// Package link keeps one MQTT 3.1.1 connection alive.
//
// Sessions are clean and messages travel at QoS 0, so a message can be lost but
// is never replayed; the protocol above resends. paho's own reconnection is
// off, because it forgets subscriptions and reports dropped messages as sent.
// Instead each connection gets a new paho client with a new id.
package link

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"
)

// The pause before a redial doubles from minPause to maxPause. It starts over
// once a connection has lasted for maxPause.
const (
	minPause = 100 * time.Millisecond
	maxPause = 5 * time.Second
)

// ErrDown is wrapped by the error of a Publish that had no connection.
var ErrDown = errors.New("not connected to the broker")

// The reasons for which a link's owner ends a connection.
var (
	errClosed    = errors.New("the link was closed")
	errReconnect = errors.New("a new connection was asked for")
)

// Link is a connection to a broker that redials until it is closed. Its
// methods are safe for concurrent use.
type Link struct {
	cfg    Config
	broker endpoint
	log    *slog.Logger

	current atomic.Pointer[session] // nil while down
	redial  chan struct{}           // holds a pending Reconnect
	end     context.CancelCauseFunc
	ended   chan struct{} // closed after the last callback
}

// Dial connects and subscribes. Unless cfg.Patient is set, it returns the first
// failure. ctx bounds only that first attempt: the link lives until Close.
func Dial(ctx context.Context, cfg Config) (*Link, error) {
	broker, err := cfg.endpoint()
	if err != nil {
		return nil, err
	}
	cfg = cfg.withDefaults()
	l := &Link{
		cfg:    cfg,
		broker: broker,
		log:    cfg.Log.With("link", cfg.Name),
		redial: make(chan struct{}, 1),
		ended:  make(chan struct{}),
	}
	var first *session
	if !cfg.Patient {
		if first, err = connect(ctx, broker, cfg); err != nil {
			return nil, err
		}
		l.current.Store(first)
	}
	life, end := context.WithCancelCause(context.WithoutCancel(ctx))
	l.end = end
	go l.keepAlive(life, first)
	return l, nil
}

// Publish returns once the message is written to the socket, which is no proof
// of delivery. It fails at once while the link is down, and within seconds if
// the broker stops reading. Topic and payload may take up to 1 MiB together.
// The caller must not change payload afterwards.
func (l *Link) Publish(topic string, payload []byte) error {
	const topicLengthBytes = 2
	var err error
	// A broker answers a bad topic or size by hanging up, so those stop here.
	switch s, size := l.current.Load(), topicLengthBytes+len(topic)+len(payload); {
	case topic == "" || strings.ContainsAny(topic, "+#\x00") || !utf8.ValidString(topic):
		err = errors.New("a topic must be text, not empty and free of + and #")
	case size > maxPacket:
		err = fmt.Errorf("the message takes %d bytes and the limit is %d", size, maxPacket)
	case s == nil:
		err = ErrDown
	default:
		err = s.publish(topic, payload)
	}
	if err != nil {
		return fmt.Errorf("publish to %q: %w", topic, err)
	}
	return nil
}

// Reconnect asks the link to drop its connection, without firing the will, and
// to dial again with no pause. It does not wait: OnDown and OnUp follow.
func (l *Link) Reconnect() {
	select {
	case l.redial <- struct{}{}:
	default:
	}
}

// Close ends the link without firing the will. It gives the broker up to half a
// second to take what was published. No callback runs once it has returned.
// Further calls do nothing.
func (l *Link) Close() {
	l.end(errClosed)
	<-l.ended
}

// keepAlive holds one session after another until ctx ends. The first is s,
// unless that is nil.
func (l *Link) keepAlive(ctx context.Context, s *session) {
	defer close(l.ended)
	var pause time.Duration
	for {
		if s == nil {
			if s, pause = l.dial(ctx, pause); s == nil {
				return
			}
		}
		began := time.Now()
		err := l.hold(ctx, s)
		s = nil
		switch {
		case ctx.Err() != nil:
			return
		case errors.Is(err, errReconnect):
			pause = 0
		case time.Since(began) >= maxPause:
			pause = minPause
		default:
			pause = longer(pause)
		}
		l.log.Info("disconnected", "reason", err)
		l.cfg.OnDown(err)
	}
}

// dial waits for about pause and then tries until it has a session, or nil if
// ctx ends. It also returns the pause that it has come to.
func (l *Link) dial(ctx context.Context, pause time.Duration) (*session, time.Duration) {
	for first := true; ; first, pause = false, longer(pause) {
		// The jitter keeps a whole field from redialling in step.
		select {
		case <-time.After(pause/2 + rand.N(pause/2+1)):
		case <-l.redial:
		case <-ctx.Done():
		}
		s, err := connect(ctx, l.broker, l.cfg)
		if err == nil || ctx.Err() != nil {
			return s, pause
		}
		// An outage is told once. A refusal needs a person, so it is repeated.
		level := slog.LevelDebug
		if first || errors.Is(err, errRefused) {
			level = slog.LevelWarn
		}
		l.log.Log(ctx, level, "cannot connect; still trying", "error", err)
		l.cfg.OnFail(err)
	}
}

// hold offers s to publishers until it ends, and returns the reason.
func (l *Link) hold(ctx context.Context, s *session) error {
	l.current.Store(s)
	l.log.Debug("connected", "broker", l.broker)
	l.cfg.OnUp()

	var reason error
	select {
	case <-s.alive.Done():
		reason = fmt.Errorf("lost the broker at %s: %w", l.broker, context.Cause(s.alive))
	case <-l.redial:
		reason = errReconnect
	case <-ctx.Done():
		reason = context.Cause(ctx)
	}
	l.current.Store(nil)
	if errors.Is(reason, errClosed) || errors.Is(reason, errReconnect) {
		s.sayGoodbye(l.cfg.goodbye)
	}
	s.close()
	return reason
}

func longer(pause time.Duration) time.Duration {
	return min(max(2*pause, minPause), maxPause)
}
