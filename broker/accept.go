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

	"saraband/internal/disk"

	mochi "github.com/mochi-mqtt/server/v2"
	"github.com/mochi-mqtt/server/v2/packets"
	"golang.org/x/time/rate"
)

// The pause after a failed Accept doubles from the first to the second.
const (
	minAcceptPause = 5 * time.Millisecond
	maxAcceptPause = time.Second
)

// accept takes connections until the broker closes. It replaces mochi's
// listener, which gives up silently at its first error.
func (b *Broker) accept() {
	pause := minAcceptPause
	for {
		conn, err := b.listener.Accept()
		if err == nil {
			pause = minAcceptPause
			b.take(conn)
			continue
		}
		if b.closed() {
			return
		}
		if pause == minAcceptPause { // once for each run of failures
			b.reportAccept(err)
		}
		select {
		case <-time.After(pause):
			pause = min(2*pause, maxAcceptPause)
		case <-b.life.Done():
			return
		}
	}
}

func (b *Broker) reportAccept(err error) {
	log := b.log
	if errors.Is(err, syscall.EMFILE) {
		log = log.With("limit", disk.OpenFileLimit(), "fix", "raise the limit with ulimit -n")
	}
	log.Warn("the broker cannot accept clients and keeps trying", "error", err)
}

// take serves a new socket, if there is room for it.
func (b *Broker) take(conn net.Conn) {
	if !b.clients.enter(b.limits) {
		b.note(&b.count.turnedAway, "turned a client away: too many connections", "remote", conn.RemoteAddr(),
			"limit", b.limits.connections, "limit_not_yet_admitted", b.limits.pending)
		conn.Close()
		return
	}
	b.workers.Go(func() { b.serve(conn) })
}

// serve speaks MQTT on conn until the client leaves or is cut off.
func (b *Broker) serve(conn net.Conn) {
	c := &client{Conn: &socket{Conn: conn, broker: b}}
	if b.tls != nil {
		c.Conn = tls.Server(c.Conn, b.tls)
	}
	if perSecond := b.limits.packetRate; perSecond > 0 {
		c.pace = rate.NewLimiter(rate.Limit(perSecond), perSecond)
	}
	c.life, c.cut = context.WithCancel(b.life)
	context.AfterFunc(c.life, func() { conn.Close() })
	defer b.clients.leave(c)
	defer conn.Close()
	defer c.cut()

	switch err := b.converse(c); {
	case errors.Is(err, packets.ErrPacketTooLarge):
		b.note(&b.count.oversized, "cut off a client that sent too large a packet",
			"user", c.user, "remote", conn.RemoteAddr(), "limit_bytes", b.limits.packetBytes)
	case isMalformed(err):
		b.note(&b.count.malformed, "cut off a client that sent a malformed packet", "user", c.user, "remote", conn.RemoteAddr(), "error", err)
	case err != nil && !b.closed():
		b.log.Debug("lost a client", "user", c.user, "remote", conn.RemoteAddr(), "error", err)
	}
}

// converse hands c to mochi, whose decoder panics on some truncated packets.
// That must cost one client its connection, and not the testbed its broker.
func (b *Broker) converse(c *client) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", packets.ErrMalformedPacket, cause)
		}
		b.forget(c.session)
	}()
	// This covers the TLS handshake too. mochi replaces it once it has read CONNECT.
	if err := c.SetReadDeadline(time.Now().Add(b.patience)); err != nil {
		return err
	}
	return b.server.EstablishConnection("tcp", c)
}

// forget removes a session that mochi still lists after its connection. mochi
// leaves one behind after a panic, and when it cannot write the CONNACK.
func (b *Broker) forget(session *mochi.Client) {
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
	if err := s.SetWriteDeadline(time.Now().Add(s.broker.patience)); err != nil {
		return 0, err
	}
	n, err := s.Conn.Write(p)
	// Other errors are left for the reader to meet, once it has handled the
	// last messages that the peer sent.
	if errors.Is(err, os.ErrDeadlineExceeded) {
		s.broker.note(&s.broker.count.stalled, "cut off a client that stopped reading", "remote", s.RemoteAddr())
		s.Close()
	}
	return n, err
}
