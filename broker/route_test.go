package broker

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"testing"

	paho "github.com/eclipse/paho.mqtt.golang"

	"saraband/test/testtool"
)

func TestRoutesFollowSubscriptions(t *testing.T) {
	b := run(t)
	c := connect(t, options(b))
	check(t, b.Publish("a", []byte("early")))
	heard := subscribe(t, c, "a", 0)
	inline, _ := subscribeInline(t, b, "a")
	check(t, b.Publish("a", []byte("wanted")))
	expect(t, inline, "a=wanted")
	if got := testtool.Receive(t, "the message", heard).Payload(); string(got) != "wanted" {
		t.Errorf("heard %q", got)
	}

	last := subscribe(t, c, "last", 0)
	check(t, b.Publish("a", nil))
	testtool.Receive(t, "the message", heard)
	check(t, outcome(t, c.Unsubscribe("a")))
	check(t, b.Publish("a", []byte("late")))
	check(t, b.Publish("last", nil))
	testtool.Receive(t, "the last message", last)
	testtool.Eventually(t, "three messages and no more", func() bool { return b.Stats().Sent == 3 })
}

func TestBurstArrivesInOrder(t *testing.T) {
	b := run(t)
	heard := subscribe(t, connect(t, options(b)), "down/+", 0)
	for i := range queueLength {
		check(t, b.Publish(fmt.Sprint("down/", i%3), []byte(strconv.Itoa(i))))
	}
	for i := range queueLength {
		if got := testtool.Receive(t, "the next message", heard).Payload(); string(got) != strconv.Itoa(i) {
			t.Fatalf("message %d is %q", i, got)
		}
	}
}

func TestSharedSubscribersTakeTurns(t *testing.T) {
	b := run(t)
	heard := make(chan int, 1)
	for member := range 2 {
		c := connect(t, options(b).SetDefaultPublishHandler(func(paho.Client, paho.Message) { heard <- member }))
		check(t, outcome(t, c.Subscribe("$share/group/work", 0, nil)))
	}
	served := map[int]bool{}
	testtool.Eventually(t, "a message for each member", func() bool {
		check(t, b.Publish("work", nil))
		served[testtool.Receive(t, "the message", heard)] = true
		return len(served) == 2
	})
}

func TestOptionsOfMQTT5AreKept(t *testing.T) {
	b := run(t)
	const connect = "\x10\x0d\x00\x04MQTT\x05\x02\x00\x00\x00\x00\x00"
	const subscribe = "\x82\x09\x00\x01\x02\x0b\x07\x00\x01a\x04"                              // to "a", with the identifier 7 and No Local
	publish := func(text string) string { return "\x30\x09\x00\x01a\x04\x03\x00\x01t" + text } // with the content type "t"
	own, _ := subscribeInline(t, b, "a")
	subscriber := dial(t, b)
	_, err := subscriber.Write([]byte(connect + subscribe + publish("!")))
	check(t, err)
	expect(t, own, "a=!")
	_, err = dial(t, b).Write([]byte(connect + publish("?")))
	check(t, err)

	var got []byte
	for next := make([]byte, 1); !bytes.HasSuffix(got, []byte("\x0b\x07?")); got = append(got, next...) {
		if _, err := subscriber.Read(next); err != nil {
			t.Fatalf("after %q: %v", got, err)
		}
	}
	if bytes.Count(got, []byte("\x03\x00\x01t")) != 1 || bytes.Contains(got, []byte("\x0b\x07!")) {
		t.Errorf("got %q, want only the other client's message, with its content type", got)
	}
}

func TestRememberedRoutesAreBounded(t *testing.T) {
	b := run(t)
	long := strings.Repeat("x", 60_000)
	most := maxRouteBytes/len(long) + 1
	for i := range most + 10 {
		check(t, b.Publish(long+strconv.Itoa(i), nil))
	}
	if n := len(b.routes.byTopic); n > most {
		t.Errorf("%d routes are remembered, and %d fit", n, most)
	}
}

func TestPanicOfAHandlerEndsOnlyThatConnection(t *testing.T) {
	b := run(t)
	wills, _ := subscribeInline(t, b, "will")
	_, err := b.Subscribe("a", func(string, []byte) { panic("broken") })
	check(t, err)
	conn := dial(t, b)
	ask(t, conn, connectPacket())
	_, err = conn.Write([]byte("\x30\x03\x00\x01a"))
	check(t, err)
	expectDisconnect(t, conn)
	check(t, b.Publish("will", []byte("alive")))
	expect(t, wills, "will=alive")
}
