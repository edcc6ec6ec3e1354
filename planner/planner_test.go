package planner

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/test/geomtest"
	"saraband/wire"
)

// scattered is 30 nodes of both classes, none of which runs low in a test.
func scattered(t *testing.T) *bench {
	f := geomtest.Fields(2)[0]
	nodes := equip(f.Site(), 2)
	for i := range nodes {
		nodes[i].Charge = 1000 + nodes[i].Charge/4
	}
	return newBench(t, f.Area, nodes)
}

// widest returns the node with the largest radius in a round of an untroubled run.
func widest(t *testing.T, round int) (int, field.NodeID) {
	rounds, _ := scattered(t).run(t.Context())
	rows := rounds[round-1].Nodes
	row := slices.MaxFunc(rows, func(a, b history.NodeRound) int { return int(1000 * (a.Radius - b.Radius)) })
	return slices.Index(rows, row), row.Node
}

// forbidHoles fails the test if ground that was once covered is ever uncovered
// before the run ends.
func forbidHoles(b *bench) {
	var before []geom.Disk
	ending, meddle := false, b.meddle
	b.meddle = func(e wire.Envelope) bool {
		_, end := e.Message.(*wire.End)
		ending = ending || end
		return meddle == nil || meddle(e)
	}
	b.onChange = func() {
		now := b.sensing()
		for i := range before {
			if !ending && now[i].Radius < before[i].Radius {
				if lost := geomtest.LostByShrinking(b.cfg.Run.Area, before, i, now[i].Radius); lost > 1e-7 {
					b.t.Errorf("node %d uncovered %v m²", i, lost)
				}
			}
		}
		before = now
	}
}

func TestBatteriesPayForTheConfirmedRadius(t *testing.T) {
	b := newBench(t, geom.Rectangle(100, 100), []field.Node{node(0, geom.Disk{Centre: geom.Point{X: 50, Y: 50}, Radius: 6}, 2, 60)})
	b.cfg.Rounds = 0
	rounds, end := b.run(t.Context())

	// Two days at 6 m leave 4.8 mAh, which pay for one day at this radius.
	last := 6 * math.Cbrt((4.8/27.6-0.02)/0.98)
	if len(rounds) != 4 || end.Status != history.Finished {
		t.Fatalf("%d rounds and %+v, want to finish after 4", len(rounds), end)
	}
	for i, want := range []struct{ charge, radius float64 }{{60, 6}, {32.4, 6}, {4.8, last}, {0, 0}} {
		got := rounds[i].Nodes[0]
		if math.Abs(float64(got.Charge)-want.charge) > 1e-9 || math.Abs(float64(got.Radius)-want.radius) > 1e-9 {
			t.Errorf("round %d: %+v, want %+v", i+1, got, want)
		}
	}
	if got := kindsOf(rounds[3]); !slices.Equal(got, []history.EventKind{history.NodeDied}) {
		t.Errorf("the last round's events are %v", got)
	}
}

func TestGrowersGoBeforeShrinkers(t *testing.T) {
	b := scattered(t)
	b.cfg.Rounds = 6
	forbidHoles(b)
	b.run(t.Context())
	if slices.ContainsFunc(b.sensing(), func(d geom.Disk) bool { return d.Radius > 0 }) {
		t.Errorf("sonars were left on: %v", b.sensing())
	}
}

func TestNobodyCountsOnAGrowerThatFails(t *testing.T) {
	i, id := widest(t, 1)
	for name, breakIt := range map[string]func(*bench){
		"silent": func(b *bench) {
			b.meddle = func(e wire.Envelope) bool { _, apply := e.Message.(*wire.Apply); return !apply || e.Node != id }
		},
		"broken sonar": func(b *bench) {
			b.meddle = func(e wire.Envelope) bool {
				if _, apply := e.Message.(*wire.Apply); apply {
					b.sonars[i].broken = errors.New("unplugged")
				}
				return true
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := scattered(t)
			breakIt(b)
			forbidHoles(b)
			rounds, _ := b.run(t.Context())
			first := rounds[0]
			if got := kindsOf(first); !slices.Equal(got, []history.EventKind{history.NodeLost, history.PlanMended}) {
				t.Errorf("events are %v", first.Events)
			}
			if row := first.Nodes[i]; row.State != history.Lost || row.Radius != 0 {
				t.Errorf("the history has %+v, want it lost", row)
			}
			checkCoverage(t, b.cfg.Run, first)
		})
	}
}

func TestThePlannerMendsWhatAWrongAgentUncovers(t *testing.T) {
	_, id := widest(t, 1)
	b := scattered(t)
	b.meddle = func(e wire.Envelope) bool {
		if s, ok := e.Message.(*wire.State); ok && e.Node == id && s.Final {
			s.Radius = 0
		}
		return true
	}
	rounds, _ := b.run(t.Context())
	if !slices.Contains(kindsOf(rounds[0]), history.PlanMended) {
		t.Errorf("events are %v, want a repaired plan", rounds[0].Events)
	}
	checkCoverage(t, b.cfg.Run, rounds[0])
}

func TestAnAbsentNodeIsWaitedForOnceAndMayReturn(t *testing.T) {
	i, id := widest(t, 1)
	b := scattered(t)
	b.cfg.Rounds = 4
	b.meddle = func(e wire.Envelope) bool { return e.Node != id || e.Message.Head().Round == 4 }
	rounds, _ := b.run(t.Context())
	for n, wait := range []time.Duration{b.cfg.StepTimeout, 0, 0} {
		if r := rounds[n]; r.PlanTime != wait || r.Nodes[i].State != history.Lost {
			t.Errorf("round %d took %v with the node %s, want %v and lost", r.Number, r.PlanTime, r.Nodes[i].State, wait)
		}
		checkCoverage(t, b.cfg.Run, rounds[n])
	}
	if got := kindsOf(rounds[3]); !slices.Equal(got, []history.EventKind{history.NodeReturned}) {
		t.Errorf("the last round's events are %v", got)
	}
}

func TestRoundsKeepThePace(t *testing.T) {
	b := scattered(t)
	b.cfg.Pace = time.Hour
	b.run(t.Context())
	if b.now != 2*time.Hour {
		t.Errorf("three rounds took %v", b.now)
	}
}

func TestStoppingLeavesWholeRoundsAndSonarsOff(t *testing.T) {
	ctx, stop := context.WithCancelCause(t.Context())
	b := scattered(t)
	b.meddle = func(e wire.Envelope) bool {
		if h := e.Message.Head(); h.Round == 2 && h.Step == 3 {
			stop(errors.New("enough"))
		}
		return true
	}
	rounds, end := b.run(ctx)
	if len(rounds) != 1 || end.Status != history.Stopped || end.Reason != "enough" {
		t.Errorf("%d rounds and %+v, want one round and a stop", len(rounds), end)
	}
	if slices.ContainsFunc(b.sensing(), func(d geom.Disk) bool { return d.Radius > 0 }) {
		t.Errorf("sonars were left on: %v", b.sensing())
	}
}

func TestARoundThatCannotBeStoredFailsTheRun(t *testing.T) {
	b := scattered(t)
	end := Run(t.Context(), b.cfg, b, func(*history.Round) error { return errors.New("disk full") })
	if end.Status != history.Failed || !strings.Contains(end.Reason, "disk full") {
		t.Errorf("got %+v", end)
	}
}
