package broker

import (
	"bytes"
	"io"
	"net"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"

	"saraband/test/testtool"
)

func TestSocketWithoutConnectIsClosed(t *testing.T) {
	b, _ := runOn(t, listen(t), 500*time.Millisecond)
	idle := dial(t, b)
	ask(t, idle, connectPacket())
	expectDisconnect(t, dial(t, b))
	// The deadline has passed for the older socket too, but CONNECT lifted it.
	if answer, ok := ask(t, idle, packets.NewControlPacket(packets.Pingreq)).(*packets.PingrespPacket); !ok {
		t.Errorf("a ping was answered with %v", answer)
	}
}

func TestCloseDisconnectsEveryone(t *testing.T) {
	b, _ := runOn(t, listen(t), time.Hour)
	wills, _ := subscribeInline(t, b, "will")
	silent, client := dial(t, b), dial(t, b)
	ask(t, client, connectPacket())

	closed := make(chan error)
	for range 3 {
		go func() { closed <- b.Close() }()
	}
	for range 3 {
		check(t, testtool.Receive(t, "Close", closed))
	}
	expectDisconnect(t, silent)
	expectDisconnect(t, client)
	if len(wills) > 0 {
		t.Error("Close fired a will")
	}
	if _, err := b.Subscribe("a", func(string, []byte) {}); err == nil || b.Publish("a", nil) == nil {
		t.Error("a closed broker still serves")
	}
}

func TestCloseWhileClientsArrive(t *testing.T) {
	for range 20 {
		b := run(t)
		var conns []net.Conn
		var wg sync.WaitGroup
		for range 10 {
			conn := dial(t, b)
			conns = append(conns, conn)
			wg.Go(func() { _ = connectPacket().Write(conn) })
		}
		check(t, b.Close())
		wg.Wait()
		for _, conn := range conns {
			expectDisconnect(t, conn)
		}
		if n := b.Stats().Clients; n != 0 {
			t.Fatalf("%d clients outlived Close", n)
		}
	}
}

func TestSubscriberThatStopsReadingIsDisconnected(t *testing.T) {
	b, log := runOn(t, listen(t), time.Second)
	wills, _ := subscribeInline(t, b, "will")
	healthy := subscribe(t, connect(t, options(b)), "calm", 0)
	stuck := dial(t, b)
	ask(t, stuck, connectPacket())
	sub := packets.NewControlPacket(packets.Subscribe).(*packets.SubscribePacket)
	sub.MessageID, sub.Topics, sub.Qoss = 1, []string{"flood"}, []byte{1}
	ask(t, stuck, sub)

	payload := make([]byte, 16<<10)
	testtool.Eventually(t, "the queue to overflow", func() bool {
		for range queueLength {
			check(t, b.Publish("flood", payload))
		}
		return b.Stats().Dropped > 0
	})
	check(t, b.Publish("calm", nil))
	testtool.Receive(t, "the other client's message", healthy)

	expect(t, wills, "will=gone")
	if n := b.Stats().Stalled; n != 1 {
		t.Errorf("%d clients stalled, want 1", n)
	}
	if !log.has("stopped reading") || !log.has("dropped a message") {
		t.Error("the log does not tell of the drops and the stall")
	}
}

func TestPacketSizeLimit(t *testing.T) {
	b, log := runOn(t, listen(t), peerTimeout)
	c := connect(t, options(b))
	heard := subscribe(t, c, "big", 0)
	largest := make([]byte, maxPacket-2-len("big"))

	check(t, outcome(t, c.Publish("big", 0, false, largest)))
	check(t, b.Publish("big", largest))
	for range 2 {
		if n := len(testtool.Receive(t, "the largest message", heard).Payload()); n != len(largest) {
			t.Fatalf("got %d bytes of %d", n, len(largest))
		}
	}

	tooLarge := make([]byte, len(largest)+1)
	if b.Publish("big", tooLarge) == nil {
		t.Error("published too large a message in-process")
	}
	c.Publish("big", 0, false, tooLarge)
	testtool.Eventually(t, "the sender to be disconnected", func() bool { return !c.IsConnectionOpen() && log.has("too large") })
}

func TestRefusedConnects(t *testing.T) {
	b := run(t)
	for name, spoil := range map[string]func(*packets.ConnectPacket){
		"the in-process id": func(p *packets.ConnectPacket) { p.ClientIdentifier = "inline" },
		"a will under $SYS": func(p *packets.ConnectPacket) { p.WillTopic = "$SYS/x" },
	} {
		p := connectPacket()
		spoil(p)
		if ask(t, dial(t, b), p).(*packets.ConnackPacket).ReturnCode == packets.Accepted {
			t.Errorf("accepted %s", name)
		}
	}
}

func TestPasswordsStayOutOfTheLog(t *testing.T) {
	b, log := runOn(t, listen(t), peerTimeout)
	p := connectPacket()
	p.UsernameFlag, p.Username, p.PasswordFlag, p.Password = true, "node", true, []byte("sesame")
	conn := dial(t, b)
	ask(t, conn, p)
	check(t, p.Write(conn)) // mochi would log a second CONNECT whole
	testtool.Eventually(t, "the log line", func() bool { return log.has("malformed packet") })
	if log.has("sesame") || log.has("115 101 115 97 109 101") {
		t.Error("the password is in the log")
	}
}

// starved is a listener that is out of files for its first few calls.
type starved struct {
	net.Listener
	failures int
}

func (s *starved) Accept() (net.Conn, error) {
	if s.failures > 0 {
		s.failures--
		return nil, &net.OpError{Op: "accept", Err: syscall.EMFILE}
	}
	return s.Listener.Accept()
}

func TestAcceptRetriesAfterEMFILE(t *testing.T) {
	b, log := runOn(t, &starved{Listener: listen(t), failures: 3}, peerTimeout)
	connect(t, options(b))
	if !log.has("ulimit -n") {
		t.Error("the log does not name the fix")
	}
}

// mute is a listener whose peers are gone by the time that they are answered.
type mute struct{ net.Listener }

func (m mute) Accept() (net.Conn, error) {
	conn, err := m.Listener.Accept()
	return muted{conn}, err
}

type muted struct{ net.Conn }

func (muted) Write([]byte) (int, error) { return 0, syscall.EPIPE }

func TestClientThatLeavesBeforeItsConnackIsForgotten(t *testing.T) {
	b, _ := runOn(t, mute{listen(t)}, peerTimeout)
	conn, p := dial(t, b), connectPacket()
	check(t, p.Write(conn))
	expectDisconnect(t, conn)
	check(t, b.Close()) // waits for the connection's handler
	if _, kept := b.server.Clients.Get(p.ClientIdentifier); kept {
		t.Error("the client was left behind")
	}
}

func TestLongKeepaliveDoesNotWrapAround(t *testing.T) {
	conn, p := dial(t, run(t)), connectPacket()
	p.Keepalive = maxKeepalive + 1
	ask(t, conn, p)
	if answer, ok := ask(t, conn, packets.NewControlPacket(packets.Pingreq)).(*packets.PingrespPacket); !ok {
		t.Errorf("a ping was answered with %v", answer)
	}
}

func TestNoTopicAliasIsKept(t *testing.T) {
	// MQTT 5 packets. The client "c" takes up to 9 aliases, and gives the topic "a" the alias 1.
	const (
		connect   = "\x10\x11\x00\x04MQTT\x05\x02\x00\x00\x03\x22\x00\x09\x00\x01c"
		subscribe = "\x82\x07\x00\x01\x00\x00\x01a\x00"
		publish   = "\x30\x07\x00\x01a\x03\x23\x00\x01"
	)
	b := run(t)
	conn := dial(t, b)
	exchange := func(packet string) (answer []byte) {
		t.Helper()
		_, err := io.WriteString(conn, packet)
		check(t, err)
		head := make([]byte, 2)
		_, err = io.ReadFull(conn, head)
		check(t, err)
		answer = make([]byte, head[1])
		_, err = io.ReadFull(conn, answer)
		check(t, err)
		return answer
	}
	exchange(connect)
	exchange(subscribe)
	check(t, b.Publish("a", nil))
	if delivery := exchange(""); bytes.Contains(delivery, []byte("\x23\x00\x01")) {
		t.Errorf("the delivery %q has an alias", delivery)
	}
	const aliasInvalid = 0x94
	if farewell := exchange(publish); farewell[0] != aliasInvalid {
		t.Errorf("an alias was answered with %q", farewell)
	}
}
