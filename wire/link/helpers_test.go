package link

import (
	"context"
	"net"
	"strings"
	"testing"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"go.uber.org/goleak"

	"saraband/broker"
	"saraband/test/testtool"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectError(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, w := range words {
		if err == nil || !strings.Contains(err.Error(), w) {
			t.Fatalf("got error %v, want one with %q", err, w)
		}
	}
}

// server is a real broker that a test can stop and start on one address.
type server struct {
	url         string
	stop, start func()
}

func embedded(t *testing.T) server {
	t.Helper()
	var b *broker.Broker
	var addr string
	s := server{
		stop: func() { check(t, b.Close()) },
		start: func() {
			var err error
			b, err = broker.Start(broker.Config{Addr: addr})
			check(t, err)
		},
	}
	s.start()
	t.Cleanup(s.stop)
	s.url = b.URL()
	addr = strings.TrimPrefix(s.url, "mqtt://")
	return s
}

func onEachBroker(t *testing.T, test func(*testing.T, server)) {
	t.Run("embedded", func(t *testing.T) { test(t, embedded(t)) })
	t.Run("mosquitto", func(t *testing.T) {
		m := testtool.Mosquitto(t, "")
		test(t, server{url: m.URL, stop: m.Stop, start: m.Start})
	})
}

// probe is a link whose callbacks feed channels.
type probe struct {
	*Link
	heard chan string // "topic=payload"
	up    chan struct{}
	down  chan error
}

// open dials and, unless cfg is patient, takes the first OnUp.
func open(t *testing.T, cfg Config) probe {
	t.Helper()
	p := probe{heard: make(chan string, 1000), up: make(chan struct{}, 100), down: make(chan error, 100)}
	cfg.OnMessage = func(topic string, payload []byte) { p.heard <- topic + "=" + string(payload) }
	cfg.OnUp = func() { p.up <- struct{}{} }
	cfg.OnDown = func(err error) { p.down <- err }
	var err error
	p.Link, err = Dial(t.Context(), cfg)
	check(t, err)
	t.Cleanup(p.Close)
	if !cfg.Patient {
		testtool.Receive(t, "OnUp", p.up)
	}
	return p
}

func (p probe) expect(t *testing.T, want string) {
	t.Helper()
	if got := testtool.Receive(t, "a message", p.heard); got != want {
		t.Fatalf("heard %.80q, want %.80q", got, want)
	}
}

// echo shows that p, which subscribes to "echo", can both publish and receive.
func (p probe) echo(t *testing.T, text string) {
	t.Helper()
	check(t, p.Publish("echo", []byte(text)))
	p.expect(t, "echo="+text)
}

// fake runs a server for what real brokers will not do on request. It returns
// the URL, and keeps each connection open after serve until the test ends.
func fake(t *testing.T, serve func(net.Conn)) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			defer conn.Close()
			go serve(conn)
		}
	}()
	return "mqtt://" + listener.Addr().String()
}

// admit accepts a CONNECT and returns it, or nil if the client has left.
func admit(conn net.Conn) *packets.ConnectPacket {
	p, err := packets.ReadPacket(conn)
	if err != nil || packets.NewControlPacket(packets.Connack).Write(conn) != nil {
		return nil
	}
	return p.(*packets.ConnectPacket)
}

// Abort ends the link as a crash would: it closes the socket without DISCONNECT.
func (l *Link) Abort() {
	l.cancel(context.Canceled)
	l.running.Wait()
}
