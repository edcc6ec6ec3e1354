package testbed

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"saraband/agent"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/planner/policy"
	"saraband/testbed/fleet"
	"saraband/testbed/internal/fault"
	"saraband/testbed/memnet"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

// In twoPosts each node alone covers its half, and draws 24 mAh a day.
const twoPosts = `
area: 20x2
energy: {b: 24}
defaults: {class: fixed, max_radius: 5.1}
nodes: [{id: a, x: 5, y: 1}, {id: b, x: 15, y: 1}]
`

const crowd = `
area: 14x14
rounds: 9
coverage_target: 0.1
ride_out: 9d
energy: {profile: paper, sleep: 0.1, per_message: 0.001}
nodes: {generate: {count: 20, charge: full}}
`

const steadyFaults = `
faults:
- {at: 0s, for: 1d, do: kill, nodes: n02}
- {at: 1d, do: kill, nodes: {awake: true, count: 2}}
- {at: 2d, for: 3d, do: cut, nodes: {within: {x: [0, 5], y: [0, 14]}}}
- {at: 2d, for: 4d, do: move, nodes: {share: 0.2}, by: {x: 1.5}}
- {at: 4d12h, do: revive}
- {at: 7d, do: cut, nodes: {awake: true, count: 1}}
`

func faulty(t *testing.T, text string) *runfile.Spec {
	t.Helper()
	spec, err := runfile.Parse("run.yaml", []byte(text), runfile.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

// story is a finished run with its rounds.
type story struct {
	*Result
	rounds []history.Round
}

func tell(t *testing.T, text string, station *mqttnet.Station) story {
	t.Helper()
	var s story
	var err error
	s.Result, err = Run(t.Context(), faulty(t, text), Options{Station: station, Out: t.TempDir(), Watch: func(r *history.Round) {
		kept := *r
		kept.Nodes, kept.Events = slices.Clone(r.Nodes), slices.Clone(r.Events)
		s.rounds = append(s.rounds, kept)
	}})
	if err != nil || s.End.Status != history.Finished {
		t.Fatalf("%+v, %v", s.Result, err)
	}
	return s
}

// events lists those of some kinds as ROUND:KIND:NODE.
func (s story) events(kinds ...history.EventKind) (all []string) {
	for _, r := range s.rounds {
		for _, e := range r.Events {
			if slices.Contains(kinds, e.Kind) {
				all = append(all, fmt.Sprintf("%d:%s:%s", r.Number, e.Kind, e.Node))
			}
		}
	}
	return all
}

func (s story) wantEvents(t *testing.T, want string, kinds ...history.EventKind) {
	t.Helper()
	if got := strings.Join(s.events(kinds...), " "); got != want {
		t.Errorf("events are %q, want %q", got, want)
	}
}

func TestAKillCountsItsPartOfAnInterval(t *testing.T) {
	t.Parallel()
	s := tell(t, twoPosts+"pace: 24h\nride_out: 5d\nrounds: 5\nfaults: [{at: 1d6h, for: 1d, do: kill, nodes: a}]", nil)
	s.wantEvents(t, "3:fault_began:a 3:node_lost:a 5:fault_ended:a 5:node_returned:a",
		history.FaultBegan, history.FaultEnded, history.NodeLost, history.NodeReturned)

	noticed := 30*time.Hour + 10*time.Second // after the pings of one step
	for i, start := range []time.Duration{0, energy.Day, noticed, 2 * energy.Day, 3 * energy.Day} {
		r := s.rounds[i]
		if (r.Start - start).Abs() > time.Millisecond {
			t.Errorf("round %d starts at %v, want %v", r.Number, r.Start, start)
		}
		for node, worked := range []time.Duration{min(start, noticed), start} {
			if got := float64(r.Nodes[node].Charge); math.Abs(got-(1840-worked.Hours())) > 1e-6 {
				t.Errorf("round %d: node %d has %v mAh after %v of work", r.Number, node, got, worked)
			}
		}
	}
	if life := s.Lifetimes[0]; !life.Ended || life.Span != s.rounds[2].Start {
		t.Errorf("lifetime: %+v", life)
	}
}

func TestACutOffNodeWorksOn(t *testing.T) {
	t.Parallel()
	s := tell(t, twoPosts+"pace: 24h\nride_out: 5d\nrounds: 3\nfaults: [{at: 6h, for: 1h, do: cut, nodes: a}]", nil)
	lost, back := s.rounds[1], s.rounds[2]
	if want := 6*time.Hour + 40*time.Second; (lost.Start-want).Abs() > time.Millisecond || lost.Nodes[0].State != history.Lost {
		t.Errorf("at %v: %+v", lost.Start, lost.Nodes[0])
	}
	if a := back.Nodes[0]; a.State != history.Awake || math.Abs(float64(a.Charge)-(1840-24)) > 1e-6 {
		t.Errorf("after the cut: %+v", a)
	}
}

func TestAMoveIsSeenAndUndone(t *testing.T) {
	t.Parallel()
	s := tell(t, twoPosts+"coverage_target: 0.1\nrounds: 3\nfaults: [{at: 1h, for: 1d, do: move, nodes: a, to: {x: 15, y: 1}}]", nil)
	s.wantEvents(t, "2:fault_began:a 2:node_moved:a 3:fault_ended:a 3:node_moved:a", history.FaultBegan, history.FaultEnded, history.NodeMoved)
	if r := s.rounds; r[1].Nodes[0].Position.X != 15 || r[1].Coverage > 0.51 || r[2].Coverage != r[0].Coverage {
		t.Errorf("%+v", r)
	}
}

func TestAFlappingNodeIsSetAside(t *testing.T) {
	t.Parallel()
	s := tell(t, twoPosts+`
coverage_target: 0.1
rounds: 9
faults:
- {at: 1d, for: 1d, do: kill, nodes: a}
- {at: 3d, for: 1d, do: kill, nodes: a}
- {at: 5d, for: 1d, do: kill, nodes: a}`, nil)
	s.wantEvents(t, "3:node_returned:a 5:node_returned:a 7:node_set_aside:a 9:node_returned:a", history.NodeSetAside, history.NodeReturned)
}

func TestSilencingEveryNodeDoesNotHangTheRun(t *testing.T) {
	t.Parallel()
	for _, do := range []string{"kill", "cut", "lose, messages: 1", "delay, latency: 1h"} {
		for _, pace := range []string{"0s", "24h"} {
			plan := fmt.Sprintf("%space: %s\nfaults: [{at: 2d, do: %s, nodes: [a, b]", twoPosts, pace, do)
			if s := tell(t, plan+"}]", nil); s.Rounds != 3 || s.rounds[2].Census().Lost != 2 || s.Lifetimes[0].Span != 2*energy.Day {
				t.Errorf("%s at pace %s: %+v", do, pace, s.Result)
			}
			if s := tell(t, plan+", for: 2d}]\nride_out: 3d\nrounds: 5", nil); s.Rounds != 5 || s.rounds[4].Census().Awake != 2 {
				t.Errorf("%s at pace %s, for a while: %+v", do, pace, s.rounds)
			}
		}
	}
}

func TestLossAndDelayCostStepsButNotThePlan(t *testing.T) {
	t.Parallel()
	calm := tell(t, crowd, nil).rounds[0]
	for _, f := range []string{"{do: lose, messages: 0.1}", "{do: delay, messages: 0.5, latency: 2s}"} {
		s := tell(t, crowd+"faults: ["+f+"]", nil)
		first := s.rounds[0] // later ones differ by the energy of the messages that never came
		if !slices.EqualFunc(first.Nodes, calm.Nodes, func(a, b history.NodeRound) bool { return a.Radius == b.Radius }) {
			t.Errorf("%s changed the radii", f)
		}
		if first.Steps != calm.Steps || first.StoodIn == 0 || calm.StoodIn != 0 || len(s.events(history.FaultBegan)) != 20 {
			t.Errorf("%s: the planner took %d of %d steps, against %d of %d; %v", f, first.StoodIn, first.Steps, calm.StoodIn, calm.Steps, s.events(history.FaultBegan))
		}
	}
}

func TestTheSeedChoosesTheNodes(t *testing.T) {
	t.Parallel()
	seen := map[string]bool{}
	for seed := range 4 {
		s := tell(t, fmt.Sprintf("%sseed: %d\nfaults: [{at: 1d, do: kill, nodes: {awake: true, share: 0.5}}]", crowd, seed), nil)
		struck := s.events(history.FaultBegan)
		if seen[fmt.Sprint(struck)] = true; len(struck) != (s.rounds[0].Census().Awake+1)/2 {
			t.Errorf("struck %v of %+v", struck, s.rounds[0].Census())
		}
		for i, was := range s.rounds[0].Nodes {
			hit := slices.Contains(struck, "2:fault_began:"+string(was.Node))
			if hit && was.State != history.Awake || hit != (s.rounds[1].Nodes[i].State == history.Lost) {
				t.Errorf("%s was %s, and is %s; struck: %v", was.Node, was.State, s.rounds[1].Nodes[i].State, hit)
			}
		}
	}
	if len(seen) != 4 {
		t.Errorf("choices: %v", seen)
	}
}

// suspendAfter runs some rounds, and returns the run's folder.
func suspendAfter(t *testing.T, rounds int, text string, station *mqttnet.Station) string {
	t.Helper()
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	r, err := Run(ctx, faulty(t, text), Options{Station: station, Out: t.TempDir(), Watch: func(r *history.Round) {
		if r.Number == rounds {
			cancel(ErrSuspended)
		}
	}})
	if err != nil || r.Rounds != rounds {
		t.Fatalf("%+v, %v", r, err)
	}
	return r.Dir
}

// wantSame compares a folder with that of an unbroken run.
func (s story) wantSame(t *testing.T, dir, what string) {
	t.Helper()
	// The event of the resume itself shifts the numbers of those after it.
	incidental := regexp.MustCompile(`(?m)^.*,run_resumed,.*\n|,\d+,`)
	events := func(dir string) string { return incidental.ReplaceAllString(fileOf(t, dir, "events.csv"), "") }
	if got, want := events(dir), events(s.Dir); got != want {
		t.Errorf("%s: events are\n%s\nwant\n%s", what, got, want)
	}
	if fileOf(t, dir, "node_rounds.csv") != fileOf(t, s.Dir, "node_rounds.csv") {
		t.Errorf("%s: the rows differ", what)
	}
}

func TestFaultsGiveOneResultWhereverTheRunIsResumed(t *testing.T) {
	t.Parallel()
	for _, pace := range []string{"0s", "24h"} {
		text := crowd + "pace: " + pace + steadyFaults + `- {at: 1d7h, for: 1d, do: kill, nodes: {awake: true, count: 1}}
- {at: 1d, do: lose, messages: 0.6}
- {at: 1d, do: delay, messages: 0.3, latency: 12s}`
		whole := tell(t, text, nil)
		if len(whole.events(history.NodeLate)) == 0 {
			t.Error("the faults are too mild to leave anything in flight")
		}
		for cut := 1; cut <= whole.Rounds; cut++ {
			dir := suspendAfter(t, cut, text, nil)
			r, err := Resume(t.Context(), dir, Options{})
			if err != nil || r.Rounds != whole.Rounds || !slices.Equal(r.Lifetimes, whole.Lifetimes) {
				t.Fatalf("%+v, %v", r, err)
			}
			whole.wantSame(t, dir, fmt.Sprintf("pace %s, resumed after round %d", pace, cut))
		}
		var last time.Duration
		if Simulate(t.Context(), faulty(t, text), func(r *history.Round) { last = r.Start }); last != whole.rounds[whole.Rounds-1].Start {
			t.Errorf("Simulate's last round starts at %v", last)
		}
	}
}

const hasty = "timeouts: {resend: 100ms, step: 1500ms}"

func TestFaultsGiveOneResultOverMQTTAndInMemory(t *testing.T) {
	t.Parallel()
	text := crowd + hasty + steadyFaults
	tell(t, text, nil).wantSame(t, tell(t, text, stationAt(t, "")).Dir, "over MQTT")
}

func TestFaultsAreInForceAgainAfterAResumeOverMQTT(t *testing.T) {
	t.Parallel()
	text := crowd + hasty + `
faults:
- {at: 1d, for: 4d, do: kill, nodes: {awake: true, count: 2}}
- {at: 2d, do: move, nodes: {share: 0.2}, by: {x: 1.5}}`
	dir := suspendAfter(t, 3, text, nil)
	if _, err := Resume(t.Context(), dir, Options{Station: stationAt(t, "")}); err != nil {
		t.Fatal(err)
	}
	tell(t, text, nil).wantSame(t, dir, "resumed over MQTT")
}

func TestAPacedRunOverMQTTReplansAndCanBeResumedInMemory(t *testing.T) {
	t.Parallel()
	// Its rounds start when the wall clock has it, which no simulation retraces.
	text := twoPosts + "pace: 1m\nrounds: 3\ncoverage_target: 0.1\nfaults: [{at: 5m, do: kill, nodes: a}]\n" + hasty
	dir := suspendAfter(t, 2, text, stationAt(t, ""))
	var last history.Round
	r, err := Resume(t.Context(), dir, Options{Watch: func(r *history.Round) { last = *r }})
	if err != nil || r.Rounds != 3 || last.Start != energy.Day || last.Census().Lost != 1 {
		t.Errorf("%+v, %v, %+v", r, err, last)
	}
	if events := fileOf(t, dir, "events.csv"); strings.Count(events, "fault_began") != 1 || !strings.Contains(events, "fell silent") {
		t.Error(events)
	}
}

func TestSonarsAreOffAfterAKillAndAtTheEnd(t *testing.T) {
	t.Parallel()
	spec := faulty(t, twoPosts+"ride_out: 5d\nrounds: 2\nfaults: [{at: 1d, do: kill, nodes: a}, {at: 1d, do: cut, nodes: b}]")
	agents := map[field.NodeID]*agent.Agent{"a": fleet.Agent(&spec.Nodes[0]), "b": fleet.Agent(&spec.Nodes[1])}
	net := memnet.New(slices.Collect(maps.Values(agents)), 1)
	on := func(id field.NodeID) bool {
		return agents[id].Status().Reading.Radius > 0
	}
	var seen []bool
	fault.Run(t.Context(), spec, plannerConfig(spec, describe(spec, NewRunID())), net, func(*history.Round) error {
		seen = append(seen, on("a"), on("b"))
		return nil
	})
	if seen = append(seen, on("a"), on("b")); !slices.Equal(seen, []bool{true, true, false, true, false, false}) {
		t.Errorf("sonars on: %v", seen)
	}
}

func TestAnyPlanRunsToItsEndUnderEveryPolicy(t *testing.T) {
	t.Parallel()
	names := policy.Names()
	actions := []string{"kill", "cut", "move, by: {x: 2}", "lose, messages: 0.7", "delay, messages: 0.6, latency: 11s", "delay, latency: 1h"}
	for seed := range 60 {
		r := rand.New(rand.NewPCG(uint64(seed), 0))
		text := fmt.Sprintf("%sseed: %d\npolicy: %s\npace: %s\nfaults:\n- {at: 3d, do: revive, nodes: {share: 0.5}}\n",
			crowd, seed, names[seed%len(names)], []string{"0s", "5s", "24h"}[r.IntN(3)])
		for range 6 {
			text += fmt.Sprintf("- {at: %dh, for: %dh, do: %s, nodes: {count: %d}}\n",
				r.IntN(120), 1+r.IntN(72), actions[r.IntN(len(actions))], 1+r.IntN(20))
		}
		var last time.Duration
		end := Simulate(t.Context(), faulty(t, text), func(round *history.Round) {
			if round.Start < last || round.Coverage > round.MaxCoverage+history.Tolerance {
				t.Errorf("seed %d: %+v", seed, round)
			}
			last = round.Start
		})
		if end.Status != history.Finished {
			t.Errorf("seed %d: %+v", seed, end)
		}
	}
}
