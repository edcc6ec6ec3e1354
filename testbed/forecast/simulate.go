package forecast

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/testbed"
	"saraband/testbed/fleet"
	"saraband/testbed/memnet"
	"saraband/wire"
)

// A variant is one way for the run to go on. Number 0 is the best estimate.
type variant struct {
	number  int
	swapped []field.NodeID // these get full batteries now
}

// fieldErrors are how many standard errors the variants put the field's factor off by, in turn.
// The first two bound it with a confidence of 95%.
var fieldErrors = [...]float64{2, -2, 1, -1}

// An outcome is how a variant ends.
type outcome struct {
	verdict Verdict
	end     time.Duration // field time
	last    history.Round // with only its coverage and rows
	deaths  []Death
	met     bool // some simulated round met the target
}

var errAnswered = errors.New("the simulation has its answer")

// simulate runs a variant to its end. If ctx ends first, the outcome says how far it got.
func (f *forecaster) simulate(ctx context.Context, v variant) (outcome, error) {
	o := outcome{verdict: Outlasts, end: f.now, deaths: []Death{}}
	already := outcome{verdict: Below, end: f.belowSince, last: f.planned, deaths: o.deaths}
	below := f.belowSince >= 0 && len(v.swapped) == 0
	if below && f.finished {
		return already, nil
	}

	// The forecast decides when the field has failed, so the planner must not end the run before.
	orders := append(slices.Clone(f.waiting), history.Order{Action: history.Set, Until: history.UntilStopped})
	if f.controls.Paused != "" {
		orders = append(orders, history.Order{Action: history.Unpause})
	}
	if len(v.swapped) > 0 {
		orders = append(orders, history.Order{Action: history.Recharged, Nodes: v.swapped})
	}
	run := f.run
	run.Seed += int64(v.number)
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	end := testbed.SimulateOn(ctx, f.spec, testbed.Sequel{Run: run, Past: f.past(ctx), Orders: orders, Network: f.network(v)}, func(r *history.Round) {
		if r.Start > f.horizon {
			o.end = f.horizon
			stop(errAnswered)
			return
		}
		o.end, o.last.Coverage = max(r.Start, f.now), r.Coverage
		for _, e := range r.Events {
			if e.Kind == history.NodeDied && !slices.ContainsFunc(o.deaths, func(d Death) bool { return d.Node == e.Node }) {
				o.deaths = append(o.deaths, Death{e.Node, f.moment(o.end)})
			}
		}
		switch {
		case !r.Below(f.controls.Target):
			below, o.met = false, true
			return
		case below:
			o = already
		default:
			o.verdict, o.last.Nodes = Falls, slices.Clone(r.Nodes)
		}
		stop(errAnswered)
	})
	switch cause := context.Cause(ctx); {
	case errors.Is(cause, errAnswered):
		return o, nil
	case cause == nil && end.Status == history.Failed:
		return o, fmt.Errorf("cannot simulate on from %s: %s", f.dir, end.Reason)
	default:
		return o, cause
	}
}

// network returns the field of a variant.
func (f *forecaster) network(v variant) *network {
	net := &network{}
	random := rand.New(rand.NewPCG(uint64(f.run.Seed), uint64(v.number)))
	var agents []*agent.Agent
	for _, n := range f.nodes {
		draw, fitted := f.fit.nodes[n.ID]
		switch {
		case n.lost:
		case !fitted:
			agents = append(agents, fleet.Agent(&n.Node))
		default:
			factor := draw.Value
			if v.number > 0 {
				factor += fieldErrors[(v.number-1)%len(fieldErrors)]*f.fit.field.Error + random.NormFloat64()*draw.Error
			}
			factor = max(factor, 0)
			agents = append(agents, fleet.AgentOn(&fittedBattery{
				level:  battery.Level{Charge: n.Charge, Capacity: n.Capacity, Measured: n.measured},
				factor: factor, harvest: n.log.harvest.With(n.Panel * energy.Watts(draw.yield(factor))), now: &net.fieldTime,
				noise: draw.noise, random: rand.New(rand.NewPCG(random.Uint64(), 0)), misread: draw.misread,
			}, &n.Node))
		}
	}
	net.Network = memnet.New(agents, 1)
	return net
}

// network tells the batteries the field time, and lets other goroutines go first at each step.
type network struct {
	*memnet.Network
	fieldTime time.Duration // of the latest survey
}

func (n *network) Send(commands []wire.Envelope) { n.FillAndSend(commands, func(int, *wire.Batch) {}) }

func (n *network) FillAndSend(commands []wire.Envelope, fill func(int, *wire.Batch)) {
	runtime.Gosched()
	if len(commands) > 0 {
		if survey, ok := commands[0].Message.(*wire.Survey); ok {
			n.fieldTime = survey.Elapsed.Duration()
		}
	}
	n.Network.FillAndSend(commands, fill)
}

// A fittedBattery drains, fills and is misread as a real one was. Its agent and the policy still believe the model.
type fittedBattery struct {
	level   battery.Level
	factor  float64
	harvest energy.Harvest
	now     *time.Duration
	at      time.Duration // the field time of level

	noise, misread energy.MilliampHours // the gauge's standard error, and its present error
	random         *rand.Rand
}

func (b *fittedBattery) Level() (battery.Level, error) {
	level := b.level
	if level.Charge > 0 {
		level.Charge = min(max(level.Charge+b.misread, 0), level.Capacity)
	}
	return level, nil
}

// Assume is first given the planner's estimate, which has the error of the last real reading.
func (b *fittedBattery) Assume(level battery.Level) {
	b.level.Charge, b.at, b.misread = max(level.Charge-b.misread, 0), *b.now, 0
}

func (b *fittedBattery) Spend(used energy.MilliampHours) {
	use := energy.Use{From: b.at, To: *b.now, First: used * energy.MilliampHours(b.factor)}
	if use.To > use.From {
		use.Draw, use.First = energy.Draw(float64(use.First)/energy.Days(use.To-use.From)), 0
		b.misread = b.noise * energy.MilliampHours(b.random.NormFloat64())
	}
	b.level.Charge, b.at = energy.Balance{Charge: b.level.Charge}.After(use, b.harvest, b.level.Capacity).Charge, *b.now
}
