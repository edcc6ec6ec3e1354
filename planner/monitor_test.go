package planner

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/planner/policy"
	"saraband/wire"
)

// realTime is a field whose day lasts a day, with a ping every hour.
func realTime(t *testing.T) *bench {
	b := scattered(t)
	b.cfg.Pace, b.cfg.Watch = energy.Day, time.Hour
	return b
}

func starts(rounds []history.Round) (all []time.Duration) {
	for _, r := range rounds {
		all = append(all, r.Start)
	}
	return all
}

func TestLosingAnAwakeNodeStartsARoundAtOnce(t *testing.T) {
	i, id := widest(t, 1)
	for name, c := range map[string]struct {
		strike func(*bench) (passes bool)
		after  time.Duration
	}{
		"silence":      {func(*bench) bool { return false }, 10 * time.Second},
		"broken sonar": {func(b *bench) bool { b.sonars[i].broken = errors.New("unplugged"); return true }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			b := realTime(t)
			b.meddle = func(e wire.Envelope) bool { return e.Node != id || b.now < 5*time.Hour || c.strike(b) }
			rounds, _ := b.run(t.Context())

			replan := 5*time.Hour + c.after
			if want := []time.Duration{0, replan, energy.Day}; !slices.Equal(starts(rounds), want) {
				t.Fatalf("rounds start at %v, want %v", starts(rounds), want)
			}
			if rounds[1].Nodes[i].State != history.Lost {
				t.Errorf("the node is %s", rounds[1].Nodes[i].State)
			}
			checkCoverage(t, b.cfg.Run, rounds[1])
			for n, was := range rounds[0].Nodes {
				want := was.Charge - energy.Paper().Draw(was.Radius).Over(replan)
				if got := rounds[1].Nodes[n].Charge; math.Abs(float64(got-want)) > 1e-9 {
					t.Errorf("%s has %v mAh after the part-interval, want %v", was.Node, got, want)
				}
			}
		})
	}
}

func TestMissedPingsAndAStrayWillCostNothing(t *testing.T) {
	_, id := widest(t, 1)
	b, pings := realTime(t), 0
	b.meddle = func(e wire.Envelope) bool {
		if c, ok := e.Message.(*wire.Confirm); ok && e.Node == id {
			b.inbox = append(b.inbox, wire.Envelope{Node: id, Message: &wire.Status{Header: c.Header}})
		}
		if _, ping := e.Message.(*wire.Ping); ping && e.Node == id {
			pings++
			return pings%8 == 0
		}
		return true
	}
	rounds, _ := b.run(t.Context())
	if !slices.Equal(starts(rounds), []time.Duration{0, energy.Day, 2 * energy.Day}) || len(rounds[1].Events) > 0 || pings < 8 {
		t.Errorf("after %d pings, rounds start at %v with %v", pings, starts(rounds), rounds[1].Events)
	}
}

func TestAFlappingNodeIsSetAsideAndTriedAgain(t *testing.T) {
	i, id := widest(t, 1)
	b := scattered(t)
	b.cfg.Rounds = 9
	b.meddle = func(e wire.Envelope) bool { r := e.Message.Head().Round; return e.Node != id || r > 6 || r%2 == 0 }
	rounds, _ := b.run(t.Context())
	var got []history.EventKind
	for _, r := range rounds {
		got = append(got, kindsOf(r)...)
	}
	want := []history.EventKind{
		history.NodeLost, history.NodeReturned, history.NodeLost, history.NodeReturned, history.NodeLost,
		history.NodeSetAside, history.NodeReturned,
	}
	if !slices.Equal(got, want) || rounds[6].Nodes[i].State != history.Lost || rounds[7].Nodes[i].State == history.Lost {
		t.Errorf("events are %v, and rounds 7 and 8 have it %s and %s", got, rounds[6].Nodes[i].State, rounds[7].Nodes[i].State)
	}
}

func TestAShakyNetworkOnlyDelaysARound(t *testing.T) {
	want, _ := scattered(t).run(t.Context())
	b := scattered(t)
	b.meddle = func(e wire.Envelope) bool {
		if h := e.Message.Head(); h.Round == 2 && h.Step == 3 && b.shakyUntil == 0 {
			b.shakyUntil = b.now + 5*time.Minute
		}
		return !b.Shaky()
	}
	got, _ := b.run(t.Context())
	if diff := cmp.Diff(radiiOf(want), radiiOf(got)); diff != "" || len(got[1].Events) > 0 || got[1].PlanTime < 5*time.Minute {
		t.Errorf("round 2 took %v, and differs by:\n%s", got[1].PlanTime, diff)
	}
}

func TestNoNodeIsBlamedWhileThePlannerHearsNobody(t *testing.T) {
	alone := func(t *testing.T) *bench {
		b := realTime(t)
		_, id := widest(t, 1)
		b.cfg.Run.Nodes = slices.DeleteFunc(b.cfg.Run.Nodes, func(n field.Node) bool { return n.ID != id })
		return b
	}
	for name, build := range map[string]func(*testing.T) *bench{"with sleepers": realTime, "all awake": alone} {
		t.Run(name, func(t *testing.T) {
			b := build(t)
			b.cfg.Rounds, b.cfg.Resend, b.cfg.StepTimeout = 2+flapLimit, time.Minute, 10*time.Minute
			b.meddle = func(wire.Envelope) bool { return b.now%(6*time.Hour) < 3*time.Hour }
			rounds, end := b.run(t.Context())
			if len(rounds) != b.cfg.Rounds {
				t.Fatalf("the run ended: %s", end.Reason)
			}
			for _, r := range rounds {
				if len(r.Events) > 0 || r.Census().Lost > 0 {
					t.Errorf("round %d has the events %v", r.Number, r.Events)
				}
			}
		})
	}
}

func TestRidingOutAnOutage(t *testing.T) {
	for rideOut, want := range map[time.Duration]int{0: 2, energy.Day: 3, 3 * energy.Day: 6} {
		b := scattered(t)
		b.cfg.Rounds, b.cfg.Run.CoverageTarget, b.cfg.RideOut = 6, 0.8, rideOut
		b.meddle = func(e wire.Envelope) bool { r := e.Message.Head().Round; return e.Node == "n00" || r < 2 || r > 3 }
		if rounds, _ := b.run(t.Context()); len(rounds) != want {
			t.Errorf("riding out %v gives %d rounds, want %d", rideOut, len(rounds), want)
		}
	}
}

func TestTheTimeLimitEndsTheRun(t *testing.T) {
	b := realTime(t)
	b.cfg.Rounds, b.cfg.TimeLeft = 0, 30*time.Hour
	b.meddle = func(e wire.Envelope) bool {
		if a, ok := e.Message.(*wire.Apply); ok && b.now+a.Lease.Limit.Duration() != 30*time.Hour {
			t.Errorf("at %v the lease is %+v", b.now, a.Lease)
		}
		return true
	}
	if rounds, end := b.run(t.Context()); len(rounds) != 2 || b.now != 30*time.Hour || end.Status != history.Finished {
		t.Errorf("%d rounds and %+v at %v", len(rounds), end, b.now)
	}
}

// withStranger leaves node i out of the run, and has it announce itself in round 1.
func withStranger(b *bench, i int) {
	id := b.cfg.Run.Nodes[i].ID
	b.cfg.Run.Nodes = slices.Delete(slices.Clone(b.cfg.Run.Nodes), i, i+1)
	b.inbox = append(b.inbox, wire.Envelope{Node: id, Message: b.agents[id].Status()})
}

func TestAStrangerJoinsOnlyAnOpenRun(t *testing.T) {
	for _, open := range []bool{false, true} {
		b := scattered(t)
		stranger := b.cfg.Run.Nodes[7]
		withStranger(b, 7)
		b.cfg.Open = open
		rounds, _ := b.run(t.Context())
		r := rounds[1]
		checkCoverage(t, b.cfg.Run, r)
		if !open && len(r.Nodes) != 29 || open && (len(r.Joined) != 1 || r.Nodes[7].Node != stranger.ID || r.Nodes[7].Charge != stranger.Charge) {
			t.Errorf("open is %v, and round 2 has %d nodes, with %v joining", open, len(r.Nodes), r.Joined)
		}
	}
}

func TestAMovedNodeIsPlannedWhereItIs(t *testing.T) {
	i, id := widest(t, 1)
	b, there := scattered(t), geom.Point{X: 1, Y: 15}
	b.meddle = func(e wire.Envelope) bool {
		if m, ok := e.Message.(*wire.Telemetry); ok && e.Node == id && m.Round > 1 {
			m.Point = there
		}
		return true
	}
	rounds, _ := b.run(t.Context())
	if r := rounds[1]; r.Nodes[i].Position != there || !slices.Equal(kindsOf(r), []history.EventKind{history.NodeMoved}) {
		t.Errorf("%+v, with %v", r.Nodes[i], r.Events)
	}
	checkAgentsAloneKeptCoverage(t, b.cfg.Run, rounds[1])
}

func TestAResumedRunEqualsAnUnbrokenOne(t *testing.T) {
	for _, name := range policy.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			fresh := func() *bench {
				nodes := slices.Clone(scattered(t).cfg.Run.Nodes)
				for i := range nodes {
					nodes[i].Charge /= 4
					nodes[i].Model.PerMessage, nodes[i].Model.Sleep = 0.01, 0.1
				}
				b := newBench(t, geom.Rectangle(16, 16), nodes)
				b.cfg.Rounds, b.cfg.Run.Policy, b.cfg.Run.Interval, b.cfg.Run.CoverageTarget = 9, name, 4*energy.Day, 0.3
				b.cfg.MaxUnwatched, b.cfg.ReplanOnDeath, b.cfg.Open = 13*energy.Day, name == "vrcsc", true
				withStranger(b, 7)
				return b
			}
			want, wantEnd := fresh().run(t.Context())
			for _, cut := range []int{2, len(want) / 2, len(want)} {
				b := fresh()
				b.cfg.Past, b.cfg.Epoch = past(want[:cut]), 2
				got, end := b.run(t.Context())
				ignore := cmpopts.IgnoreFields(history.Round{}, "At", "Messages")
				if diff := cmp.Diff(want[cut:], got, ignore, cmpopts.EquateEmpty()); diff != "" || end.Reason != wantEnd.Reason {
					t.Errorf("resumed after round %d, it ends with %q and differs by:\n%s", cut, end.Reason, diff)
				}
			}
		})
	}
}

func TestADormantNodeIsNotWokenEarly(t *testing.T) {
	_, id := widest(t, 1)
	b, wake := realTime(t), map[field.NodeID]time.Duration{}
	b.meddle = func(e wire.Envelope) bool {
		switch m := e.Message.(type) {
		case *wire.Apply:
			if m.Radius == 0 {
				wake[e.Node] = b.now + m.Next.Duration()
			}
		case *wire.Confirm:
			m.Dormant = m.Radius == 0
		case *wire.Survey:
			if b.now < wake[e.Node] {
				t.Errorf("%s was surveyed at %v, while down", e.Node, b.now)
			}
		}
		return e.Node != id || b.now < 5*time.Hour
	}
	rounds, _ := b.run(t.Context())
	if len(wake) == 0 || rounds[1].Start >= energy.Day || rounds[1].Census().Lost != 1 {
		t.Fatalf("%d slept; round 2 starts at %v with %+v", len(wake), rounds[1].Start, rounds[1].Census())
	}
	for i, was := range rounds[0].Nodes {
		if early, due := rounds[1].Nodes[i], rounds[2].Nodes[i]; was.State == history.Asleep && (early.OfferedRadius != 0 || due.OfferedRadius == 0) {
			t.Errorf("%s offers %v m early and %v m when due", was.Node, early.OfferedRadius, due.OfferedRadius)
		}
	}
	checkCoverage(t, b.cfg.Run, rounds[1])
}

func TestARunWaitsWhileEveryNodeIsAbsent(t *testing.T) {
	b := scattered(t)
	for _, n := range b.cfg.Run.Nodes {
		b.cfg.Absent = append(b.cfg.Absent, n.ID)
	}
	b.meddle = func(wire.Envelope) bool { return b.now > time.Hour }
	if rounds, _ := b.run(t.Context()); len(rounds) != 3 || rounds[0].Census().Lost > 0 {
		t.Errorf("%d rounds, the first with %+v", len(rounds), rounds[0].Census())
	}
}

func TestAnOutageAtAnyStepOnlyDelaysTheRound(t *testing.T) {
	t.Parallel()
	want, _ := scattered(t).run(t.Context())
	for cut := want[0].Messages; cut < want[0].Messages+want[1].Messages; cut += 23 {
		b, carried, until := scattered(t), 0, time.Duration(0)
		b.meddle = func(wire.Envelope) bool {
			if carried++; carried == cut {
				until = b.now + 2*time.Minute
			}
			return b.now >= until
		}
		got, _ := b.run(t.Context())
		same := func(a, b history.NodeRound) bool { a.Messages = b.Messages; return a == b } // the planner took some steps
		if !slices.EqualFunc(got, want, func(a, b history.Round) bool { return slices.EqualFunc(a.Nodes, b.Nodes, same) && len(a.Events) == 0 }) {
			t.Errorf("an outage from message %d on changed the run", cut)
		}
	}
}

func TestARestartedAgentIsNotWaitedFor(t *testing.T) {
	i, id := widest(t, 1)
	b := scattered(t)
	b.meddle = func(e wire.Envelope) bool {
		if h := e.Message.Head(); e.Node != id || h.Round > 1 || h.Step == 0 {
			return true
		}
		b.inbox = append(b.inbox, wire.Envelope{Node: id, Message: &wire.Status{Header: wire.Header{Incarnation: 999}, Online: true}})
		return false
	}
	rounds, _ := b.run(t.Context())
	if r := rounds[0]; r.PlanTime > 0 || r.Nodes[i].State != history.Lost || rounds[1].Nodes[i].State == history.Lost {
		t.Errorf("round 1 took %v, with the node %s and then %s", r.PlanTime, r.Nodes[i].State, rounds[1].Nodes[i].State)
	}
	checkCoverage(t, b.cfg.Run, rounds[0])
}
