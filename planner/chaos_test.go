package planner

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"saraband/agent/sonar"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/field/sara"
	"saraband/test/geomtest"
	"saraband/wire"
)

var (
	chaosSeeds  = flag.Uint64("chaos-seeds", 300, "how many seeds the fault simulation runs")
	outageSeeds = flag.Uint64("outage-seeds", 60, "how many seeds it runs in real time, with long outages")
)

// judge holds a run in chaos to the protocol's promises, by the plain check.
type judge struct {
	world *chaos
	geomtest.Ground
	failures []string

	began   map[attempt]time.Duration
	ghosts  []ghost
	said    map[utterance]sara.State // by an agent
	relayed map[utterance]sara.State // by the planner, which may have stood in
	peers   map[field.NodeID][]sara.Peer
	latest  attempt
	ordered func(*board) bool // if set, whether an operator's order lets the board uncover ground
}

// attempt is a round under one planner.
type attempt struct {
	epoch int64
	round int
}

// ghost is a footprint that a plan may have counted on, and that went out because
// its node crashed or ran low.
type ghost struct {
	geom.Sensor
	at time.Duration
}

type utterance struct {
	attempt
	step int
	from geom.Point
}

func (j *judge) failf(format string, args ...any) {
	j.failures = append(j.failures, fmt.Sprintf("at %v: ", j.world.now)+fmt.Sprintf(format, args...))
}

func (b *board) sensor(radius geom.Metres) geom.Sensor {
	s := b.node.Sensor()
	s.Radius = radius
	return s
}

func (j *judge) excuse(b *board) {
	j.ghosts = append(j.ghosts, ghost{b.sensor(b.radius), j.world.now})
}

// sensing returns the disks in force, and those that went out since a round began.
func (j *judge) sensing(since attempt, except *board) (disks []geom.Sensor) {
	for _, b := range j.world.boards {
		if b != except {
			disks = append(disks, b.sensor(b.radius))
		}
	}
	for _, g := range j.ghosts {
		if g.at >= j.began[since] {
			disks = append(disks, g.Sensor)
		}
	}
	return disks
}

// changing is the promise for every instant: no sonar uncovers a spot.
func (j *judge) changing(b *board, to geom.Metres) {
	_, end := b.obeying.(*wire.End)
	end = end || j.ordered != nil && j.ordered(b)
	if to < b.radius && (end || b.offered < b.radius) {
		j.excuse(b) // an Apply that is still on its way may count on it
	}
	if end || to >= b.radius {
		return
	}
	from := b.sensor(min(b.radius, b.offered))
	if to >= from.Radius {
		return
	}
	if b.obeying == nil && j.world.outages != nil && j.world.outages.cfg.FallbackOff {
		j.excuse(b)
		return
	}
	if b.obeying == nil {
		j.failf("%s shrank from %v m to %v m unbidden", b.node.ID, b.radius, to)
		return
	}
	head := b.obeying.Head()
	after := append(j.sensing(attempt{head.Epoch, head.Round}, b), b.sensor(to))
	if lost := j.Lost([]geom.Sensor{from}, after); lost > 1e-9*j.Area.Size() {
		j.failf("%s uncovered %v m² in round %d", b.node.ID, lost, head.Round)
	}
}

func (j *judge) answered(b *board, m wire.Message) {
	if s, ok := m.(*wire.State); ok && !s.Final {
		j.utter(j.said, utterance{attempt{s.Epoch, s.Round}, s.Step, b.surveyedAt}, s.State)
	}
}

// utter checks that the planner relays for a step just what the agent makes of that step,
// however early or late. A relayed radius is less the position error, so it is left out.
func (j *judge) utter(record map[utterance]sara.State, u utterance, s sara.State) {
	if _, again := record[u]; again || j.crowded(u.from) {
		return
	}
	s.Radius = 0
	record[u] = s
	said, wasSaid := j.said[u]
	if relayed, wasRelayed := j.relayed[u]; wasSaid && wasRelayed && said != relayed {
		j.failf("in round %d the node at %v said %+v in step %d, but its peers heard %+v", u.round, u.from, said, u.step, relayed)
	}
}

// crowded reports whether a point does not tell which node is meant.
func (j *judge) crowded(at geom.Point) bool {
	there := 0
	for _, b := range j.world.boards {
		if b.surveyedAt == at || b.node.Position == at {
			there++
		}
	}
	return there > 1
}

func (j *judge) commanded(b *board, m wire.Message) {
	round := attempt{m.Head().Epoch, m.Head().Round}
	if s, ok := m.(*wire.Survey); ok && !s.Report && round != j.latest {
		j.began[round], j.latest = j.world.now, round
	}
	switch m := m.(type) {
	case *wire.Begin:
		j.peers[b.node.ID] = m.Peers
	case *wire.Exchange:
		for _, h := range m.Heard {
			if offset := j.peers[b.node.ID][h.Peer].Offset; !h.Final {
				j.utter(j.relayed, utterance{round, m.Step - 1, geom.Point{X: b.surveyedAt.X + offset.X, Y: b.surveyedAt.Y + offset.Y}}, h.State)
			}
		}
	}
}

// completed is the promise for every round: maximum coverage of the nodes that
// took part, on record and in the field, from the agents' own arithmetic.
func (j *judge) completed(r *history.Round) {
	if j.ordered != nil && j.ordered(nil) {
		return
	}
	var run history.Run
	for _, b := range j.world.boards {
		run.Nodes = append(run.Nodes, b.node)
	}
	chosen, offered := sensorsOf(run, *r)
	for what, disks := range map[string][]geom.Sensor{"history": chosen, "field": j.sensing(j.latest, nil)} {
		if lost := j.Lost(offered, disks); lost > 1e-9*j.Area.Size() {
			j.failf("after round %d the %s lacks %v m²", r.Number, what, lost)
		}
	}
	for _, e := range r.Events {
		if e.Kind == history.PlanMended && strings.Contains(e.Detail, "agents' radii") {
			j.failf("round %d: %s", r.Number, e.Detail)
		}
	}
}

// newChaos draws a field, whose agents have yet to boot.
func newChaos(seed uint64) (*chaos, Config) {
	rng := rand.New(rand.NewPCG(seed, 5))
	c := &chaos{
		rng: rng, boards: map[field.NodeID]*board{}, straggleBy: 2 * time.Minute,
		loss: min(0.4*rng.Float64(), 0.3), repeat: 0.3 * rng.Float64(), straggle: 0.1 * rng.Float64(),
		mute: 0.006 * rng.Float64(), crash: 0.006 * rng.Float64(), plannerCrash: 0.002 * rng.Float64(),
	}
	area := geom.Rectangle(12, 12)
	c.judge = &judge{
		world: c, Ground: geomtest.Ground{Area: area},
		began: map[attempt]time.Duration{}, said: map[utterance]sara.State{}, relayed: map[utterance]sara.State{}, peers: map[field.NodeID][]sara.Peer{},
	}
	cfg := Config{
		Run:  history.Run{ID: "chaos", Policy: "sara", Seed: int64(seed), CoverageTarget: 1e-6, Interval: energy.Day, Area: area},
		SARA: sara.Defaults(), Rounds: 6, Pace: time.Minute, Grace: 2 * time.Minute,
		Resend: 500 * time.Millisecond, StepTimeout: time.Duration(1+rng.IntN(5)) * time.Second, Watch: 20 * time.Second,
	}
	// Positions on a grid of sixteenths come back exactly from their offsets.
	for i, spot := range rng.Perm(192 * 8)[:6+rng.IntN(7)] {
		at := geom.Point{X: geom.Metres(spot%192) / 16, Y: 1.5*geom.Metres(spot/192) + 0.5}
		largest := []geom.Metres{4, 6, 6}[rng.IntN(3)]
		n := node(i, geom.Disk{Centre: at, Radius: largest}, []geom.Metres{2, 2, largest}[rng.IntN(3)], energy.MilliampHours(300*rng.Float64()))
		cfg.Run.Nodes = append(cfg.Run.Nodes, n)
		c.boards[n.ID] = &board{Virtual: sonar.Virtual{Smallest: n.MinRadius, Largest: n.MaxRadius}, world: c, node: n}
	}
	for i := 0; seed%3 == 0 && i < len(cfg.Run.Nodes); i++ {
		n := &cfg.Run.Nodes[i]
		n.Model = someModels[rng.IntN(len(someModels))]
		c.boards[n.ID].node = *n
	}
	if seed%4 == 3 {
		c.furnish(&cfg.Run)
	}
	return c, cfg
}

// furnish gives the field walls, beams and position errors. The walls keep to the nodes' grid
// and begin at nodes, so that many stand on a wall or in a corner, and none nearly does.
func (c *chaos) furnish(run *history.Run) {
	for range c.rng.IntN(4) {
		at, along := run.Nodes[c.rng.IntN(len(run.Nodes))].Position, []geom.Point{{X: 1}, {Y: 1}, {X: 1, Y: 1}}[c.rng.IntN(3)]
		end := func(steps int) geom.Point {
			return geom.Point{X: at.X + geom.Metres(steps)*along.X, Y: at.Y + geom.Metres(steps)*along.Y}
		}
		run.Walls = append(run.Walls, geom.Wall{From: end(c.rng.IntN(7) - 5), To: end(2 + c.rng.IntN(5))})
	}
	c.judge.Walls = run.Walls
	for i := range run.Nodes {
		n := &run.Nodes[i]
		kind := [][2]int{{1, 360}, {1, 360}, {1, 359}, {1, 1}, {1, 90}, {2, 180}, {3, 55}}[c.rng.IntN(7)]
		n.Beams = geom.EvenBeams(geom.Degrees(7+10*c.rng.IntN(35)), kind[0], geom.Degrees(kind[1]))
		n.PositionError = []geom.Metres{0, 0, 0.5, 2.5}[c.rng.IntN(4)]
		c.boards[n.ID].node, c.boards[n.ID].disksOnly = *n, c.chance(0.25)
	}
}

// runChaos runs one seed, and returns the broken promises and the rounds.
func runChaos(seed uint64, forge func(wire.Envelope, wire.Message) wire.Message) ([]string, []history.Round) {
	c, cfg := newChaos(seed)
	c.forge = forge
	return c.run(cfg)
}

func (c *chaos) run(cfg Config) ([]string, []history.Round) {
	for _, n := range cfg.Run.Nodes {
		c.boot(c.boards[n.ID])
	}

	// Rounds are ended from here, since a limit would also switch agents off.
	var rounds []history.Round
	most := cfg.Rounds
	cfg.Rounds = 0
	for end := (history.End{}); end.Status == "" && len(rounds) < most && c.now < 3*time.Hour; {
		ctx, cancel := context.WithCancelCause(context.Background())
		c.suspend = func() { cancel(ErrSuspended) }
		c.after(3*time.Hour-c.now, c.suspend) // in case every agent stays down
		cfg.Epoch++
		c.startProxies()
		end = Run(ctx, cfg, c, func(r *history.Round) error {
			c.judge.completed(r)
			if rounds = append(rounds, keep(r)); len(rounds) == most {
				c.suspend()
			}
			return nil
		})
		cancel(nil)
		cfg.Past, cfg.Downtime = past(rounds), c.upTo(4*time.Minute)
		c.runUntil(c.now+cfg.Downtime, func() bool { return false })
		c.inbox = nil
	}
	return c.judge.failures, rounds
}

func TestNoSpotIsUncoveredInChaos(t *testing.T) {
	t.Parallel()
	seen := map[history.EventKind]int{}
	for seed := range *chaosSeeds {
		failures, rounds := runChaos(seed, nil)
		if len(failures) > 0 {
			t.Errorf("seed %d:\n%s", seed, strings.Join(failures, "\n"))
		}
		for _, r := range rounds {
			seen["round"]++
			seen["step"] += r.Steps
			seen["stand-in"] += r.StoodIn
			for _, e := range r.Events {
				seen[e.Kind]++
			}
		}
	}
	t.Log(seen)
	for _, kind := range []history.EventKind{
		history.NodeDied, history.NodeLost, history.NodeLate, history.NodeFaltered, history.NodeReturned, history.PlanMended, "stand-in",
	} {
		if seen[kind] == 0 {
			t.Errorf("the chaos never led to %s", kind)
		}
	}
}

func TestChaosRepeatsForASeed(t *testing.T) {
	_, first := runChaos(7, nil)
	_, second := runChaos(7, nil)
	if !slices.EqualFunc(first, second, func(a, b history.Round) bool { return slices.Equal(a.Nodes, b.Nodes) && a.Messages == b.Messages }) {
		t.Error("two runs of one seed differ")
	}
}

// Forged answers make the planner break its rules without a change to its code.
func TestChaosNoticesABrokenRule(t *testing.T) {
	t.Parallel()
	for want, forge := range map[string]func(wire.Envelope, wire.Message) wire.Message{
		// Shrinkers do not wait for growers.
		"uncovered": func(e wire.Envelope, _ wire.Message) wire.Message {
			if apply, ok := e.Message.(*wire.Apply); ok {
				return &wire.Confirm{Radius: apply.Radius}
			}
			return nil
		},
		// A neighbour's last radius stands in for an assessment that was not heard.
		"agents' radii left": func(e wire.Envelope, last wire.Message) wire.Message {
			if state, ok := last.(*wire.State); ok && e.Message.Head().Step == state.Step+1 && state.Step%2 == 0 {
				return &wire.State{State: sara.State{Radius: state.Radius, Score: state.Score}}
			}
			return nil
		},
	} {
		caught := false
		for seed := uint64(0); seed < 1000 && !caught; seed++ {
			failures, _ := runChaos(seed, forge)
			caught = slices.ContainsFunc(failures, func(f string) bool { return strings.Contains(f, want) })
		}
		if !caught {
			t.Errorf("no seed failed with %q", want)
		}
	}
}
