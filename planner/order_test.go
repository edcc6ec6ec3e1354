package planner

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"saraband/agent/sonar"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/input"
)

func onNode(action history.Action, id field.NodeID) history.Order {
	return history.Order{Action: action, Nodes: []field.NodeID{id}}
}

func (a *audit) wantAccepted(t *testing.T) {
	t.Helper()
	for k, err := range a.answers {
		if err != nil {
			t.Errorf("order %d: %v", k, err)
		}
	}
}

func (a *audit) radiusAt(id field.NodeID, at time.Duration) geom.Metres {
	return a.boards[id].at(at).Radius
}

// unjudged lets sonars uncover ground, as a pause or a lower target does on purpose.
func (o *outages) unjudged() { o.judge.ordered = func(*board) bool { return true } }

// The judge of the chaos sees to it that the neighbours grow before the node goes off.
func TestANodeIsTakenOutOfServiceAndBack(t *testing.T) {
	for _, action := range []history.Action{history.ForceOff, history.Retire} {
		var victim *board
		a := garden(t, 8, 5*day, func(o *outages, boards []*board) {
			victim = boards[1]
			o.order(time.Hour, onNode(history.ForceOn, "n01"))
			o.order(2*time.Hour, onNode(action, "n01"))
			o.reboots(victim, 3*time.Hour, time.Hour) // it is unplugged for its maintenance
			o.after(5*time.Hour, func() { o.strike(3, true, 3*day) })
			o.order(4*day, onNode(history.Auto, "n01"))
		})
		a.wantAccepted(t)
		if on, off, later := a.radiusAt("n01", time.Hour+5*time.Second), a.radiusAt("n01", 2*time.Hour+9*time.Second), a.radiusAt("n01", 3*day); on != 8 || off != 0 || later != 0 {
			t.Errorf("%s: its sonar is at %v m, then %v m, and %v m while the others have fallen back", action, on, off, later)
		}
		want := map[history.Action]history.State{history.ForceOff: history.Asleep, history.Retire: history.Dead}[action]
		if row := a.roundAt(4*day - time.Hour).Nodes[1]; row.State != want || row.OfferedRadius != 0 {
			t.Errorf("%s: after a restart of the planner its row is %+v", action, row)
		}
		if row := a.roundAt(4*day + time.Second).Nodes[1]; row.OfferedRadius != 8 {
			t.Errorf("%s: back in service its row is %+v", action, row)
		}
		if len(a.events(history.EventKind(action))) != 1 || len(a.events(history.NodeLost))+len(a.events(history.NodeDied)) > 0 {
			t.Errorf("%s: the events are %v", action, a.events(history.NodeLost))
		}
	}
}

func TestMaintenanceDoesNotEndTheRun(t *testing.T) {
	a := garden(t, 3.5, 3*day, func(o *outages, _ []*board) {
		o.unjudged()
		o.order(time.Hour, onNode(history.ForceOff, "n00"))
		o.order(2*day, onNode(history.Auto, "n00"))
	})
	if r := a.roundAt(day); !r.Below(0.95) {
		t.Error("the node was not missed")
	}
	a.wantWatching(t, 2*day+time.Second)
}

func TestASwappedBatteryRevivesAModelledNode(t *testing.T) {
	a := garden(t, 3.5, 4*day, func(o *outages, boards []*board) {
		o.cfg.UntilStopped = true
		o.cfg.Run.Nodes[0].Charge, boards[0].node.Charge, boards[0].forgot = 5, 5, []time.Duration{2 * day}
		// The swap is declared while the board is down, and the planner restarts before it is back.
		o.reboots(boards[0], 50*time.Hour, time.Hour)
		swap := onNode(history.Recharged, "n00")
		swap.Charge = new(energy.MilliampHours(900))
		o.order(50*time.Hour+10*time.Minute, swap)
		o.after(50*time.Hour+20*time.Minute, func() { o.strike(3, true, time.Minute) })
	})
	a.wantAccepted(t)
	a.wantWatching(t, 51*time.Hour+5*time.Second)
	last := a.rounds[len(a.rounds)-1].Nodes[0]
	if want := 900 - energy.Paper().Draw(last.Radius).Over(21*time.Hour); a.roundAt(49 * time.Hour).Nodes[0].State != history.Dead || math.Abs(float64(last.Charge-want)) > 0.01 {
		t.Errorf("on day 3 it has %v mAh, want %v", last.Charge, want)
	}
}

func TestAPauseKeepsThePlanOrSwitchesOff(t *testing.T) {
	for _, action := range []history.Action{history.Pause, history.PauseOff} {
		a := garden(t, 6, 5*day, func(o *outages, _ []*board) {
			o.unjudged()
			o.order(time.Hour, history.Order{Action: action})
			o.after(day+time.Hour, func() { o.strike(3, true, time.Hour) })
			o.order(4*day+time.Hour, history.Order{Action: history.Unpause})
		})
		a.wantAccepted(t)
		for _, n := range a.cfg.Run.Nodes {
			want := a.radiusAt(n.ID, time.Minute)
			if action == history.PauseOff {
				want = 0
			}
			for at := 2 * time.Hour; at < 4*day; at += time.Hour {
				if got := a.radiusAt(n.ID, at); got != want {
					t.Fatalf("%s: %s is at %v m at %v, want %v m", action, n.ID, got, at, want)
				}
			}
		}
		a.wantWatching(t, 4*day+time.Hour+time.Second)
	}
}

func TestNewSettingsHoldThroughARestart(t *testing.T) {
	a := garden(t, 6, 3*day, func(o *outages, _ []*board) {
		o.unjudged()
		o.order(time.Hour, history.Order{Action: history.Set, Policy: "hold", Target: 0.5})
		o.after(time.Hour+time.Millisecond, func() { o.strike(3, true, time.Minute) }) // before its round is stored
		o.after(day+time.Hour, func() { o.strike(3, true, time.Minute) })
		o.order(2*day+time.Hour, history.Order{Action: history.Replan})
	})
	a.wantAccepted(t)
	for _, at := range []time.Duration{2 * time.Hour, 2*day + 2*time.Hour} {
		if r, covered := a.roundAt(at), a.coverageAt(at); r.Target != 0.5 || covered < 0.5 || covered > 0.7 {
			t.Errorf("at %v the target is %v, and the sonars cover %v", at, r.Target, covered)
		}
	}
	if r := a.roundAt(2*day + 2*time.Hour); r.Start.Round(time.Second) != 2*day+time.Hour || len(a.events(history.EventKind(history.Set))) != 1 {
		t.Errorf("the last round starts at %v, and the events are %v", r.Start, a.events(history.EventKind(history.Set)))
	}
}

func TestAnAddedNodeTakesPart(t *testing.T) {
	extra := node(9, geom.Disk{Centre: geom.Point{X: 7, Y: 4.5}, Radius: 9}, 2, 1840)
	a := garden(t, 3.5, day+time.Hour, func(o *outages, _ []*board) {
		o.unjudged()
		o.boards[extra.ID] = &board{Virtual: sonar.Virtual{Smallest: 2, Largest: 9}, world: o.chaos, node: extra}
		o.boot(o.boards[extra.ID])
		o.order(time.Hour, history.Order{Action: history.Add, Added: []field.Node{extra}})
		o.after(2*time.Hour, func() { o.strike(3, true, time.Minute) })
		o.order(3*time.Hour, onNode(history.ForceOn, extra.ID))
	})
	a.wantAccepted(t)
	if r := a.roundAt(day); len(a.roundAt(time.Minute).Nodes) != 6 || r.Census() != (history.Census{Awake: 1, Asleep: 6}) || a.radiusAt(extra.ID, day) != 9 {
		t.Errorf("on day 1 the field has %+v", r.Census())
	}
}

func TestAWrongOrderChangesNothing(t *testing.T) {
	far := node(9, geom.Disk{Centre: geom.Point{X: 1e7}, Radius: 3}, 2, 1)
	wrong := map[string]history.Order{
		`"n77" is not part of the run`:   {Action: history.ForceOff, Nodes: []field.NodeID{"n00", "n77"}},
		"at least one node":              {Action: history.Retire},
		"capacity of 1840 mAh, not 2000": {Action: history.Recharged, Nodes: []field.NodeID{"n00"}, Charge: new(energy.MilliampHours(2000))},
		"not NaN":                        {Action: history.Set, Target: math.NaN()},
		"write 0.8":                      {Action: history.Set, Target: 80},
		"would end the run":              {Action: history.Set, Target: 1},
		`"hodl" is not known`:            {Action: history.Set, Policy: "hodl", Target: 0.5},
		`not "never"`:                    {Action: history.Set, Until: "never"},
		"is not paused":                  {Action: history.Unpause},
		"part of the run already":        {Action: history.Add, Added: []field.Node{node(0, geom.Disk{Radius: 3}, 2, 1)}},
		"10000 km":                       {Action: history.Add, Added: []field.Node{far}},
		"radii must be in order":         {Action: history.Add, Added: []field.Node{node(9, geom.Disk{Radius: 1}, 2, 1)}},
		"not an order":                   {Action: "explode"},
	}
	var wants []string
	a := garden(t, 3.2, 2*time.Hour, func(o *outages, _ []*board) {
		for want, order := range wrong {
			wants = append(wants, want)
			o.order(time.Hour, order)
		}
	})
	for k, want := range wants {
		if err := a.answers[k]; !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error with %q", err, want)
		}
	}
	if len(a.rounds) != 1 || len(a.waiting) > 0 {
		t.Errorf("there are %d rounds, and %d stored orders", len(a.rounds), len(a.waiting))
	}
}

func TestAnOrderThatNoPlannerTookIsWithdrawn(t *testing.T) {
	var console Console
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := console.Give(ctx, history.Order{Action: history.Replan}); !errors.Is(err, context.Canceled) || len(console.take()) > 0 {
		t.Errorf("got %v, and the order may still be carried out", err)
	}
}
