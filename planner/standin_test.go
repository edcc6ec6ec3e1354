package planner

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/wire"
)

func sum(rounds []history.Round) (steps, stoodIn int) {
	for _, r := range rounds {
		steps, stoodIn = steps+r.Steps, stoodIn+r.StoodIn
	}
	return steps, stoodIn
}

// trimming is a field whose nodes wait at a floor before they trim their radii.
func trimming(t *testing.T) *bench {
	b := scattered(t)
	for i := range b.cfg.Run.Nodes {
		b.cfg.Run.Nodes[i].Model = energy.Model{A: 0.2, B: 4, C: 3}
	}
	return newBench(t, b.cfg.Run.Area, b.cfg.Run.Nodes)
}

func TestLostMessagesChangeNoRadius(t *testing.T) {
	fields := map[string]func(*testing.T) *bench{
		"disks": scattered, "trimming": trimming,
		"beams and walls": func(t *testing.T) *bench { return furnished(t, "doubtful beams in rooms") },
	}
	for name, field := range fields {
		want, _ := field(t).run(t.Context())
		steps, stoodIn := sum(want)
		if steps == 0 || stoodIn != 0 {
			t.Fatalf("%s: without loss the planner took %d of %d steps", name, stoodIn, steps)
		}
		const seeds = 10
		taken, trimmed := map[bool]int{}, false // by whether the agents catch up
		for seed := range uint64(2 * seeds) {
			b, rng, catchesUp := field(t), rand.New(rand.NewPCG(seed, 1)), seed < seeds
			b.cfg.StepTimeout = time.Minute
			b.meddle = func(e wire.Envelope) bool {
				switch m := e.Message.(type) {
				case *wire.Telemetry:
					m.CatchesUp = catchesUp
				case *wire.Exchange:
					trimmed = trimmed || m.Own != nil && m.Own.Trimming
				}
				return rng.Float64() > 0.15
			}
			got, _ := b.run(t.Context())
			if !slices.Equal(radiiOf(got), radiiOf(want)) {
				t.Errorf("%s, seed %d: the radii are\n%v, want\n%v", name, seed, radiiOf(got), radiiOf(want))
			}
			_, stoodIn := sum(got)
			taken[catchesUp] += stoodIn
		}
		// A command or its answer is lost in 28% of the steps, and a lost begin costs four.
		if share := float64(taken[true]) / seeds / float64(steps); share < 0.25 || share > 0.4 || taken[false] < taken[true]*5/4 {
			t.Errorf("%s: of %d steps the planner took %d, and %d from agents that cannot catch up", name, seeds*steps, taken[true], taken[false])
		}
		if name == "trimming" && !trimmed {
			t.Error("no agent caught up while trimming")
		}
	}
}

// slowLink carries messages through real agents, with a latency for each round trip.
type slowLink struct {
	*bench
	latency func(wire.Envelope) time.Duration // negative loses the command
	flying  []flight
}

type flight struct {
	due time.Duration
	wire.Envelope
}

func (l *slowLink) Send(commands []wire.Envelope) {
	for _, e := range commands {
		if latency := l.latency(e); latency >= 0 {
			if e.Message = l.agents[e.Node].Handle(l.now, wire.Clone(e.Message)); e.Message != nil {
				e.Message = wire.Clone(e.Message)
				l.flying = append(l.flying, flight{l.now + latency, e})
			}
		}
	}
	slices.SortStableFunc(l.flying, func(a, b flight) int { return int(a.due - b.due) })
}

func (l *slowLink) Receive(_ context.Context, until time.Duration) []wire.Envelope {
	if len(l.flying) == 0 || l.flying[0].due > until {
		l.now = max(l.now, until)
		return nil
	}
	next := l.flying[0]
	l.now, l.flying = max(l.now, next.due), l.flying[1:]
	return []wire.Envelope{next.Envelope}
}

// over runs the scattered field over a link, with the default timeouts.
func over(t *testing.T, latency func(wire.Envelope) time.Duration) (rounds []history.Round, took time.Duration) {
	b := scattered(t)
	b.cfg.Resend = 500 * time.Millisecond
	Run(t.Context(), b.cfg, &slowLink{bench: b, latency: latency}, func(r *history.Round) error {
		rounds, took = append(rounds, keep(r)), took+r.PlanTime
		return nil
	})
	return rounds, took
}

func TestOnAGoodLinkAgentsTakeEveryStep(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, link := range []struct{ least, jitter time.Duration }{
		{time.Millisecond, 300 * time.Millisecond}, {200 * time.Millisecond, time.Millisecond}, {2 * time.Second, 300 * time.Millisecond},
	} {
		rounds, _ := over(t, func(wire.Envelope) time.Duration { return link.least + time.Duration(rng.Int64N(int64(link.jitter))) })
		if steps, stoodIn := sum(rounds); steps == 0 || stoodIn != 0 {
			t.Errorf("%+v: the planner took %d of %d steps", link, stoodIn, steps)
		}
	}
}

func TestOneLossDoesNotCutOffTheAnswersOfABusyMachine(t *testing.T) {
	var step wire.Header
	queued, lost := 0, map[int]bool{} // by round
	rounds, _ := over(t, func(e wire.Envelope) time.Duration {
		h := e.Message.Head()
		if h.Compare(&step) != 0 {
			step, queued = *h, 0
		}
		if h.Step == 2 && !lost[h.Round] {
			lost[h.Round] = true
			return -1
		}
		queued++
		return time.Duration(queued) * 20 * time.Millisecond // each waits for those before it
	})
	if _, stoodIn := sum(rounds); stoodIn != len(rounds) {
		t.Errorf("the planner took %d steps for %d lost messages", stoodIn, len(rounds))
	}
}

// The times are those of a simulated clock.
func TestLossAtMostDoublesARound(t *testing.T) {
	const roundTrip = 200 * time.Millisecond
	_, clean := over(t, func(wire.Envelope) time.Duration { return roundTrip })
	for name, unlucky := range map[string]time.Duration{"lost": -1, "repeated by TCP": 4 * roundTrip} {
		rng := rand.New(rand.NewPCG(1, 1))
		rounds, lossy := over(t, func(wire.Envelope) time.Duration {
			if rng.Float64() < 0.1 {
				return unlucky
			}
			return roundTrip
		})
		if steps, stoodIn := sum(rounds); lossy > 2*clean || stoodIn == 0 || stoodIn > steps/5 {
			t.Errorf("%s: %v against %v, and the planner took %d of %d steps", name, lossy, clean, stoodIn, steps)
		}
	}
}

func TestAnAgentThatAnswersNoExchangeIsReportedAndWaitedForOnce(t *testing.T) {
	want, _ := scattered(t).run(t.Context())
	busiest := slices.MaxFunc(want[0].Nodes, func(a, b history.NodeRound) int { return a.Messages - b.Messages }).Node
	b := scattered(t)
	b.cfg.Rounds = 4
	b.meddle = func(e wire.Envelope) bool {
		_, state := e.Message.(*wire.State)
		return !state || e.Node != busiest || e.Message.Head().Round > 2
	}
	forbidHoles(b)
	got, _ := b.run(t.Context())
	if !slices.Equal(radiiOf(got[:3]), radiiOf(want)) {
		t.Errorf("the radii are\n%v, want\n%v", radiiOf(got[:3]), radiiOf(want))
	}
	if r := got[0]; len(r.Events) != 1 || r.Events[0].Kind != history.NodeLate || r.Events[0].Node != busiest || r.PlanTime >= b.cfg.StepTimeout {
		t.Errorf("the first round took %v, with %v", r.PlanTime, r.Events)
	}
	if r := got[1]; r.StoodIn == 0 || r.PlanTime > 0 || len(r.Events) > 0 {
		t.Errorf("the second round took %v, with %v and %d steps stood in", r.PlanTime, r.Events, r.StoodIn)
	}
	if r := got[3]; r.StoodIn != 0 {
		t.Errorf("the agent answers again, but the planner took %d steps", r.StoodIn)
	}
}
