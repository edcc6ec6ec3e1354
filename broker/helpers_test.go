package broker

import (
	"bytes"
	"crypto/rand"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/eclipse/paho.mqtt.golang/packets"
	"go.uber.org/goleak"

	"saraband/test/testtool"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// logBuffer is a log that a test can search while it is written.
type logBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *logBuffer) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *logBuffer) logger() *slog.Logger {
	return slog.New(slog.NewTextHandler(l, &slog.HandlerOptions{Level: slog.LevelDebug}))
}

func (l *logBuffer) has(words string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return strings.Contains(l.text.String(), words)
}

func listen(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	return listener
}

func runOn(t *testing.T, listener net.Listener, timeout time.Duration) (*Broker, *logBuffer) {
	t.Helper()
	book := new(logBuffer)
	b, err := start(listener, Config{Log: book.logger()}, timeout)
	check(t, err)
	t.Cleanup(func() { check(t, b.Close()) })
	return b, book
}

func run(t *testing.T) *Broker {
	t.Helper()
	b, err := Start(Config{})
	check(t, err)
	t.Cleanup(func() { check(t, b.Close()) })
	return b
}

func outcome(t *testing.T, token paho.Token) error {
	t.Helper()
	testtool.Receive(t, "the broker's answer", token.Done())
	return token.Error()
}

func options(b *Broker) *paho.ClientOptions {
	return paho.NewClientOptions().AddBroker(b.URL()).SetClientID(rand.Text()).SetProtocolVersion(4).SetAutoReconnect(false).
		SetCustomOpenConnectionFn(direct)
}

func connect(t *testing.T, opts *paho.ClientOptions) paho.Client {
	t.Helper()
	c := paho.NewClient(opts)
	check(t, outcome(t, c.Connect()))
	t.Cleanup(func() { c.Disconnect(100) })
	return c
}

func subscribe(t *testing.T, c paho.Client, filter string, qos byte) <-chan paho.Message {
	t.Helper()
	heard := make(chan paho.Message, 16)
	check(t, outcome(t, c.Subscribe(filter, qos, func(_ paho.Client, m paho.Message) { heard <- m })))
	return heard
}

// subscribeInline subscribes in-process and yields "topic=payload" for each message.
func subscribeInline(t *testing.T, b *Broker, filter string) (<-chan string, func()) {
	t.Helper()
	heard := make(chan string, 16)
	cancel, err := b.Subscribe(filter, func(topic string, payload []byte) { heard <- topic + "=" + string(payload) })
	check(t, err)
	return heard, cancel
}

func expect(t *testing.T, heard <-chan string, want string) {
	t.Helper()
	if got := testtool.Receive(t, want, heard); got != want {
		t.Fatalf("heard %q, want %q", got, want)
	}
}

func dial(t *testing.T, b *Broker) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", b.listener.Addr().String())
	check(t, err)
	t.Cleanup(func() { conn.Close() })
	check(t, conn.SetDeadline(time.Now().Add(30*time.Second)))
	return conn
}

// connectPacket is a CONNECT without keep-alive, whose will is "gone" on "will".
func connectPacket() *packets.ConnectPacket {
	p := packets.NewControlPacket(packets.Connect).(*packets.ConnectPacket)
	p.ProtocolName, p.ProtocolVersion, p.CleanSession, p.ClientIdentifier = "MQTT", 4, true, rand.Text()
	p.WillFlag, p.WillTopic, p.WillMessage = true, "will", []byte("gone")
	return p
}

// ask sends one packet and returns the next that arrives.
func ask(t *testing.T, conn net.Conn, p packets.ControlPacket) packets.ControlPacket {
	t.Helper()
	check(t, p.Write(conn))
	answer, err := packets.ReadPacket(conn)
	check(t, err)
	return answer
}

func expectDisconnect(t *testing.T, conn net.Conn) {
	t.Helper()
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatal("the broker kept the connection open")
	}
}

// direct dials without regard to proxies in the environment.
func direct(u *url.URL, _ paho.ClientOptions) (net.Conn, error) { return net.Dial("tcp", u.Host) }
