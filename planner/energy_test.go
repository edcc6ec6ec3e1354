package planner

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/wire"
)

// someModels all draw about 27.6 mAh a day at 6 m. Range costs ever more in them.
var someModels = []energy.Model{
	{B: 27.6}, {A: 0.005, B: 26.5, C: 3}, {A: 0.05, B: 16.8, C: 3}, {A: 2.3, B: 13.8, C: 1},
	{A: 0.7, B: 2.4, C: 2}, {A: 0.1, B: 6, C: 3}, {A: 0.115, B: 2.7, C: 3}, {A: 0.02, B: 1.7, C: 4},
}

// dense returns 40 nodes on 14 m x 14 m, which dress may change.
func dense(t *testing.T, seed uint64, dress func(int, *field.Node)) *bench {
	rng := rand.New(rand.NewPCG(seed, 16))
	var nodes []field.Node
	for i := range 40 {
		at := geom.Point{X: geom.Metres(14 * rng.Float64()), Y: geom.Metres(14 * rng.Float64())}
		nodes = append(nodes, node(i, geom.Disk{Centre: at, Radius: 6}, 2, energy.MilliampHours(900+900*rng.Float64())))
		dress(i, &nodes[i])
	}
	b := newBench(t, geom.Rectangle(14, 14), nodes)
	b.cfg.Rounds, b.cfg.Run.Seed, b.cfg.Run.CoverageTarget = 0, int64(seed), 0.95
	return b
}

func TestAdjustableNodesLastAtLeastAsLongAsFixedOnes(t *testing.T) {
	for k := range len(someModels) + 1 {
		t.Run(fmt.Sprint(k), func(t *testing.T) {
			t.Parallel()
			life := func(fixed bool) (rounds int) {
				for seed := range uint64(2) {
					b := dense(t, seed, func(i int, n *field.Node) {
						if n.Model = someModels[i%len(someModels)]; k < len(someModels) {
							n.Model = someModels[k]
						}
						if fixed {
							n.MinRadius = n.MaxRadius
						}
					})
					b.cfg.Run.Interval, b.direct = 8*energy.Day, true
					all, _ := b.run(t.Context())
					checkAgentsAloneKeptCoverage(t, b.cfg.Run, all[len(all)/2])
					rounds += len(all)
				}
				return rounds
			}
			if adjustable, fixed := life(false), life(true); adjustable < fixed || k >= 2 && adjustable == fixed {
				t.Errorf("adjustable nodes last %d rounds, and fixed ones %d", adjustable, fixed)
			}
		})
	}
}

// board2W is a Zero 2 W behind a power switch, with some sonars.
var board2W = energy.Model{B: 3312, Sleep: 2880, Off: 72, Boot: 0.53, Lead: 120, PerMessage: 0.001}

// seasons is a year of 60 days, whose winter is in the middle and has a fifth of the summer's sun.
func seasons(seed uint64) energy.Harvest {
	rng := rand.New(rand.NewPCG(seed, 17))
	sun := energy.Harvest{Start: -10 * time.Minute, Step: time.Hour, Repeats: true}
	for hour := range 60 * 24 {
		height := max(-math.Cos(2*math.Pi*float64(hour)/24), 0) * (0.6 + 0.4*math.Cos(2*math.Pi*float64(hour)/(60*24)))
		sun.Rates = append(sun.Rates, energy.Draw(3000*height*(0.5+rng.Float64())))
	}
	return sun
}

func sunny(t *testing.T, seed uint64, name string, panel energy.Watts) *bench {
	b := dense(t, seed, func(_ int, n *field.Node) { n.Model, n.Charge, n.Capacity, n.Panel = board2W, 3*n.Charge, 6000, panel })
	b.cfg.Sun, b.cfg.Run.Policy, b.cfg.UntilStopped, b.cfg.Rounds, b.direct = seasons(seed), name, true, 60, true
	return b
}

// The books are checked against a count by the minute of what each row says its node did.
func TestEveryNodesBooksBalance(t *testing.T) {
	t.Parallel()
	revived, spilled, skipped := 0, 0, 0
	for seed := range uint64(6) {
		b := sunny(t, seed, []string{"sara", "hold", "all-on"}[seed%3], []energy.Watts{0.3, 2}[seed%2])
		b.cfg.Run.Interval, b.cfg.MaxSkips, b.cfg.Rounds = []time.Duration{day, 6 * time.Hour}[seed/3], int(seed), 30
		rounds, _ := b.run(t.Context())
		for i, n := range b.cfg.Run.Nodes {
			for k, r := range rounds {
				row := r.Nodes[i]
				if left := n.Charge + row.Books.Harvested - row.Books.Spent - row.Books.Spilled; math.Abs(float64(left-row.Charge)) > 1e-6 {
					t.Fatalf("seed %d: %s has %v mAh in round %d, and its books leave %v", seed, n.ID, row.Charge, r.Number, left)
				}
				if k+1 == len(rounds) {
					break
				}
				next := rounds[k+1].Nodes[i]
				charge, harvested, flat := byTheMinute(b.cfg, n, row, r.Start)
				if flat && row.Radius > 0 {
					t.Fatalf("seed %d: %s ran flat in round %d, which it had offered to last", seed, n.ID, r.Number)
				}
				if math.Abs(float64(charge-next.Charge))+math.Abs(float64(row.Books.Harvested+harvested-next.Books.Harvested)) > 0.2 {
					t.Fatalf("seed %d: %+v became %+v, and should have %v mAh after a harvest of %v", seed, row, next, charge, harvested)
				}
				if row.State == history.Dead && next.State != history.Dead {
					revived++
				}
				spilled, skipped = spilled+min(int(row.Books.Spilled), 1), skipped+row.Skips
			}
		}
	}
	if revived == 0 || spilled == 0 || skipped == 0 {
		t.Errorf("the fields had %d revivals, %d spills and %d skips", revived, spilled, skipped)
	}
}

func byTheMinute(cfg Config, n field.Node, row history.NodeRound, start time.Duration) (charge, harvested energy.MilliampHours, flat bool) {
	const step = 10 * time.Minute
	charge, draw := row.Charge, n.Model.Sleep
	if row.Radius > 0 {
		draw = n.Model.B
	} else if row.Dormant {
		draw = n.Model.Off
	}
	for at := start; at < start+cfg.Run.Interval; at += step {
		gain := cfg.Sun.Rates[int((at-cfg.Sun.Start)/time.Hour)%len(cfg.Sun.Rates)].Over(step) * energy.MilliampHours(n.Panel)
		charge, harvested = charge+gain-draw.Over(step), harvested+gain
		flat, charge = flat || charge < -1e-6, min(max(charge, 0), n.Capacity)
	}
	charge -= n.Model.PerMessage * energy.MilliampHours(row.Messages)
	if row.Dormant && row.Skips == 0 {
		charge -= n.Model.Boot + (n.Model.Sleep - n.Model.Off).Over(2*time.Minute)
	}
	return max(charge, 0), harvested, flat
}

func TestSkippingRoundsSavesBootsAndCostsNoCoverage(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"sara", "hold"} {
		boots := map[int]int{}
		for _, skips := range []int{0, 4} {
			b := sunny(t, 1, name, 0.2)
			b.cfg.MaxSkips, b.cfg.Run.Interval, b.cfg.Rounds = skips, 6*time.Hour, 50
			rounds, _ := b.run(t.Context())
			for _, r := range rounds {
				chosen, offered := sensorsOf(b.cfg.Run, r)
				for i, row := range r.Nodes {
					if row.Messages > 0 {
						boots[skips]++
					} else if row.Charge >= board2W.B.Over(6*time.Hour) {
						offered[i].Radius = 6 // if it had attended
					}
				}
				if name == "sara" && groundOf(b.cfg.Run).Lost(offered, chosen) > 1e-7 || name == "hold" && r.Below(min(0.95, groundOf(b.cfg.Run).Covered(offered))) {
					t.Fatalf("%s, %d skips: round %d covers %v, and needs a node that skips it", name, skips, r.Number, r.Coverage)
				}
			}
		}
		if boots[4] > boots[0]*2/3 {
			t.Errorf("%s: the nodes attended %v rounds", name, boots)
		}
	}
}

func TestHoldGetsThroughAWinterOnLessSunAndSpendsTheSummers(t *testing.T) {
	t.Parallel()
	below := func(name string, panel energy.Watts) (count int) {
		rounds, _ := sunny(t, 2, name, panel).run(t.Context())
		return len(slices.DeleteFunc(rounds, func(r history.Round) bool { return !r.Below(0.95) }))
	}
	if hold, sara, allOn := below("hold", 2), below("sara", 2), below("all-on", 10); hold > 0 || sara == 0 || allOn == 0 {
		t.Errorf("hold fails on %d days, sara on %d, and all-on with five times the panel on %d", hold, sara, allOn)
	}
	b := sunny(t, 2, "hold", 6)
	b.cfg.Rounds = 30
	rounds, _ := b.run(t.Context())
	if summer, winter := rounds[3].Census().Awake, rounds[29].Census().Awake; summer < 30 || winter > 10 {
		t.Errorf("with sun to spare %d nodes are awake, and in winter %d", summer, winter)
	}
}

func TestAResumedRunKeepsItsBooksAndSkips(t *testing.T) {
	t.Parallel()
	open := func() *bench {
		b := sunny(t, 3, "sara", 1)
		b.cfg.MaxSkips, b.cfg.Rounds, b.cfg.Run.Interval = 3, 10, 6*time.Hour
		return b
	}
	want, _ := open().run(t.Context())
	b := open()
	b.cfg.Past = past(want[:5])
	got, _ := b.run(t.Context())
	for i, row := range got[len(got)-1].Nodes {
		if w := want[9].Nodes[i]; row.Radius != w.Radius || row.Skips != w.Skips || math.Abs(float64(row.Charge-w.Charge+row.Books.Spent-w.Books.Spent)) > 1e-6 {
			t.Errorf("got %+v, want %+v", row, w)
		}
	}
}

func TestAMeasuredBatterysHarvestIsLearned(t *testing.T) {
	b := dense(t, 1, func(_ int, n *field.Node) { n.Model, n.Panel = energy.Model{B: 100, Sleep: 10}, 2 })
	gains := func(i int) energy.MilliampHours { return energy.MilliampHours(i % 2 * 20) } // a day
	var gauges []*gauge
	for i, n := range b.cfg.Run.Nodes {
		gauges = append(gauges, &gauge{battery.Level{Charge: 1000, Capacity: 1840, Measured: true}})
		b.agents[n.ID] = agent.New(agent.Config{
			ID: n.ID, Incarnation: wire.Incarnation(i + 1), Sonar: b.sonars[i], Position: position.Surveyed(n.Position), Model: n.Model, Battery: gauges[i],
		})
	}
	b.cfg.Run.Policy, b.cfg.Rounds = "hold", 20
	var rounds []history.Round
	Run(t.Context(), b.cfg, b, func(r *history.Round) error {
		for i, g := range gauges {
			g.level.Charge += gains(i) - b.cfg.Run.Nodes[i].Model.Draw(b.sonars[i].radius).Over(day)
		}
		rounds = append(rounds, keep(r))
		return nil
	})
	b.cfg.Past = past(rounds)
	m, _ := newMachine(b.cfg, nil)
	for i, row := range rounds[19].Nodes {
		learned := m.harvest(i).Sustains(0, 1840, 0, day).Over(day)
		if math.Abs(float64(row.Books.Harvested-19*gains(i)))+math.Abs(float64(learned-gains(i))) > 1e-6 {
			t.Errorf("%s gains %v mAh a day; it has %+v, and is expected to gain %v", row.Node, gains(i), row.Books, learned)
		}
	}
}
