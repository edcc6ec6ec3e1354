package planner

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/agent/sonar"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/test/geomtest"
	"saraband/wire"
)

// These tests script the outages of truth_test.go, and so are audited too.

const day = energy.Day

// garden runs six boards on 14 m x 9 m, with day-long rounds, a target of 95% and a
// perfect network, until the given time. With a reach of 3.5 m every board is needed.
func garden(t *testing.T, reach geom.Metres, until time.Duration, script func(o *outages, boards []*board)) *audit {
	t.Helper()
	var nodes []field.Node
	for i := range 6 {
		at := geom.Point{X: 2.5 + 4.5*geom.Metres(i%3), Y: 2.25 + 4.5*geom.Metres(i/3)}
		nodes = append(nodes, node(i, geom.Disk{Centre: at, Radius: reach}, 2, 1840))
	}
	return scripted(t, geom.Rectangle(14, 9), nodes, until, script)
}

func scripted(t *testing.T, area geom.Area, nodes []field.Node, until time.Duration, script func(*outages, []*board)) *audit {
	t.Helper()
	a := runOutages(t, 1, func(o *outages) {
		o.loss, o.repeat, o.straggle, o.crash, o.plannerCrash, o.resumesFinished = 0, 0, 0, 0, 0, false
		o.cfg.UntilStopped, o.cfg.FallbackOff, o.cfg.Pace, o.judge.Area = false, false, day, area
		o.cfg.Run = history.Run{ID: "garden", Policy: "sara", CoverageTarget: 0.95, Interval: day, Area: area, Nodes: nodes}
		var boards []*board
		for _, n := range nodes {
			o.boards[n.ID] = &board{Virtual: sonar.Virtual{Smallest: n.MinRadius, Largest: n.MaxRadius}, world: o.chaos, node: n}
			boards = append(boards, o.boards[n.ID])
		}
		o.after(until, o.stop)
		script(o, boards)
	})
	for _, failure := range a.failures {
		t.Error(failure)
	}
	return a
}

// coverageAt returns what the sonars really covered.
func (a *audit) coverageAt(at time.Duration) float64 {
	var disks []geom.Disk
	for _, n := range a.cfg.Run.Nodes {
		disks = append(disks, a.boards[n.ID].at(at).Disk)
	}
	return float64(geomtest.Covered(a.judge.Area, disks) / a.judge.Area.Size())
}

// roundAt returns the round that the history has at a time.
func (a *audit) roundAt(at time.Duration) history.Round {
	next := slices.IndexFunc(a.rounds, func(r history.Round) bool { return r.Start > at })
	if next < 0 {
		next = len(a.rounds)
	}
	return a.rounds[next-1]
}

func (a *audit) events(kind history.EventKind) (found []history.Event) {
	for _, r := range a.rounds {
		found = append(found, slices.DeleteFunc(slices.Clone(r.Events), func(e history.Event) bool { return e.Kind != kind })...)
	}
	return found
}

// wantWatching checks that the run lasted until it was stopped, and was whole again by a time.
func (a *audit) wantWatching(t *testing.T, by time.Duration) {
	t.Helper()
	if r := a.roundAt(by); a.end.Status != history.Stopped || r.Gap != "" || r.Below(0.95) || r.Census().Lost > 0 || a.coverageAt(by+r.PlanTime) < 0.95 {
		t.Errorf("the run is %s (%s); at %v it has round %d with %.3f and %+v, and the sonars cover %.3f",
			a.end.Status, a.end.Reason, by, r.Number, r.Coverage, r.Census(), a.coverageAt(by))
	}
}

func (o *outages) reboots(b *board, at, downtime time.Duration) {
	o.after(at, func() {
		o.halt(b)
		o.reboot(b, downtime)
	})
}

func (o *outages) crashes(b *board, at time.Duration) {
	o.after(at, func() {
		o.answer(b, &wire.Status{Header: b.agent.Status().Header})
		o.halt(b)
	})
}

func gauged(boards []*board) {
	for _, b := range boards {
		b.gauge = &gauge{battery.Level{Charge: 1840, Capacity: 1840, Measured: true}}
	}
}

func (o *outages) reads(b *board, at time.Duration, charge energy.MilliampHours) {
	o.after(at, func() {
		b.gauge.level.Charge = charge
		o.answer(b, b.agent.Status())
	})
}

func TestABlipDoesNotEndTheRun(t *testing.T) {
	for name, script := range map[string]func(*outages, []*board){
		"two boards reboot": func(o *outages, boards []*board) {
			for _, b := range boards[:2] {
				o.crashes(b, time.Hour)
				o.reboot(b, time.Hour+35*time.Second)
			}
		},
		"one board boots first after a power cut": func(o *outages, boards []*board) {
			for i, b := range boards {
				o.reboots(b, 10*time.Minute, 45*time.Minute+time.Duration(min(i, 1))*5*time.Minute+35*time.Second)
			}
		},
		"two gauges read flat": func(o *outages, boards []*board) {
			gauged(boards)
			for _, b := range boards[:2] {
				o.reads(b, time.Hour+27*time.Second, 0)
				o.reads(b, time.Hour+35*time.Second, 1800)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			a := garden(t, 3.5, 2*time.Hour, script)
			if !slices.ContainsFunc(a.rounds, func(r history.Round) bool { return r.Gap == "" && r.Below(0.95) }) {
				t.Error("the history has no shortfall")
			}
			a.wantWatching(t, time.Hour+45*time.Second)
		})
	}
}

func TestDormantSleepersAreWaitedFor(t *testing.T) {
	at := geom.Disk{Centre: geom.Point{X: 2, Y: 2}, Radius: 3}
	a := scripted(t, geom.Rectangle(4, 4), []field.Node{node(0, at, 3, 1840), node(1, at, 3, 1840)}, 25*time.Hour, func(o *outages, boards []*board) {
		o.cfg.RideOut = time.Minute
		gauged(boards)
		boards[0].sleep, boards[1].sleep = &agent.DeepSleep{Lead: 2 * time.Minute}, &agent.DeepSleep{Lead: 2 * time.Minute}
		o.after(time.Hour, func() {
			awake := boards[slices.IndexFunc(boards, func(b *board) bool { return b.radius > 0 })]

			awake.sleep.Lead = day // it stays up, so that the planner hears somebody
			o.reads(awake, 0, 0)
		})
		o.after(2*time.Hour, func() { o.away(time.Minute, ErrSuspended) }) // the next planner knows who is dormant
	})
	if r := a.roundAt(3 * time.Hour); r.Coverage > 0 || r.Census() != (history.Census{Asleep: 1, Dead: 1}) {
		t.Errorf("meanwhile the history has %v and %+v", r.Coverage, r.Census())
	}
	a.wantWatching(t, day+time.Minute)
}

func TestALastingShortfallEndsTheRunUnlessItIsUntilStopped(t *testing.T) {
	for _, standing := range []bool{false, true} {
		a := garden(t, 3.5, 30*time.Hour, func(o *outages, boards []*board) {
			o.cfg.UntilStopped = standing
			o.crashes(boards[0], time.Hour)
			o.crashes(boards[1], time.Hour)
		})
		want, wantAt := history.Finished, day+time.Hour
		if standing {
			want, wantAt = history.Stopped, 30*time.Hour
		}
		if a.end.Status != want || (a.checkpoint.Elapsed-wantAt).Abs() > time.Minute {
			t.Errorf("the run is %s at %v, want %s at %v", a.end.Status, a.checkpoint.Elapsed, want, wantAt)
		}
	}
}

func TestSilenceIsUnconfirmedAndThenSettled(t *testing.T) {
	for name, c := range map[string]struct {
		strike   func(*outages, *board)
		coverage float64
	}{
		"the boards are dead": {func(o *outages, b *board) { o.reboots(b, time.Hour, 90*time.Second) }, 0},
		"the uplink is down":  {func(o *outages, b *board) { o.after(time.Hour, func() { o.cut(b, 90*time.Second) }) }, 1},
	} {
		t.Run(name, func(t *testing.T) {
			a := garden(t, 3.5, 2*time.Hour, func(o *outages, boards []*board) {
				for _, b := range boards {
					c.strike(o, b)
				}
			})
			first := a.checkpoints[slices.IndexFunc(a.checkpoints, func(c stamped) bool { return c.Cause == history.NoAnswer })]
			if first.storedAt > time.Hour+41*time.Second || first.Coverage != 0 || first.Elapsed > time.Hour+time.Second || first.Elapsed < time.Hour-15*time.Second {
				t.Errorf("the first word of it is %+v", first)
			}
			for at := time.Hour + time.Second; at < time.Hour+90*time.Second; at += time.Second {
				if r := a.roundAt(at); r.Gap != history.NoAnswer || r.Basis != history.Reported || math.Abs(r.Coverage-c.coverage) > 1e-9 {
					t.Fatalf("at %v the history has %v (%q, %q)", at, r.Coverage, r.Gap, r.Basis)
				}
			}
			if began, ended := a.events(history.GapBegan), a.events(history.GapEnded); len(began) != 1 || len(ended) != 1 || len(a.events(history.NodeLost)) > 0 {
				t.Errorf("the events are %v, %v and %v", began, ended, a.events(history.NodeLost))
			}
			a.wantWatching(t, time.Hour+100*time.Second)
		})
	}
}

func TestDaysWithoutContactAreBooked(t *testing.T) {
	for _, released := range []bool{false, true} {
		a := garden(t, 6, 180*time.Hour, func(o *outages, boards []*board) {
			for _, b := range boards {
				b.released = released
				o.after(36*time.Hour, func() { o.cut(b, 5*day) })
			}
		})
		basis := map[bool]history.Basis{false: history.Reported, true: history.Leased}[released]
		if r := a.roundAt(4 * day); r.Basis != basis || r.Census().Awake != 6 {
			t.Errorf("day 4 has %+v by %q, want every node at its fallback by %q", r.Census(), r.Basis, basis)
		}
		last := a.rounds[len(a.rounds)-1]
		for _, row := range last.Nodes {
			if want := a.boards[row.Node].chargeAt(7 * day); last.Start != 7*day || math.Abs(float64(row.Charge-want)) > 0.05 {
				t.Errorf("%s has %v mAh at %v, and really had %v on day 7", row.Node, row.Charge, last.Start, want)
			}
		}
	}
}

func TestSonarsThatFellBackToOffCoverNothing(t *testing.T) {
	a := garden(t, 3.5, 31*day, func(o *outages, _ []*board) {
		o.cfg.FallbackOff = true
		o.after(time.Hour, func() { o.strike(3, true, 30*day) })
	})
	share, lifetimes := history.TimeAtTarget{Target: 0.95}, history.NewLifetimes(0.95)
	for _, r := range a.rounds {
		share.Observe(&r)
		lifetimes.Observe(&r)
	}
	share.Extend(a.checkpoint.Elapsed)
	// They held for a day and the grace, and again for the last 23 hours.
	if got := *share.Share() * 31; math.Abs(got-(47*60+10)/1440.0) > 0.001 || (lifetimes[0].Span-day-10*time.Minute).Abs() > 15*time.Second {
		t.Errorf("the history has %.4f days at the target, and a lifetime of %v", got, lifetimes[0].Span)
	}
}

func TestAStopTakesTheTimeThatItTakes(t *testing.T) {
	a := garden(t, 3.5, 2*time.Hour, func(o *outages, _ []*board) {
		o.after(time.Hour, func() { o.away(10*time.Second, errors.New("stopped")) })
	})
	if len(a.rounds) != 3 {
		t.Fatalf("%d rounds", len(a.rounds))
	}
	stop, next := a.rounds[1], a.rounds[2]
	if stop.Gap != history.RunStopped || stop.Census().Asleep != 6 || stop.Start != time.Hour || next.Start > time.Hour+11*time.Second {
		t.Errorf("the stop is %q with %+v from %v to %v", stop.Gap, stop.Census(), stop.Start, next.Start)
	}
	if got, want := next.Nodes[0].Charge, a.boards["n00"].chargeAt(next.Start); math.Abs(float64(got-want)) > 0.001 {
		t.Errorf("it has %v mAh, and really had %v", got, want)
	}
}

func TestNeighboursGrowOnALastWillAndShrinkOnAReturn(t *testing.T) {
	const crash = time.Hour + 7*time.Second // between two heartbeats
	a := garden(t, 6, 3*time.Hour, func(o *outages, boards []*board) {
		o.after(crash, func() {
			victim := slices.MaxFunc(boards, func(a, b *board) int { return int(1000 * (a.radius - b.radius)) })
			o.crashes(victim, 0)
			o.reboot(victim, time.Hour)
		})
	})
	if hole, closed := a.coverageAt(crash), a.coverageAt(crash+2*time.Second); hole > 0.9 || closed < a.roundAt(crash+time.Minute).MaxCoverage-1e-9 {
		t.Errorf("the sonars cover %v at the crash, and %v 2 s later", hole, closed)
	}
	told := a.checkpoints[slices.IndexFunc(a.checkpoints, func(c stamped) bool { return c.Cause == history.NodeDropped })]
	if told.storedAt > crash+time.Second || math.Abs(told.Coverage-a.coverageAt(crash)) > 1e-6 {
		t.Errorf("meanwhile the checkpoint is %+v", told)
	}
	if r := a.roundAt(crash + time.Second); r.Census().Lost != 1 || r.Iterations == 0 || len(a.rounds) != 3 {
		t.Errorf("of %d rounds, the one of the loss has %+v after %d iterations", len(a.rounds), r.Census(), r.Iterations)
	}
	a.wantWatching(t, crash+time.Hour+2*time.Second)
}

func TestADroppedConnectionIsNoLoss(t *testing.T) {
	a := garden(t, 3.5, time.Hour, func(o *outages, boards []*board) {
		for k := range 100 {
			o.after(time.Duration(k+1)*30*time.Second, func() {
				o.inbox = append(o.inbox, wire.Envelope{Node: "n00", Message: &wire.Status{Header: boards[0].agent.Status().Header}})
				boards[0].cutUntil = o.now + 3*time.Second
			})
		}
	})
	if slices.ContainsFunc(a.rounds, func(r history.Round) bool { return r.Below(1) }) || len(a.rounds) != 1+flapLimit {
		t.Errorf("a hundred drops of 3 s cost %d rounds, with %v", len(a.rounds)-1, a.events(history.NodeLost))
	}
}

func TestAMoveStartsARound(t *testing.T) {
	a := garden(t, 3.5, 2*time.Hour, func(o *outages, boards []*board) {
		o.reboots(boards[0], time.Hour, 5*time.Second)
		o.after(time.Hour+time.Second, func() { boards[0].node.Position.X += 10 })
	})
	at := time.Hour + 7*time.Second
	if r := a.roundAt(at); math.Abs(r.Coverage-a.coverageAt(at+r.PlanTime)) > 1e-6 || !r.Below(0.95) || len(a.events(history.NodeMoved)) != 1 {
		t.Errorf("the history has %v, and the sonars cover %v", r.Coverage, a.coverageAt(at+r.PlanTime))
	}
}

func TestOnlyARechargeThatHelpsStartsARound(t *testing.T) {
	for reach, want := range map[geom.Metres]int{3.5: 2, 8: 1} {
		a := garden(t, reach, 2*time.Hour, func(o *outages, boards []*board) {
			gauged(boards)
			o.cfg.UntilStopped, boards[0].gauge.level.Charge = true, 2 // which pays for 2.3 m
			o.reads(boards[0], 30*time.Minute, 2.1)
			o.reads(boards[0], time.Hour, 1000)
		})
		if len(a.rounds) != want {
			t.Errorf("with a reach of %v m there are %d rounds, want %d", reach, len(a.rounds), want)
		}
		a.wantWatching(t, time.Hour+2*time.Second)
	}
}

func TestAHundredBoardsBootingCostAFewRounds(t *testing.T) {
	t.Parallel()
	var nodes []field.Node
	for i := range 101 {
		nodes = append(nodes, node(i, geom.Disk{Centre: geom.Point{X: 2 + 4*geom.Metres(i), Y: 2}, Radius: 3}, 3, 1840))
	}
	slices.SortFunc(nodes, func(a, b field.Node) int { return strings.Compare(string(a.ID), string(b.ID)) })
	a := scripted(t, geom.Rectangle(404, 4), nodes, 20*time.Minute, func(o *outages, boards []*board) {
		for i, b := range boards[1:] {
			o.reboots(b, time.Minute, 9*time.Minute+time.Duration(i)*600*time.Millisecond)
		}
	})
	if n := len(a.rounds) - a.roundAt(10*time.Minute).Number; n > 6 {
		t.Errorf("a minute of booting cost %d rounds", n)
	}
	a.wantWatching(t, 11*time.Minute+31*time.Second)
}

func TestNodesThatAreNeededAreNotQuarantined(t *testing.T) {
	a := garden(t, 3.5, 6*time.Hour, func(o *outages, boards []*board) {
		for k := range 5 {
			o.reboots(boards[0], time.Duration(k+1)*time.Hour, 5*time.Minute)
		}
	})
	a.wantWatching(t, 5*time.Hour+6*time.Minute)
}

func TestTheLastRoundLastsItsInterval(t *testing.T) {
	a := garden(t, 6, 3*day, func(o *outages, boards []*board) {
		o.cfg.Rounds = 1
		o.reboots(boards[0], time.Hour, time.Hour) // extra rounds do not use the limit up
	})
	if a.end.Status != history.Finished || a.checkpoint.Elapsed != day || a.coverageAt(day-time.Second) < 0.999 || a.coverageAt(day+time.Second) > 0 {
		t.Errorf("the run is %s at %v, with %v covered just before", a.end.Status, a.checkpoint.Elapsed, a.coverageAt(day-time.Second))
	}
}

func TestAShortGraceDoesNotCutARoundShort(t *testing.T) {
	a := garden(t, 6, time.Hour, func(o *outages, _ []*board) { o.cfg.Grace = 50 * time.Millisecond })
	if len(a.rounds) != 1 || len(a.rounds[0].Events) > 0 {
		t.Errorf("there are %d rounds, the first with %v", len(a.rounds), a.rounds[0].Events)
	}
}

func TestAbsurdReportsMakeANodeUnfit(t *testing.T) {
	for want, spoil := range map[string]func(*outages, *board){
		"10000 km": func(o *outages, b *board) {
			o.halt(b)
			b.node.Position.X += 1e7
			o.boot(b)
		},
		"charge of 1e+09":   func(o *outages, b *board) { o.reads(b, 0, 1e9) },
		"capacity of 1e+09": func(o *outages, b *board) { b.gauge.level.Capacity = 1e9; o.reads(b, 0, 1e9) },
	} {
		a := garden(t, 6, 30*time.Hour, func(o *outages, boards []*board) {
			gauged(boards)
			o.after(time.Hour, func() { spoil(o, boards[0]) })
		})
		if events := a.events(history.NodeUnfit); len(events) != 1 || !strings.Contains(events[0].Detail, want) {
			t.Errorf("the events are %v, want one with %q", events, want)
		}
		for _, r := range a.rounds[1:] {
			if row := r.Nodes[0]; row.State != history.Lost || row.Charge > 1840 || row.Position.X > 14 || r.Below(0.95) {
				t.Errorf("%s: round %d has %v and %+v", want, r.Number, r.Coverage, row)
			}
		}
	}
}

func TestAGapInALargeFieldTakesFewRounds(t *testing.T) {
	var times []time.Duration
	for k := range 10_000 {
		times = append(times, time.Duration(k*k)*time.Second)
	}
	bunches := bunch(times, time.Second, minChanges)
	if len(bunches) > minChanges || len(bunches) < minChanges/4 || bunches[0].from != 0 || bunches[len(bunches)-1].to != times[len(times)-1] {
		t.Errorf("the bunches are %v", bunches)
	}
}

// Agents that misreport make the history wrong without a change to the planner's code.
func TestTheAuditNoticesAFalseHistory(t *testing.T) {
	for want, lie := range map[string]func(*wire.Telemetry){
		"but was at 0 m": func(m *wire.Telemetry) {
			if m.Activity != nil {
				m.Activity.Spans = []wire.Span{{To: wire.ToMillis(400 * day), Radius: 2}}
			}
		},
		"really had": func(m *wire.Telemetry) { m.Charge = 900 },
	} {
		caught := false
		for seed := uint64(0); seed < 20 && !caught; seed++ {
			a := runOutages(t, seed, func(o *outages) {
				o.lie = lie
				o.scheduleIncidents(2)
			})
			caught = slices.ContainsFunc(a.failures, func(f string) bool { return strings.Contains(f, want) })
		}
		if !caught {
			t.Errorf("no seed failed with %q", want)
		}
	}
}
