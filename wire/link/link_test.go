package link

import (
	"context"
	"errors"
	"net"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"

	"saraband/test/testtool"
)

var echo = []string{"echo"}

func TestResubscribesAfterABrokerRestart(t *testing.T) {
	onEachBroker(t, func(t *testing.T, s server) {
		p := open(t, Config{URL: s.url, Filters: []string{"other/+", "echo"}})
		for range 2 {
			p.echo(t, "before")
			s.stop()
			expectError(t, testtool.Receive(t, "OnDown", p.down), "lost the broker", s.url)
			if err := p.Publish("echo", []byte("unheard")); !errors.Is(err, ErrDown) {
				t.Fatalf("Publish while down: %v", err)
			}
			s.start()
			testtool.Receive(t, "OnUp", p.up)
			p.echo(t, "after")
		}
	})
}

func TestPatientLinkWaitsForItsBroker(t *testing.T) {
	onEachBroker(t, func(t *testing.T, s server) {
		s.stop()
		log := make(logLines, 100)
		p := open(t, Config{URL: s.url, Filters: echo, Patient: true, Log: log.logger()})
		if line := testtool.Receive(t, "a failed attempt", log); !strings.Contains(line, "connection refused") {
			t.Errorf("logged %s", line)
		}
		s.start()
		testtool.Receive(t, "OnUp", p.up)
		p.echo(t, "at last")
	})
}

func TestQuickReconnectsKeepTheSubscription(t *testing.T) {
	onEachBroker(t, func(t *testing.T, s server) {
		// A Last Will that was triggered would turn up among the echoes.
		p := open(t, Config{URL: s.url, Filters: echo, Will: &Message{Topic: "echo", Payload: []byte("gone")}})
		for i := range 200 {
			p.Reconnect()
			expectError(t, testtool.Receive(t, "OnDown", p.down), "was requested")
			testtool.Receive(t, "OnUp", p.up)
			p.echo(t, strconv.Itoa(i))
		}
	})
}

func TestEachConnectionIsCleanAndHasANewID(t *testing.T) {
	hellos := make(chan *packets.ConnectPacket, 10)
	open(t, Config{Name: "site/é.7", URL: fake(t, func(conn net.Conn) {
		hellos <- admit(conn)
		conn.Close()
	})})
	a, b := testtool.Receive(t, "CONNECT", hellos), testtool.Receive(t, "the next CONNECT", hellos)
	if a.ClientIdentifier == b.ClientIdentifier || !regexp.MustCompile(`^site___7-\w{12}$`).MatchString(b.ClientIdentifier) {
		t.Errorf("the ids are %q and %q", a.ClientIdentifier, b.ClientIdentifier)
	}
	if !b.CleanSession || b.ProtocolVersion != mqtt311 {
		t.Errorf("CONNECT is %v", b)
	}
}

func TestOnlyAbortTriggersTheLastWill(t *testing.T) {
	onEachBroker(t, func(t *testing.T, s server) {
		watcher := open(t, Config{URL: s.url, Filters: []string{"will", "echo"}})
		closed := open(t, Config{URL: s.url, Will: &Message{Topic: "will", Payload: []byte("closed")}})
		aborted := open(t, Config{URL: s.url, Will: &Message{Topic: "will", Payload: []byte("aborted")}})
		closed.Close()
		closed.Close()
		closed.Abort()
		aborted.Abort()
		aborted.Close()
		watcher.expect(t, "will=aborted")
		watcher.echo(t, "and no other")
		for _, p := range []probe{closed, aborted} {
			p.Reconnect()
			if err := p.Publish("echo", nil); !errors.Is(err, ErrDown) || len(p.down) > 0 {
				t.Errorf("after the end: Publish gave %v, OnDown ran %d times", err, len(p.down))
			}
		}
	})
}

func TestLastMessagesSurviveClose(t *testing.T) {
	const links, each = 100, 5
	onEachBroker(t, func(t *testing.T, s server) {
		watcher := open(t, Config{URL: s.url, Filters: []string{"last"}})
		var all []probe
		for range links {
			// On a busy machine the broker may need more than the usual time to hang up.
			all = append(all, open(t, Config{URL: s.url, Filters: echo, disconnectTimeout: time.Minute}))
		}
		var wg sync.WaitGroup
		for _, p := range all {
			wg.Go(func() {
				// The echoes leave input unread on the sockets as they close.
				err := p.Publish("echo", nil)
				for range each {
					err = errors.Join(err, p.Publish("last", []byte("bye")))
				}
				if err != nil {
					t.Error(err)
				}
				p.Close()
			})
		}
		wg.Wait()
		for range links * each {
			watcher.expect(t, "last=bye")
		}
	})
}

func TestLinkOutlivesTheContextOfDial(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var ups atomic.Int32
	l, err := Dial(ctx, Config{URL: embedded(t).url, OnUp: func() { ups.Add(1) }})
	check(t, err)
	defer l.Close()
	cancel()
	l.Reconnect()
	testtool.Eventually(t, "a second connection", func() bool { return ups.Load() == 2 })
}

func TestBadMessagesDoNotCostTheConnection(t *testing.T) {
	onEachBroker(t, func(t *testing.T, s server) {
		p := open(t, Config{URL: s.url, Filters: echo})
		for _, topic := range []string{"", "a/+", "#", "a\x00", "\xff"} {
			expectError(t, p.Publish(topic, nil), "a topic must")
		}
		largest := strings.Repeat("x", maxPacket-2-len("echo"))
		expectError(t, p.Publish("echo", []byte(largest+"x")), "limit is 1048576")
		p.echo(t, largest)
	})
}

func TestOversizeIncomingPacketDropsTheConnection(t *testing.T) {
	p := open(t, Config{URL: fake(t, func(conn net.Conn) {
		admit(conn)
		_, _ = conn.Write([]byte{0x30, 0x81, 0x80, 0x40}) // a PUBLISH of 1 MiB and a byte
	})})
	if err := testtool.Receive(t, "OnDown", p.down); !errors.Is(err, packets.ErrPacketTooLarge) {
		t.Errorf("down because of %v", err)
	}
}

func TestPublishGivesUpOnABrokerThatStopsReading(t *testing.T) {
	t.Parallel()
	p := open(t, Config{URL: fake(t, func(conn net.Conn) { admit(conn) })})
	failed := make(chan error, 1)
	go func() {
		var err error
		for payload := make([]byte, maxPacket/2); err == nil; {
			err = p.Publish("flood", payload)
		}
		failed <- err
	}()
	if err := testtool.Receive(t, "Publish to fail", failed); !errors.Is(err, ErrDown) {
		t.Errorf("Publish gave %v", err)
	}
	expectError(t, testtool.Receive(t, "OnDown", p.down), "timeout")
	testtool.Receive(t, "a new connection", p.up)
}
