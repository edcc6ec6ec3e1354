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
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"
)

// The delay before a reconnection doubles from minBackoff to maxBackoff. It is reset
// once a connection has lasted for maxBackoff.
const (
	minBackoff = 100 * time.Millisecond
	maxBackoff = 5 * time.Second
)

// ErrDown is wrapped by the error of a Publish that had no connection.
var ErrDown = errors.New("not connected to the broker")

// The reasons for which a link's owner ends a connection.
var (
	errClosed    = errors.New("the link was closed")
	errReconnect = errors.New("a reconnection was requested")
)

// Link is a connection to a broker that reconnects until it is closed. Its
// methods are safe for concurrent use.
type Link struct {
	cfg    Config
	broker endpoint
	log    *slog.Logger

	current   atomic.Pointer[session] // nil while down
	reconnect chan struct{}           // holds a pending Reconnect
	cancel    context.CancelCauseFunc
	running   sync.WaitGroup // done after the last callback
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
		cfg:       cfg,
		broker:    broker,
		log:       cfg.Log.With("link", cfg.Name),
		reconnect: make(chan struct{}, 1),
	}
	var first *session
	if !cfg.Patient {
		if first, err = connect(ctx, broker, cfg); err != nil {
			return nil, err
		}
		l.current.Store(first)
	}
	ctx, l.cancel = context.WithCancelCause(context.WithoutCancel(ctx))
	l.running.Go(func() { l.reconnectLoop(ctx, first) })
	return l, nil
}

// Publish returns once the message is written to the socket, which is no proof
// of delivery. It fails at once while the link is down, and within seconds if
// the broker stops reading. Topic and payload may take up to 1 MiB together.
// The caller must not change payload afterwards.
func (l *Link) Publish(topic string, payload []byte) error { return l.publish(topic, payload, false) }

// PublishRetained is [Link.Publish] for a message that the broker is to keep for later subscribers.
func (l *Link) PublishRetained(topic string, payload []byte) error {
	return l.publish(topic, payload, true)
}

func (l *Link) publish(topic string, payload []byte, retain bool) error {
	const topicLengthBytes = 2
	var err error
	// A broker disconnects a client for a bad topic or size, so check them here.
	switch s, size := l.current.Load(), topicLengthBytes+len(topic)+len(payload); {
	case topic == "" || strings.ContainsAny(topic, "+#\x00") || !utf8.ValidString(topic):
		err = errors.New("a topic must be text, not empty and free of + and #")
	case size > maxPacket:
		err = fmt.Errorf("the message takes %d bytes and the limit is %d", size, maxPacket)
	case s == nil:
		err = ErrDown
	default:
		err = s.publish(topic, payload, retain)
	}
	if err != nil {
		return fmt.Errorf("publish to %q: %w", topic, err)
	}
	return nil
}

// Reconnect asks the link to disconnect, without triggering the Last Will, and
// to connect again at once. It does not wait: OnDown and OnUp follow.
func (l *Link) Reconnect() {
	select {
	case l.reconnect <- struct{}{}:
	default:
	}
}

// Close ends the link without triggering the Last Will. It gives the broker up to
// half a second to read what was published. No callback runs once it has returned.
// Further calls do nothing.
func (l *Link) Close() {
	l.cancel(errClosed)
	l.running.Wait()
}

// reconnectLoop runs one session after another until ctx ends. The first is s,
// unless that is nil.
func (l *Link) reconnectLoop(ctx context.Context, s *session) {
	var backoff time.Duration
	for {
		if s == nil {
			s, backoff = l.dial(ctx, backoff)
		}
		if s == nil {
			return
		}
		began := time.Now()
		err := l.runSession(ctx, s)
		s = nil
		switch {
		case ctx.Err() != nil:
			return
		case errors.Is(err, errReconnect):
			backoff = 0
		case time.Since(began) >= maxBackoff:
			backoff = minBackoff
		default:
			backoff = nextBackoff(backoff)
		}
		l.log.Info("disconnected", "reason", err)
		l.cfg.OnDown(err)
	}
}

// dial waits for about backoff and then retries until it has a session, or nil if
// ctx ends. It also returns the backoff that it has reached.
func (l *Link) dial(ctx context.Context, backoff time.Duration) (*session, time.Duration) {
	for first := true; ; first, backoff = false, nextBackoff(backoff) {
		// The jitter keeps all the nodes of a field from reconnecting at once.
		select {
		case <-time.After(backoff/2 + rand.N(backoff/2+1)):
		case <-l.reconnect:
		case <-ctx.Done():
		}
		s, err := connect(ctx, l.broker, l.cfg)
		if err == nil || ctx.Err() != nil {
			return s, backoff
		}
		// Warn once about an outage, but about every refusal: those need an operator.
		level := slog.LevelDebug
		if first || errors.Is(err, errRefused) {
			level = slog.LevelWarn
		}
		l.log.Log(ctx, level, "cannot connect; still trying", "error", err)
		l.cfg.OnFail(err)
	}
}

// runSession makes s the current session until it ends, and returns the reason.
func (l *Link) runSession(ctx context.Context, s *session) error {
	l.current.Store(s)
	l.log.Debug("connected", "broker", l.broker)
	l.cfg.OnUp()

	var reason error
	select {
	case <-s.ctx.Done():
		reason = fmt.Errorf("lost the broker at %s: %w", l.broker, context.Cause(s.ctx))
	case <-l.reconnect:
		reason = errReconnect
	case <-ctx.Done():
		reason = context.Cause(ctx)
	}
	l.current.Store(nil)
	if errors.Is(reason, errClosed) || errors.Is(reason, errReconnect) {
		s.disconnect(l.cfg.disconnectTimeout)
	}
	s.close()
	return reason
}

func nextBackoff(backoff time.Duration) time.Duration {
	return min(max(2*backoff, minBackoff), maxBackoff)
}
