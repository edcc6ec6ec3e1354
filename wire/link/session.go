package link

import (
	"bufio"
	"context"
	"crypto/rand"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"regexp"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/eclipse/paho.mqtt.golang/packets"

	"saraband/internal/hostname"
	"saraband/internal/tcp"
)

const (
	// maxPacket bounds the bytes of a packet after its fixed header, both ways.
	maxPacket = 1 << 20
	// readBuffer holds the largest exchange of a dense field. Each agent has one.
	readBuffer = 2 << 10

	connectTimeout           = 20 * time.Second // from the dial to the broker's SUBACK
	writeTimeout             = 5 * time.Second
	defaultDisconnectTimeout = 500 * time.Millisecond

	// paho can ping 5 s late, and a broker waits for 1.5 times the interval.
	pingInterval = 30 * time.Second
	pingTimeout  = 15 * time.Second

	mqtt311 = 4 // the protocol level; unless it is set, paho falls back to 3.1
)

// silent replaces paho's loggers, which format lines only to drop them.
var silent = slog.New(slog.DiscardHandler)

// session is one connection, with a paho client that is never used again.
type session struct {
	socket net.Conn // TCP; closing it never blocks, as closing TLS can
	stream *stream
	client paho.Client

	ctx    context.Context // cancelled, with the cause, when the connection ends
	cancel context.CancelCauseFunc

	delivering sync.Mutex // held during OnMessage, so that close can wait for it
	closed     bool       // guarded by delivering
}

// connect returns a session that is connected and subscribed.
func connect(ctx context.Context, broker endpoint, cfg Config) (*session, error) {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()

	// Dialling here and not in paho obeys ctx and ignores ALL_PROXY.
	socket, err := hostname.Dial(ctx, "tcp", broker.addr)
	if err != nil {
		return nil, explain(broker, err)
	}
	tcp.RetrySteadily(socket)
	conn := socket
	if broker.tls != nil {
		conn = tls.Client(socket, broker.tls)
	}
	s := &session{socket: socket, stream: &stream{conn, bufio.NewReaderSize(conn, readBuffer)}}
	s.ctx, s.cancel = context.WithCancelCause(context.Background())
	s.client = paho.NewClient(s.options(broker, cfg))

	stop := context.AfterFunc(ctx, func() { s.abort(ctx.Err()) })
	err = s.handshake(cfg.Filters)
	if !stop() {
		err = ctx.Err()
	}
	if err != nil {
		err = explain(broker, err) // before close, since explain checks for a lack of file descriptors
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *session) options(broker endpoint, cfg Config) *paho.ClientOptions {
	opts := paho.NewClientOptions().
		SetCustomOpenConnectionFn(func(*url.URL, paho.ClientOptions) (net.Conn, error) { return s.stream, nil }).
		SetProtocolVersion(mqtt311).
		SetClientID(clientID(cfg.Name)).
		SetUsername(broker.username).
		SetPassword(broker.password).
		SetCleanSession(true).
		SetAutoReconnect(false).
		SetKeepAlive(pingInterval).
		SetPingTimeout(pingTimeout).
		SetMaxIncomingPacketSize(maxPacket).
		SetLogger(silent).
		SetStore(paho.NewMemoryStoreEx(silent)).
		SetConnectionLostHandler(func(_ paho.Client, err error) { s.cancel(err) }).
		SetDefaultPublishHandler(func(_ paho.Client, m paho.Message) {
			s.delivering.Lock()
			defer s.delivering.Unlock()
			if !s.closed {
				cfg.OnMessage(m.Topic(), m.Payload())
			}
		})
	opts.Servers = []*url.URL{{Host: broker.addr}}
	if cfg.Will != nil {
		opts.SetBinaryWill(cfg.Will.Topic, cfg.Will.Payload, 0, cfg.RetainWill)
	}
	return opts
}

// stream is the socket, or TLS on top of it. Each Write is one packet, and both keep it whole.
type stream struct {
	net.Conn
	input *bufio.Reader // saves system calls: paho reads a packet's header byte by byte
}

func (s *stream) Read(p []byte) (int, error) { return s.input.Read(p) }

func (s *stream) Write(p []byte) (int, error) {
	if err := s.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return 0, err
	}
	return s.Conn.Write(p)
}

// unsafeIDChars matches what some brokers refuse in a client id.
var unsafeIDChars = regexp.MustCompile(`[^A-Za-z0-9_-]`)

// clientID returns an id that no other connection has had. A client that
// reconnects to mochi under its old id can end up receiving no messages.
func clientID(name string) string {
	return fmt.Sprintf("%.40s-%.12s", unsafeIDChars.ReplaceAllString(name, "_"), rand.Text())
}

func (s *session) handshake(filters []string) error {
	// This token completes at the latest when the socket closes. Waiting for it
	// means that close never finds paho half connected.
	connected := s.client.Connect()
	<-connected.Done()
	if err := connected.Error(); err != nil {
		return err
	}
	// On a refusal whose code it does not know, paho closes the socket and reports success.
	if s.socket.SetReadDeadline(time.Time{}) != nil && s.ctx.Err() == nil && s.client.IsConnectionOpen() {
		return fmt.Errorf("%w the connection, with a return code that MQTT 3.1.1 does not define; see the broker's log, and enable that version", errRefused)
	}
	if len(filters) == 0 {
		return nil
	}

	qos := make(map[string]byte, len(filters))
	for _, filter := range filters {
		qos[filter] = 0
	}
	subscribed := s.client.SubscribeMultiple(qos, nil)
	if err := s.await(subscribed); err != nil {
		return err
	}
	// To paho, a refusal is not an error.
	const refused = 0x80
	granted := subscribed.(*paho.SubscribeToken).Result()
	for _, filter := range filters {
		if granted[filter] >= refused {
			return fmt.Errorf("%w the subscription to %q; check the filter, and let this user read it", errRefused, filter)
		}
	}
	return nil
}

// await returns the outcome of token, or else why the connection ended.
func (s *session) await(token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-s.ctx.Done():
		return context.Cause(s.ctx)
	}
}

// publish writes the packet itself, as paho's keep-alive does. The client's Publish would pass it
// through two goroutines and a timer, and report success for one that it drops in a disconnection.
func (s *session) publish(topic string, payload []byte, retain bool) error {
	packet := packets.PublishPacket{FixedHeader: packets.FixedHeader{MessageType: packets.Publish, Retain: retain}, TopicName: topic, Payload: payload}
	if err := packet.Write(s.stream); err != nil {
		s.abort(err)
		return fmt.Errorf("%w: %w", ErrDown, context.Cause(s.ctx))
	}
	return nil
}

// disconnect sends DISCONNECT and waits for the broker to close the socket, which
// shows that it has read everything. paho's Disconnect closes the socket at once;
// with input unread, that resets the connection and can lose the last messages.
func (s *session) disconnect(timeout time.Duration) {
	timer := time.AfterFunc(timeout, func() { s.abort(errClosed) })
	defer timer.Stop()
	if packets.NewControlPacket(packets.Disconnect).Write(s.stream) == nil {
		<-s.ctx.Done()
	}
}

// abort closes the socket, which unblocks whatever waits on it.
func (s *session) abort(cause error) {
	s.cancel(cause)
	s.socket.Close()
}

// close aborts the connection, stops paho and delivers no more messages.
func (s *session) close() {
	s.abort(errClosed)
	s.client.Disconnect(0) // paho does not notice that its own socket was closed
	s.delivering.Lock()
	defer s.delivering.Unlock()
	s.closed = true
}
