package broker

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"syscall"
	"time"

	mochi "github.com/mochi-mqtt/server/v2"
	"github.com/mochi-mqtt/server/v2/packets"
	"golang.org/x/time/rate"

	"saraband/internal/disk"
	"saraband/internal/tcp"
	"saraband/internal/wait"
)

// The delay after a failed Accept doubles from minAcceptBackoff to maxAcceptBackoff.
const (
	minAcceptBackoff = 5 * time.Millisecond
	maxAcceptBackoff = time.Second
)

// accept accepts connections until the broker closes. It replaces mochi's
// listener, which gives up silently at its first error.
func (b *Broker) accept() {
	backoff := minAcceptBackoff
	for {
		conn, err := b.listener.Accept()
		if err == nil {
			backoff = minAcceptBackoff
			b.startClient(conn)
			continue
		}
		if b.closed() {
			return
		}
		if backoff == minAcceptBackoff { // log only the first of consecutive failures
			log := b.log
			if errors.Is(err, syscall.EMFILE) {
				log = log.With("limit", disk.OpenFileLimit(), "fix", "raise the limit with ulimit -n")
			}
			log.Warn("the broker cannot accept clients and keeps trying", "error", err)
		}
		if wait.Sleep(b.ctx, backoff) != nil {
			return
		}
		backoff = min(2*backoff, maxAcceptBackoff)
	}
}

// startClient starts to serve a new socket, or closes it if a connection limit is reached.
func (b *Broker) startClient(conn net.Conn) {
	if !b.reserve() {
		b.countAndLog(&b.stats.TurnedAway, "rejected a client: too many connections", "remote", conn.RemoteAddr().String(),
			"limit", b.limits.connections, "limit_not_yet_admitted", b.limits.pending)
		conn.Close()
		return
	}
	b.workers.Go(func() { b.serve(conn) })
}

// serve speaks MQTT on conn until either side disconnects.
func (b *Broker) serve(conn net.Conn) {
	tcp.RetrySteadily(conn)
	c := &client{Conn: &socket{Conn: conn, broker: b}, relayed: make(chan any)}
	if b.tls != nil {
		c.Conn = tls.Server(c.Conn, b.tls)
	}
	if perSecond := b.limits.packetRate; perSecond > 0 {
		c.limiter = rate.NewLimiter(rate.Limit(perSecond), perSecond)
	}
	c.ctx, c.disconnect = context.WithCancel(b.ctx)
	context.AfterFunc(c.ctx, func() { conn.Close() })
	defer b.release(c)
	defer conn.Close()
	defer c.disconnect()

	switch err := b.runSession(c); {
	case errors.Is(err, packets.ErrPacketTooLarge):
		b.countAndLog(&b.stats.Oversized, "disconnected a client that sent too large a packet",
			"user", c.user, "remote", conn.RemoteAddr().String(), "limit_bytes", b.limits.packetBytes)
	case isMalformed(err):
		b.countAndLog(&b.stats.Malformed, "disconnected a client that sent a malformed packet", "user", c.user, "remote", conn.RemoteAddr().String(), "error", err)
	case err != nil && !b.closed():
		b.log.Debug("lost a client", "user", c.user, "remote", conn.RemoteAddr().String(), "error", err)
	}
}

// runSession hands c to mochi, whose decoder panics on some truncated packets.
// The panic is recovered so that it ends only this connection, not the broker.
func (b *Broker) runSession(c *client) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", packets.ErrMalformedPacket, cause)
		}
		b.removeSession(c.session)
	}()
	// This covers the TLS handshake too. mochi replaces it once it has read CONNECT.
	if err := c.SetReadDeadline(time.Now().Add(b.timeout)); err != nil {
		return err
	}
	return b.server.EstablishConnection("tcp", c)
}

// removeSession removes a session that mochi still lists after it has ended. mochi
// leaves one behind after a panic, and when it cannot write the CONNACK.
func (b *Broker) removeSession(session *mochi.Client) {
	if session == nil || session.IsTakenOver() { // its id belongs to a newer connection
		return
	}
	if listed, _ := b.server.Clients.Get(session.ID); listed == session {
		b.server.UnsubscribeClient(session)
		b.server.Clients.Delete(session.ID)
	}
}

func isMalformed(err error) bool {
	code, ok := errors.AsType[packets.Code](err)
	return ok && (code.Code == packets.ErrMalformedPacket.Code || code.Code == packets.ErrProtocolViolation.Code)
}

// socket is a connection that closes when its peer stops reading. mochi holds
// a client's lock while it writes, so an endless write would block others.
type socket struct {
	net.Conn
	broker *Broker
}

// SetDeadline keeps mochi's keep-alive deadline from extending a stuck write.
func (s *socket) SetDeadline(t time.Time) error { return s.SetReadDeadline(t) }

func (s *socket) Write(p []byte) (int, error) {
	if err := s.SetWriteDeadline(time.Now().Add(s.broker.timeout)); err != nil {
		return 0, err
	}
	n, err := s.Conn.Write(p)
	// Other errors are left to the read loop, so that it first handles the last
	// messages that the peer sent.
	if errors.Is(err, os.ErrDeadlineExceeded) {
		s.broker.countAndLog(&s.broker.stats.Stalled, "disconnected a client that stopped reading", "remote", s.RemoteAddr().String())
		s.Close()
	}
	return n, err
}
