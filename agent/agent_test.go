package agent

import (
	"errors"
	"strings"
	"testing"

	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/agent/sonar"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/sara"
	"saraband/wire"
)

const day wire.Millis = 86_400_000

type flakyBattery struct {
	*battery.Modelled
	err error
}

func (f *flakyBattery) Level() (battery.Level, error) {
	if f.err != nil {
		return battery.Level{}, f.err
	}
	return f.Modelled.Level()
}

func newAgent(model energy.Model) (*Agent, *flakyBattery) {
	b := &flakyBattery{Modelled: battery.NewModelled(battery.Level{Charge: 100, Capacity: 200})}
	return New(Config{
		ID: "n", Incarnation: 7, Model: model, Battery: b,
		Sonar: sonar.Virtual{Smallest: 2, Largest: 6}, Position: position.Surveyed{X: 1, Y: 2},
	}), b
}

func at(round, step int) wire.Header {
	return wire.Header{Version: wire.Version, Run: "r", Epoch: 1, Round: round, Step: step, Incarnation: 7}
}

func survey(round int) *wire.Survey {
	return &wire.Survey{Header: at(round, 0), Elapsed: wire.Millis(round-1) * day, Interval: day, MinRadius: 2, MaxRadius: 6, Charge: 100}
}

func begin(round int) *wire.Begin {
	return &wire.Begin{
		Exchange: wire.Exchange{Header: at(round, 1)}, Params: sara.Defaults(),
		Area: geom.Rectangle(3, 4), Peers: make([]sara.Peer, 1),
	}
}

func TestResentCommandsAreAnsweredButExecutedOnce(t *testing.T) {
	a, _ := newAgent(energy.Model{A: 1, C: 1, B: 2, Sleep: 0.5, PerMessage: 0.25})
	apply := &wire.Apply{Header: at(1, 1), Radius: 3}
	for _, command := range []wire.Message{survey(1), survey(1), apply, apply, survey(2)} {
		if a.Handle(0, command) == nil {
			t.Fatalf("no answer to %+v", command)
		}
	}
	// A day at 3 m costs 5 mAh, and four messages 1 mAh.
	if got := a.Handle(0, survey(2)).(*wire.Telemetry); got.Charge != 94 || got.Radius != 3 || got.X != 1 || got.Offered != 6 {
		t.Errorf("got %+v", got)
	}
}

func TestCommandsOutOfSequenceAreIgnored(t *testing.T) {
	changed := func(change func(*wire.Header)) wire.Message {
		h := at(2, 5)
		change(&h)
		return &wire.Apply{Header: h, Radius: 3}
	}
	for name, command := range map[string]wire.Message{
		"an earlier round":       &wire.Apply{Header: at(1, 9), Radius: 3},
		"an earlier survey":      survey(1),
		"a round not surveyed":   &wire.Apply{Header: at(3, 1), Radius: 3},
		"another incarnation":    changed(func(h *wire.Header) { h.Incarnation++ }),
		"another run":            changed(func(h *wire.Header) { h.Run = "other" }),
		"an earlier planner":     changed(func(h *wire.Header) { h.Epoch-- }),
		"a skipped exchange":     &wire.Exchange{Header: at(2, 3)},
		"an unknown peer":        &wire.Exchange{Header: at(2, 2), Heard: []sara.Heard{{Peer: 1}}},
		"another agent's answer": &wire.Confirm{Header: at(2, 2)},
	} {
		a, _ := newAgent(energy.Paper())
		a.Handle(0, survey(2))
		a.Handle(0, begin(2))
		if answer := a.Handle(0, command); answer != nil || a.Status().Reading.Radius != 0 {
			t.Errorf("%s: answered %+v", name, answer)
		}
		if got, ok := a.Handle(0, &wire.Exchange{Header: at(2, 2)}).(*wire.State); !ok || got.Radius != 5+geom.Margin {
			t.Errorf("%s: the next exchange gave %+v, want the far corner at 5 m", name, got)
		}
	}
}

func TestAFailedReadIsNotAnEmptyBattery(t *testing.T) {
	a, b := newAgent(energy.Paper())
	b.err = errors.New("bus busy")
	if got := a.Handle(0, survey(1)).(*wire.Telemetry); got.Fault != "battery: bus busy" || got.Offered != 0 {
		t.Errorf("with no reading yet: %+v", got)
	}
	b.err = nil
	a.Handle(0, survey(2))
	b.err = errors.New("bus busy")
	if got := a.Handle(0, survey(3)).(*wire.Telemetry); got.Fault != "" || got.Charge != 100 || got.Offered != 6 {
		t.Errorf("with an earlier reading: %+v", got)
	}
}

func TestOfferRespectsSonarAndRunLimits(t *testing.T) {
	a, _ := newAgent(energy.Paper())
	s := survey(1)
	s.MinRadius, s.MaxRadius = 1, 4
	if got := a.Handle(0, s).(*wire.Telemetry); got.MinRadius != 2 || got.Offered != 4 {
		t.Errorf("got %+v, want 2 to 4 m", got)
	}
	s = survey(2)
	s.MinRadius, s.MaxRadius = 8, 8
	if got := a.Handle(0, s).(*wire.Telemetry); !strings.Contains(got.Fault, "spans 2 to 6 m") {
		t.Errorf("got %+v, want a fault", got)
	}
}

type unplugged struct{ sonar.Virtual }

func (unplugged) SetRadius(geom.Metres) (geom.Metres, error) { return 0, errors.New("unplugged") }

func TestUnreachableSonarCountsAsOffOnceSwitchedOff(t *testing.T) {
	a := leased(wire.Lease{For: hour})
	a.cfg.Sonar = unplugged{}
	for step, c := range []struct{ order, want geom.Metres }{{5, 3}, {0, 0}} {
		got := a.Handle(0, &wire.Apply{Header: at(1, 2+step), Radius: c.order}).(*wire.Confirm)
		if got.Radius != c.want || got.Fault != "sonar: unplugged" {
			t.Errorf("ordered to %v m: %+v", c.order, got)
		}
	}
}
