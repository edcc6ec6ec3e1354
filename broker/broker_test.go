package broker

import (
	"crypto/tls"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	paho "github.com/eclipse/paho.mqtt.golang"

	"saraband/internal/input"
	"saraband/test/testtool"
)

func TestNonLoopbackNeedsTLSAndCredentials(t *testing.T) {
	for _, addr := range []string{"127.0.0.1:0", "127.0.0.2:1883", "[::1]:1883", "localhost:1883"} {
		if _, err := (Config{Addr: addr}).address(); err != nil {
			t.Errorf("%s: %v", addr, err)
		}
	}
	for _, addr := range []string{":1883", "0.0.0.0:1883", "[::]:1883", "192.0.2.1:1883"} {
		for _, cfg := range []Config{{Addr: addr}, {Addr: addr, TLS: &tls.Config{}}, {Addr: addr, Authority: allowAll{}}} {
			if _, err := cfg.address(); !input.IsBad(err) || !strings.Contains(err.Error(), "--insecure") {
				t.Errorf("%+v: got %v, want an input error that names the flag", cfg, err)
			}
		}
		for _, cfg := range []Config{{Addr: addr, Insecure: true}, {Addr: addr, TLS: &tls.Config{}, Authority: allowAll{}}} {
			if _, err := cfg.address(); err != nil {
				t.Errorf("%+v: %v", cfg, err)
			}
		}
	}
	for _, addr := range []string{"example.org:1883", "127.0.0.1", "127.0.0.1:70000"} {
		if _, err := (Config{Addr: addr, Insecure: true}).address(); !input.IsBad(err) {
			t.Errorf("%s: got %v, want an input error", addr, err)
		}
	}
}

func TestAddressInUse(t *testing.T) {
	addr := run(t).listener.Addr().String()
	if _, err := Start(Config{Addr: addr}); err == nil || !strings.Contains(err.Error(), addr) {
		t.Fatalf("got %v, want an error that names %s", err, addr)
	}
}

func TestRelaysBetweenNetworkAndProcess(t *testing.T) {
	b := run(t)
	up, _ := subscribeInline(t, b, "up/+")
	c := connect(t, options(b))
	down := subscribe(t, c, "down", 0)

	check(t, outcome(t, c.Publish("up/7", 0, false, "ready")))
	expect(t, up, "up/7=ready")
	check(t, b.Publish("down", []byte("go")))
	if got := testtool.Receive(t, "the reply", down).Payload(); string(got) != "go" {
		t.Errorf("heard %q", got)
	}
	testtool.Eventually(t, "the counts", func() bool { return b.Stats() == Stats{Clients: 1, Received: 2, Sent: 1} })
}

func TestOverlappingSubscriptionsAreIndependent(t *testing.T) {
	b := run(t)
	first, cancel := subscribeInline(t, b, "a/#")
	second, _ := subscribeInline(t, b, "a/#")
	third, _ := subscribeInline(t, b, "a/+")
	check(t, b.Publish("a/b", []byte("1")))
	cancel()
	cancel()
	check(t, b.Publish("a/b", []byte("2")))
	if len(first) != 1 || len(second) != 2 || len(third) != 2 {
		t.Errorf("heard %d, %d and %d messages, want 1, 2 and 2", len(first), len(second), len(third))
	}
}

func TestInProcessSubscriberReceivesAWholeBurst(t *testing.T) {
	const clients, each = 8, queueLength
	b := run(t)
	var heard atomic.Int64
	_, err := b.Subscribe("up", func(string, []byte) { heard.Add(1) })
	check(t, err)
	var wg sync.WaitGroup
	for range clients {
		c := connect(t, options(b))
		wg.Go(func() {
			for range each {
				c.Publish("up", 0, false, "x")
			}
		})
	}
	wg.Wait()
	testtool.Eventually(t, "every message", func() bool { return heard.Load() == clients*each })
}

func TestBadCallsAreErrors(t *testing.T) {
	b := run(t)
	for _, topic := range []string{"", "a/+", "a/#"} {
		if b.Publish(topic, nil) == nil {
			t.Errorf("published to %q", topic)
		}
	}
	for _, filter := range []string{"", "a/#/b"} {
		if _, err := b.Subscribe(filter, func(string, []byte) {}); err == nil {
			t.Errorf("subscribed to %q", filter)
		}
	}
	if _, err := b.Subscribe("a", nil); err == nil {
		t.Error("subscribed without a handler")
	}
}

func TestNoSessionOrRetainedMessageIsKept(t *testing.T) {
	b := run(t)
	opts := options(b).SetCleanSession(false).SetWill("will", "gone", 1, true)
	c := connect(t, opts)
	live := subscribe(t, c, "state", 2)
	check(t, outcome(t, c.Publish("state", 1, true, "old")))
	if qos := testtool.Receive(t, "the live message", live).Qos(); qos != 0 {
		t.Errorf("delivered at QoS %d", qos)
	}
	c.Disconnect(1000)
	testtool.Eventually(t, "the client to leave", func() bool { return b.Stats().Clients == 0 })

	c = paho.NewClient(opts)
	token := c.Connect()
	check(t, outcome(t, token))
	defer c.Disconnect(100)
	if token.(*paho.ConnectToken).SessionPresent() {
		t.Error("the session was kept")
	}
	later := subscribe(t, c, "#", 1)
	check(t, outcome(t, c.Publish("state", 0, false, "new")))
	if got := testtool.Receive(t, "a message", later).Payload(); string(got) != "new" {
		t.Errorf("%q was kept", got)
	}
}

func TestMosquittoPubIsUnderstood(t *testing.T) {
	program := testtool.Need(t, "mosquitto_pub")
	b := run(t)
	heard, _ := subscribeInline(t, b, "note")
	for qos, version := range []string{"31", "311", "5"} {
		out, err := exec.CommandContext(t.Context(), program,
			"-L", b.URL()+"/note", "-V", version, "-q", strconv.Itoa(qos), "-m", version).CombinedOutput()
		if err != nil {
			t.Fatalf("MQTT %s: %v: %s", version, err, out)
		}
		expect(t, heard, "note="+version)
	}
}
