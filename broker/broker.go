// Package broker is the embedded MQTT broker, built on mochi-mqtt.
//
// It only relays and keeps no state: every session is clean, every delivery is
// at QoS 0 and no client's message is retained, whatever it asks for. A restart
// therefore loses no state; clients reconnect and resend.
//
// A [Config] adds TLS, and an [Authority] that gives each client its topics.
// Both are required unless the broker listens on loopback. docs/security.md lists
// the resource limits of a client.
//
// Begin with [Start]. Code in the same process needs no connection: it uses
// [Broker.Publish] and [Broker.Subscribe].
package broker

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	mochi "github.com/mochi-mqtt/server/v2"
	"github.com/mochi-mqtt/server/v2/packets"
)

const (
	// maxPacket bounds the bytes of a packet after its fixed header.
	maxPacket = 1 << 20

	// maxRetained is how many retained messages a new subscription is sure to get. They alone
	// pass through mochi's queue, which takes 8 bytes a slot for every client.
	maxRetained = 64

	// readBuffer holds any of an agent's usual messages. Each client has one.
	readBuffer = 512

	// peerTimeout is how long a peer may take to send CONNECT or to accept a write.
	peerTimeout = 10 * time.Second
)

// Broker is a running MQTT broker. Its methods are safe for concurrent use.
type Broker struct {
	server    *mochi.Server
	listener  net.Listener
	tls       *tls.Config // nil for plain TCP
	authority Authority
	limits    limits
	log       *slog.Logger
	timeout   time.Duration

	ctx     context.Context // cancelled when Close begins
	cancel  context.CancelFunc
	workers sync.WaitGroup // the accept and revalidate loops, and a handler for each socket
	closing sync.Once

	routes   routes
	starting chan struct{} // holds a token for each writer that has yet to run
	received atomic.Int64

	mu      sync.Mutex
	sockets int                  // open now, admitted or not
	byUser  map[string][]*client // the admitted clients, oldest first
	stats   Stats                // only the counters that mochi does not keep
}

// Start starts a broker, which accepts clients by the time Start returns.
func Start(cfg Config) (*Broker, error) {
	addr, err := cfg.address()
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return nil, fmt.Errorf("start the broker: %w; choose another address, or port 0 for any free port", err)
	}
	return start(listener, cfg, peerTimeout)
}

// start runs a broker on listener, which it then owns.
//
// It never calls mochi's Serve. That would only add a loop that expires stored
// state, of which there is none, and stops the world each second to fill $SYS.
func start(listener net.Listener, cfg Config, timeout time.Duration) (*Broker, error) {
	b := &Broker{
		listener:  listener,
		tls:       cfg.TLS,
		authority: cfg.Authority,
		limits:    cfg.effectiveLimits(),
		log:       cmp.Or(cfg.Log, slog.New(slog.DiscardHandler)),
		timeout:   timeout,
		routes:    routes{handlers: map[int]func(string, []byte){}},
		starting:  make(chan struct{}, maxStarting),
		byUser:    map[string][]*client{},
	}
	if b.authority == nil {
		b.authority = allowAll{}
	}
	if missing := cfg.missingSecurity(); missing != "" && cfg.Insecure {
		b.log.Warn("the broker is insecure: it has no "+missing, "address", listener.Addr().String())
	}
	b.ctx, b.cancel = context.WithCancel(context.Background())

	capabilities := mochi.NewDefaultServerCapabilities()
	capabilities.MaximumPacketSize = uint32(b.limits.packetBytes) + 1 // mochi counts the type byte too
	capabilities.MaximumClientWritesPending = maxRetained
	capabilities.RetainAvailable = 0
	capabilities.TopicAliasMaximum = 0 // CONNACK offers none, yet mochi would store 65,535 a client
	b.server = mochi.New(&mochi.Options{
		Capabilities:            capabilities,
		InlineClient:            true,
		ClientNetReadBufferSize: readBuffer,
		// mochi logs whole packets, passwords included.
		Logger: slog.New(slog.DiscardHandler),
	})
	if err := b.server.AddHook(&hook{broker: b}, nil); err != nil {
		return nil, errors.Join(fmt.Errorf("start the broker: %w", err), b.Close())
	}
	b.workers.Go(b.accept)
	b.workers.Go(b.revalidate)
	return b, nil
}

// URL returns the address for clients on this machine, such as
// mqtt://127.0.0.1:41883, or mqtts:// with TLS.
func (b *Broker) URL() string {
	addr := b.listener.Addr()
	if tcp, ok := addr.(*net.TCPAddr); ok && tcp.IP.IsUnspecified() {
		addr = &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: tcp.Port}
	}
	if b.tls != nil {
		return "mqtts://" + addr.String()
	}
	return "mqtt://" + addr.String()
}

// Close disconnects every client, without sending Last Wills or queued
// messages, and returns once all are gone. Further calls return nil.
// A subscription's handler must not call it.
func (b *Broker) Close() error {
	var err error
	b.closing.Do(func() {
		b.cancel()
		err = b.listener.Close()
		b.workers.Wait() // mochi's Close races with handlers that still run
		err = errors.Join(err, b.server.Close())
	})
	return err
}

func (b *Broker) closed() bool { return b.ctx.Err() != nil }

var errClosed = errors.New("the broker is closed")

// Publish sends a message from inside the process and never waits for the
// network. Topic and payload may take up to 1 MiB together. The
// subscribers share payload, so the caller must not change it afterwards.
//
// Success is no proof of delivery: see [Stats].
func (b *Broker) Publish(topic string, payload []byte) error {
	const topicLengthBytes = 2
	var err error
	switch size := topicLengthBytes + len(topic) + len(payload); {
	case b.closed():
		err = errClosed
	case size > maxPacket:
		err = fmt.Errorf("the message takes %d bytes and the limit is %d", size, maxPacket)
	case topic == "" || strings.ContainsAny(topic, "+#"):
		err = errors.New("a topic must not be empty, nor contain + or #")
	default:
		b.relay(message{topic: topic, payload: payload})
	}
	if err != nil {
		return fmt.Errorf("publish to %q: %w", topic, err)
	}
	return nil
}

// PublishRetained is [Broker.Publish] for a message that later subscribers get too, until the
// next on its topic replaces it or the broker closes. The payload must not be empty.
func (b *Broker) PublishRetained(topic string, payload []byte) error {
	// mochi's own retention stays off, or clients could use it.
	pk := packets.Packet{FixedHeader: packets.FixedHeader{Type: packets.Publish, Retain: true}, TopicName: topic, Payload: payload}
	topics := b.server.Topics
	_, known := topics.Retained.Get(topic)
	if known {
		topics.Retained.Add(topic, pk) // this leaves the tree of topics alone, which subscribers read without a lock
	} else {
		topics.RetainMessage(pk)
	}
	return b.Publish(topic, payload)
}

// Subscribe calls handle for each message that matches filter, until cancel is
// called; a delivery already under way may still finish. A trailing # matches
// one level or more.
//
// No queue lies in between, so nothing is dropped: handle runs on the
// publishers' goroutines, concurrently, and in order for each publisher. It
// must not block. It may keep payload but not change it.
func (b *Broker) Subscribe(filter string, handle func(topic string, payload []byte)) (cancel func(), err error) {
	id := b.routes.addHandler(handle)
	switch {
	case b.closed():
		err = errClosed
	case handle == nil:
		err = errors.New("the handler is nil")
	default:
		err = b.server.Subscribe(filter, id, func(_ *mochi.Client, _ packets.Subscription, pk packets.Packet) {
			handle(pk.TopicName, pk.Payload) // a retained message; relay delivers the others
		})
	}
	if err != nil {
		b.routes.removeHandler(id)
		return nil, fmt.Errorf("subscribe to %q: %w", filter, err)
	}
	return func() {
		b.routes.removeHandler(id)
		_ = b.server.Unsubscribe(filter, id) // fails only on a filter that Subscribe refuses
	}, nil
}
