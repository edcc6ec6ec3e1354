package planner

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"testing"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/agent/sonar"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/field/sara"
	"saraband/test/geomtest"
	"saraband/wire"
)

// bench joins a planner to real agents through the real codec, on a clock that
// moves only while the planner waits.
type bench struct {
	t      *testing.T
	cfg    Config
	agents map[field.NodeID]*agent.Agent
	sonars []*watchedSonar
	now    time.Duration
	inbox  []wire.Envelope

	shakyUntil time.Duration
	direct     bool // messages bypass the codec, for speed

	// meddle sees each message in either direction. It may change the message,
	// and drops it by returning false.
	meddle func(wire.Envelope) bool
	// onChange runs after each change of a sonar's radius.
	onChange func()
}

type watchedSonar struct {
	sonar.Virtual
	bench  *bench
	radius geom.Metres
	broken error
}

func (s *watchedSonar) Health() error { return s.broken }

func (s *watchedSonar) SetRadius(r geom.Metres) (geom.Metres, error) {
	if s.broken != nil {
		return 0, s.broken
	}
	actual, err := s.Virtual.SetRadius(r)
	if err == nil && actual != s.radius {
		if s.radius = actual; s.bench.onChange != nil {
			s.bench.onChange()
		}
	}
	return actual, err
}

func node(i int, d geom.Disk, smallest geom.Metres, charge energy.MilliampHours) field.Node {
	return field.Node{
		ID: field.NodeID(fmt.Sprintf("n%02d", i)), Position: d.Centre, MinRadius: smallest, MaxRadius: d.Radius,
		Charge: charge, Capacity: energy.PaperCapacity, Model: energy.Paper(),
	}
}

func newBench(t *testing.T, area geom.Area, nodes []field.Node) *bench {
	b := &bench{t: t, agents: map[field.NodeID]*agent.Agent{}, cfg: Config{
		Run:  history.Run{ID: "test", Policy: "sara", Seed: 1, CoverageTarget: 1e-6, Interval: energy.Day, Area: area, Nodes: nodes},
		SARA: sara.Defaults(), Rounds: 3, Epoch: 1,
		Grace: time.Hour, Resend: time.Second, StepTimeout: 10 * time.Second,
	}}
	for i, n := range nodes {
		s := &watchedSonar{Virtual: sonar.Virtual{Smallest: n.MinRadius, Largest: n.MaxRadius}, bench: b}
		b.sonars = append(b.sonars, s)
		var sleep *agent.DeepSleep
		if n.Model.PowersOff() {
			sleep = &agent.DeepSleep{Lead: n.Model.Lead.Duration(), Virtual: true}
		}
		b.agents[n.ID] = agent.New(agent.Config{
			DeepSleep: sleep,
			ID:        n.ID, Incarnation: wire.Incarnation(i + 1), Sonar: s, Position: position.Surveyed(n.Position), Model: n.Model,
			Battery: battery.NewModelled(battery.Level{Charge: n.Charge, Capacity: n.Capacity}),
		})
	}
	return b
}

func (b *bench) Now() time.Duration { return b.now }

func (b *bench) Shaky() bool { return b.now < b.shakyUntil }

func (b *bench) carry(e wire.Envelope) (wire.Envelope, bool) {
	if b.direct {
		return e, true
	}
	topic, payload, err := wire.DefaultTestbed.Encode(e)
	if err == nil {
		e, err = wire.DefaultTestbed.Decode(topic, payload)
	}
	if err != nil {
		b.t.Fatal(err)
	}
	return e, b.meddle == nil || b.meddle(e)
}

func (b *bench) Send(commands []wire.Envelope) {
	for _, e := range commands {
		if e, ok := b.carry(e); ok {
			if e.Message = b.agents[e.Node].Handle(b.now, e.Message); e.Message != nil {
				if e, ok := b.carry(e); ok {
					b.inbox = append(b.inbox, e)
				}
			}
		}
	}
}

func (b *bench) Receive(_ context.Context, until time.Duration) (arrived []wire.Envelope) {
	if arrived, b.inbox = b.inbox, nil; len(arrived) == 0 {
		b.now = max(b.now, until)
	}
	return arrived
}

// run returns copies of the rounds.
func (b *bench) run(ctx context.Context) (rounds []history.Round, end history.End) {
	end = Run(ctx, b.cfg, b, func(r *history.Round) error {
		rounds = append(rounds, keep(r))
		return nil
	})
	return rounds, end
}

func keep(r *history.Round) history.Round {
	kept := *r
	kept.Nodes = slices.Clone(r.Nodes)
	return kept
}

func past(rounds []history.Round) iter.Seq2[*history.Round, error] {
	return func(yield func(*history.Round, error) bool) {
		for i := 0; i < len(rounds) && yield(&rounds[i], nil); {
			i++
		}
	}
}

// sensing returns the disks that the sonars are set to now.
func (b *bench) sensing() (disks []geom.Disk) {
	for i, s := range b.sonars {
		disks = append(disks, geom.Disk{Centre: b.cfg.Run.Nodes[i].Position, Radius: s.radius})
	}
	return disks
}

func disksOf(r history.Round) (chosen, offered []geom.Disk) {
	for _, n := range r.Nodes {
		chosen = append(chosen, geom.Disk{Centre: n.Position, Radius: n.Radius})
		offered = append(offered, geom.Disk{Centre: n.Position, Radius: n.OfferedRadius})
	}
	return chosen, offered
}

func kindsOf(r history.Round) (kinds []history.EventKind) {
	for _, e := range r.Events {
		kinds = append(kinds, e.Kind)
	}
	return kinds
}

func groundOf(run history.Run) geomtest.Ground {
	return geomtest.Ground{Area: run.Area, Walls: run.Walls}
}

// sensorsOf is disksOf with the beams and position errors of the run's nodes.
func sensorsOf(run history.Run, r history.Round) (chosen, offered []geom.Sensor) {
	for _, row := range r.Nodes {
		var s geom.Sensor
		if i := slices.IndexFunc(run.Nodes, func(n field.Node) bool { return n.ID == row.Node }); i >= 0 {
			s = run.Nodes[i].Sensor()
		}
		s.Disk = geom.Disk{Centre: row.Position, Radius: row.Radius}
		chosen = append(chosen, s)
		s.Radius = row.OfferedRadius
		offered = append(offered, s)
	}
	return chosen, offered
}
