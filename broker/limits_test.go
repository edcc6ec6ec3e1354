package broker

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/eclipse/paho.mqtt.golang/packets"

	"saraband/test/testtool"
)

// pairs admits everybody but "stranger" to all topics, twice each.
type pairs struct{}

func (pairs) Admit(user, _ string) (Identity, error) {
	if user == "stranger" {
		return Identity{}, errors.New("unknown")
	}
	return Identity{Publish: []string{""}, Read: []string{""}, Connections: 2}, nil
}

func runLimited(t *testing.T, l limits) *Broker {
	t.Helper()
	b, err := Start(Config{Authority: pairs{}, limits: l})
	check(t, err)
	t.Cleanup(func() { check(t, b.Close()) })
	return b
}

func TestAuthenticatingBrokerLimitsPacketSize(t *testing.T) {
	b := runLimited(t, limits{})
	c := connect(t, options(b))
	heard := subscribe(t, c, "big", 0)
	largest := make([]byte, 16<<10-2-len("big"))
	c.Publish("big", 0, false, largest)
	testtool.Receive(t, "the largest message", heard)
	check(t, b.Publish("big", make([]byte, 500<<10)))
	testtool.Receive(t, "a command, which may be larger", heard)

	c.Publish("big", 0, false, append(largest, 0))
	testtool.Eventually(t, "the sender to be disconnected", func() bool { return !c.IsConnectionOpen() && b.Stats().Oversized == 1 })
}

func TestFastSenderIsSlowedAndLosesNothing(t *testing.T) {
	const perSecond, sent = 200, 300
	b := runLimited(t, limits{packetRate: perSecond})
	heard := make(chan string, sent)
	_, err := b.Subscribe("n", func(_ string, payload []byte) { heard <- string(payload) })
	check(t, err)
	began := time.Now()
	c := connect(t, options(b))
	for i := range sent {
		c.Publish("n", 0, false, strconv.Itoa(i))
	}
	for i := range sent {
		expect(t, heard, strconv.Itoa(i))
	}
	if took, least := time.Since(began), time.Second*(sent-perSecond)/perSecond; took < least || b.Stats().Throttled == 0 {
		t.Errorf("took %v, want at least %v; %+v", took, least, b.Stats())
	}
}

func TestConnectionLimit(t *testing.T) {
	b := runLimited(t, limits{connections: 2})
	first := connect(t, options(b).SetUsername("a"))
	connect(t, options(b).SetUsername("b"))
	expectDisconnect(t, dial(t, b))
	if s := b.Stats(); s.TurnedAway != 1 || s.Clients != 2 {
		t.Errorf("%+v", s)
	}
	first.Disconnect(100)
	testtool.Eventually(t, "room", func() bool {
		c := paho.NewClient(options(b))
		defer c.Disconnect(100)
		return outcome(t, c.Connect()) == nil
	})
}

func TestPendingSocketLimit(t *testing.T) {
	b := runLimited(t, limits{pending: 2})
	for _, user := range []string{"a", "b", "c"} { // once admitted, they do not count
		connect(t, options(b).SetUsername(user))
	}
	silent := []net.Conn{dial(t, b), dial(t, b)}
	expectDisconnect(t, dial(t, b))
	if s := b.Stats(); s.TurnedAway != 1 || s.Pending != 2 || s.Clients != 3 {
		t.Errorf("%+v", s)
	}
	silent[0].Close()
	stranger := connectPacket()
	stranger.UsernameFlag, stranger.Username = true, "stranger"
	ask(t, silent[1], stranger)
	testtool.Eventually(t, "room", func() bool { return b.Stats().Pending == 0 })
	connect(t, options(b))
}

func TestNewestConnectionsOfAUserStay(t *testing.T) {
	b := runLimited(t, limits{})
	other := connect(t, options(b).SetUsername("b"))
	var own []paho.Client
	for range 3 {
		own = append(own, connect(t, options(b).SetUsername("a")))
	}
	testtool.Eventually(t, "the oldest to go", func() bool { return !own[0].IsConnectionOpen() })
	if n := b.revoke(func(c *client) bool { return c.user == "a" }); n != 2 {
		t.Errorf("disconnected %d, want 2", n)
	}
	testtool.Eventually(t, "the others to go", func() bool { return !own[1].IsConnectionOpen() && !own[2].IsConnectionOpen() })
	check(t, outcome(t, other.Publish("x", 1, false, "")))
	if s := b.Stats(); s.Displaced != 1 || s.Revoked != 2 {
		t.Errorf("%+v", s)
	}
}

func TestOneUserCannotTakeAnothersClientID(t *testing.T) {
	b := runLimited(t, limits{})
	first := connect(t, options(b).SetUsername("a").SetClientID("same"))
	heard := subscribe(t, first, "x", 0)
	connect(t, options(b).SetUsername("b").SetClientID("same"))
	connect(t, options(b).SetClientID("same"))
	check(t, b.Publish("x", nil))
	testtool.Receive(t, "the first client's message", heard)
}

func TestSubscriptionLimit(t *testing.T) {
	b := runLimited(t, limits{subscriptions: 2})
	conn := dial(t, b)
	ask(t, conn, connectPacket())
	for _, step := range []struct {
		filters []string
		want    string
	}{{[]string{"a", "b", "c"}, "000080"}, {[]string{"d", "a"}, "8000"}} {
		sub := packets.NewControlPacket(packets.Subscribe).(*packets.SubscribePacket)
		sub.MessageID, sub.Topics, sub.Qoss = 1, step.filters, make([]byte, len(step.filters))
		if got := fmt.Sprintf("%x", ask(t, conn, sub).(*packets.SubackPacket).ReturnCodes); got != step.want {
			t.Errorf("%q: got codes %s, want %s", step.filters, got, step.want)
		}
	}
	if n := b.Stats().Overdrawn; n != 2 {
		t.Errorf("counted %d, want 2", n)
	}
}

// mochi's decoder reads past the end of this MQTT 5 SUBSCRIBE, which lacks its options.
func TestTruncatedPacketCostsOnlyItsConnection(t *testing.T) {
	b := runLimited(t, limits{})
	conn := dial(t, b)
	_, err := conn.Write([]byte("\x10\x0e\x00\x04MQTT\x05\x02\x00\x00\x00\x00\x01c" + "\x82\x06\x00\x01\x00\x00\x01a"))
	check(t, err)
	expectDisconnect(t, conn)
	testtool.Eventually(t, "the count", func() bool { return b.Stats().Malformed == 1 })
	if _, kept := b.server.Clients.Get("c"); kept || b.Stats().Clients != 0 {
		t.Error("the client was left behind")
	}
	connect(t, options(b))
}
