package mqttnet

import (
	"context"
	"testing"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/test/testtool"
	"saraband/testbed/runfile"
	"saraband/wire"
	"saraband/wire/link"
)

// speaker is a node that sends what the test says.
type speaker struct {
	t        *testing.T
	id       field.NodeID
	conn     *link.Link
	receipts chan wire.Stored
}

func connect(t *testing.T, s *Station, id field.NodeID) *speaker {
	t.Helper()
	n := &speaker{t: t, id: id, receipts: make(chan wire.Stored, 100)}
	conn, err := link.Dial(t.Context(), link.Config{
		URL: s.url, Name: "test", Filters: []string{s.cfg.Testbed.Commands(id)},
		OnMessage: func(topic string, payload []byte) {
			e, _ := s.cfg.Testbed.Decode(topic, payload)
			if receipt, ok := e.Message.(*wire.Stored); ok {
				n.receipts <- *receipt
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	n.conn = conn
	return n
}

func (n *speaker) say(m wire.Message) {
	n.t.Helper()
	topic, payload, err := wire.DefaultTestbed.Encode(wire.Envelope{Node: n.id, Message: m})
	if err == nil {
		err = n.conn.Publish(topic, payload)
	}
	if err != nil {
		n.t.Fatal(err)
	}
}

func (n *speaker) detect(run string, incarnation wire.Incarnation) {
	n.t.Helper()
	n.say(&wire.Detections{Header: wire.Header{Version: wire.Version, Run: run, Incarnation: incarnation}, Items: []wire.Detection{{Seq: 1, Round: 1}}})
}

func (n *speaker) expectReceipt(run string) {
	n.t.Helper()
	if got := testtool.Receive(n.t, "a receipt", n.receipts); got.Run != run {
		n.t.Fatalf("the receipt is for run %q, want %q", got.Run, run)
	}
}

func openStation(t *testing.T, cfg Config) *Station {
	t.Helper()
	s, err := Open(t.Context(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func TestLateDetectionsHoldUpNothing(t *testing.T) {
	entered, proceed := make(chan history.RunID, 10), make(chan error)
	s := openStation(t, Config{LateDetections: func(run history.RunID, _ field.NodeID, _ []history.Detection) error {
		entered <- run
		select {
		case err := <-proceed:
			return err
		case <-t.Context().Done():
			return t.Context().Err()
		}
	}})
	spec, err := runfile.Parse("run.yaml", []byte(`{area: 4x4, nodes: [{id: v, x: 2, y: 2}]}`), runfile.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	net, err := s.Join(t.Context(), spec, JoinOptions{Run: "now"})
	if err != nil {
		t.Fatal(err)
	}
	defer net.Close()
	stored := make(chan history.Detection, 10)
	net.OnDetections(func(all []history.Detection) error {
		for _, d := range all {
			stored <- d
		}
		return nil
	})
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	go func() {
		for ctx.Err() == nil {
			net.Receive(ctx, time.Hour)
		}
	}()

	// The journal says that a is part of the run under way, and that b is not.
	a, b := connect(t, s, "a"), connect(t, s, "b")
	a.say(&wire.Status{Header: wire.Header{Version: wire.Version, Run: "now", Incarnation: 9}, Online: true})
	a.detect("now", 9)
	testtool.Receive(t, "the hook", entered)
	proceed <- ErrRunBusy
	b.detect("now", 1)
	testtool.Receive(t, "the hook", entered)
	proceed <- ErrUnknownRun
	b.expectReceipt("now")

	a.detect("before", 3)
	testtool.Receive(t, "the hook", entered)
	for _, incarnation := range []wire.Incarnation{8, 9, 8} {
		a.detect("now", incarnation)
		a.expectReceipt("now")
	}
	if len(stored) != 2 {
		t.Errorf("the run stored %d detections, want 2", len(stored))
	}
	proceed <- nil
	a.expectReceipt("before")
	if n := s.roster.get("a"); n.incarnation != 9 || n.run != "now" {
		t.Errorf("the roster has incarnation %d of run %q", n.incarnation, n.run)
	}
}

// On an outside broker, detections of an unknown run may be meant for another planner.
func TestAnIdleStationLeavesOtherPlannersDetections(t *testing.T) {
	s := openStation(t, Config{
		Outside: link.Config{URL: testtool.Mosquitto(t, "").URL},
		LateDetections: func(run history.RunID, _ field.NodeID, _ []history.Detection) error {
			if run == "theirs" {
				return ErrUnknownRun
			}
			return nil
		},
	})
	a := connect(t, s, "a")
	a.detect("theirs", 1)
	a.detect("ours", 1)
	a.expectReceipt("ours")
}
