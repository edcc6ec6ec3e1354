package planner

import (
	"math"
	"slices"
	"testing"
	"time"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/planner/policy"
	"saraband/test/geomtest"
	"saraband/wire"
)

// wholeLife is a dense field under a policy, with rounds of five days.
func wholeLife(t *testing.T, name string, target float64) *bench {
	b := scattered(t)
	b.cfg.Rounds, b.cfg.Run.Interval, b.cfg.Run.Policy, b.cfg.Run.CoverageTarget = 0, 5*energy.Day, name, target
	return b
}

func TestHoldMeetsItsTargetWheneverItCan(t *testing.T) {
	eachField(t, func(t *testing.T, b *bench, seed uint64) {
		ground, target := groundOf(b.cfg.Run), []float64{0.8, 0.3, 1, 0.95, 0.999}[seed%5]
		b.cfg.Rounds, b.cfg.Run.Interval, b.cfg.Run.Policy, b.cfg.Run.CoverageTarget = 4, 10*energy.Day, policy.Hold, target
		rounds, _ := b.run(t.Context())
		for _, r := range rounds {
			chosen, offered := sensorsOf(b.cfg.Run, r)
			got, most := ground.Covered(chosen), ground.Covered(offered)
			if want := min(target, most); got < want-1e-9 {
				t.Errorf("round %d covers %v, want %v", r.Number, got, want)
			}
		}
	})
}

func TestHoldOutlivesSARAAndDoesNotOvershoot(t *testing.T) {
	t.Parallel()
	sara, _ := wholeLife(t, policy.SARA, 0.8).run(t.Context())
	hold, _ := wholeLife(t, policy.Hold, 0.8).run(t.Context())
	var over float64
	for _, r := range hold[:len(hold)-1] {
		over += (r.Coverage - 0.8) / float64(len(hold)-1)
	}
	if len(hold) < 2*len(sara) || over > 0.01 {
		t.Errorf("hold lasts %d rounds to SARA's %d, and overshoots by %v", len(hold), len(sara), over)
	}
}

func TestHoldBoundsHowLongASpotIsUnwatched(t *testing.T) {
	t.Parallel()
	// overdue returns the most ground that was coverable, yet uncovered for as
	// many rounds on end.
	overdue := func(b *bench, window int) (most geom.SquareMetres) {
		b.cfg.Rounds = 12
		rounds, _ := b.run(t.Context())
		for n := window - 1; n < len(rounds); n++ {
			var watched []geom.Disk
			for _, r := range rounds[n-window+1 : n+1] {
				chosen, _ := disksOf(r)
				watched = append(watched, chosen...)
			}
			_, offered := disksOf(rounds[n])
			if most = max(most, geomtest.Lost(b.cfg.Run.Area, offered, watched)); rounds[n].Below(0.8) {
				t.Errorf("round %d covers only %v", n+1, rounds[n].Coverage)
			}
		}
		return most
	}
	if overdue(wholeLife(t, policy.Hold, 0.8), 4) < 1 {
		t.Fatal("without a bound the holes should stay put")
	}
	for bound, window := range map[time.Duration]int{17 * energy.Day: 4, 5 * energy.Day: 2, time.Hour: 1} {
		b := wholeLife(t, policy.Hold, 0.8)
		b.cfg.MaxUnwatched = bound
		if most := overdue(b, window); most > 1e-9*b.cfg.Run.Area.Size() {
			t.Errorf("%v m² went unwatched for longer than %v", most, bound)
		}
	}
}

func TestHoldPlansAgainWithoutAGrowerThatFails(t *testing.T) {
	b := wholeLife(t, policy.Hold, 0.9)
	b.cfg.Rounds = 1
	var victim string
	b.meddle = func(e wire.Envelope) bool {
		if _, apply := e.Message.(*wire.Apply); apply && victim == "" {
			victim = string(e.Node)
		}
		return string(e.Node) != victim
	}
	rounds, _ := b.run(t.Context())
	if r := rounds[0]; r.Census().Lost != 1 || r.Below(0.9) {
		t.Errorf("%+v, with coverage %v", r.Census(), r.Coverage)
	}
}

func TestReplanningAtEachDeathUsesBatteriesUp(t *testing.T) {
	b := scattered(t)
	b.cfg.Rounds, b.cfg.Run.Interval, b.cfg.Run.Policy, b.cfg.ReplanOnDeath = 0, 30*energy.Day, "all-on", true
	b.cfg.Run.CoverageTarget = 0.5
	rounds, _ := b.run(t.Context())
	deaths := 0
	for _, r := range rounds {
		for _, e := range r.Events {
			n := b.cfg.Run.Nodes[slices.IndexFunc(r.Nodes, func(n history.NodeRound) bool { return n.Node == e.Node })]
			want := float64(n.Charge) / float64(n.Model.Draw(n.MaxRadius))
			if deaths++; math.Abs(energy.Days(r.Start)-want) > energy.Days(2*minOfferSpan) {
				t.Errorf("%v on day %v, want day %v", e, energy.Days(r.Start), want)
			}
		}
	}
	if deaths < 10 {
		t.Errorf("only %d nodes died", deaths)
	}
}
