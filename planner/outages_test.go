package planner

import (
	"context"
	"errors"
	"math"
	"time"

	"saraband/agent"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/wire"
)

// saveEvery is how often a board's agent saves its state unprompted.
const saveEvery = 10 * time.Minute

// outages puts a chaos in real time, with the timeouts that users get, and strikes it
// with outages of minutes to weeks. It runs in a synctest bubble, whose clock it keeps
// in step, and resumes its run from the stored records alone, as the testbed does.
type outages struct {
	*chaos
	cfg    Config
	origin time.Time // the wall clock at the chaos's time zero

	console         Console
	interrupt       context.CancelCauseFunc
	killed          bool // the planner stores nothing more
	awayUntil       time.Duration
	frozenUntil     time.Duration
	over            bool
	resumesFinished bool

	rounds      []history.Round
	storedAt    []time.Duration // of each round
	checkpoint  history.Checkpoint
	checkpoints []stamped
	end         history.End
	waiting     []history.Order // stored, and not yet in a round
	results     []chan error    // of the orders given
	absences    []span          // of the planner
}

type stamped struct {
	history.Checkpoint
	storedAt time.Duration
}

func newOutages(seed uint64) *outages {
	c, cfg := newChaos(seed)
	c.mute, c.plannerCrash, c.crash, c.straggleBy = 0, c.plannerCrash/20, c.crash/10, 2*time.Second
	cfg.External, cfg.Rounds, cfg.UntilStopped, cfg.FallbackOff = true, 0, c.chance(0.7), c.chance(0.3)
	cfg.Run.Interval = []time.Duration{time.Hour, 6 * time.Hour, energy.Day}[c.rng.IntN(3)]
	cfg.Run.Policy, cfg.Run.CoverageTarget = []string{"sara", "sara", "sara", "all-on"}[c.rng.IntN(4)], 0.8
	cfg.Pace, cfg.RideOut, cfg.Grace = cfg.Run.Interval, energy.Day, 10*time.Minute
	cfg.StepTimeout, cfg.Watch, cfg.Rejoin = 10*time.Second, 30*time.Second, 30*time.Second
	cfg.MaxSkips = []int{0, 3}[seed/4%2]
	o := &outages{chaos: c, cfg: cfg, origin: time.Now(), resumesFinished: true}
	c.outages = o
	deepSleep, released := c.chance(0.4), c.chance(0.25)
	for i := range cfg.Run.Nodes {
		n := &cfg.Run.Nodes[i]
		n.Charge, n.Model.Sleep = 3*n.Charge, 0.5
		b := c.boards[n.ID]
		b.node, b.released = *n, released && c.chance(0.5)
		if deepSleep && c.chance(0.8) {
			b.sleep = &agent.DeepSleep{Lead: time.Minute}
		}
		b.set(0)
	}
	return o
}

// between draws a duration whose logarithm is uniform.
func (c *chaos) between(least, most time.Duration) time.Duration {
	return time.Duration(float64(least) * math.Pow(float64(most)/float64(least), c.rng.Float64()))
}

// scheduleIncidents lets incidents follow each other. One in four overlaps the one before.
func (o *outages) scheduleIncidents(count int) {
	at := time.Minute
	for range count {
		at += o.between(5*time.Second, 2*time.Hour)
		// While the planner hears some node, every heartbeat must be simulated.
		all, length := o.chance(0.5), o.between(time.Minute, 21*energy.Day)
		kind := o.rng.IntN(6)
		if kind < 2 && !all {
			length = o.between(10*time.Second, 4*time.Hour)
		}
		o.after(at, func() { o.strike(kind, all, length) })
		if o.chance(0.75) {
			at += length
		}
	}
	o.after(at+o.between(time.Minute, time.Hour), o.stop)
}

// order gives an order at a time. It does what Console.Give does, but cannot wait.
func (o *outages) order(at time.Duration, order history.Order) {
	r := &request{order, make(chan error, 1)}
	o.results = append(o.results, r.result)
	o.after(at, func() {
		o.console.requests = append(o.console.requests, r)
		o.console.wake()
	})
}

func (o *outages) stop() {
	o.over = true
	o.interrupt(errors.New("stopped"))
}

func (o *outages) strike(kind int, all bool, length time.Duration) {
	switch kind {
	case 0, 1:
		for _, n := range o.cfg.Run.Nodes {
			if b := o.boards[n.ID]; !all && o.chance(0.7) {
				continue
			} else if kind == 0 {
				o.cut(b, length)
			} else {
				o.powerCut(b, length+o.upTo(40*time.Second))
			}
		}
	case 2:
		o.away(length, errors.New("stopped"))
	case 3, 4:
		o.killed = kind == 3
		o.away(length, ErrSuspended)
	case 5:
		o.frozenUntil = max(o.frozenUntil, o.now+length)
	}
}

func (o *outages) away(length time.Duration, cause error) {
	o.awayUntil = max(o.awayUntil, o.now+length)
	o.interrupt(cause)
}

// plannerBack returns when the planner next hears anything.
func (o *outages) plannerBack() time.Duration {
	if o == nil {
		return 0
	}
	return max(o.frozenUntil, o.awayUntil)
}

// lastWill has the broker notice a dead connection after its keep-alive, most of the time.
func (o *outages) lastWill(b *board) {
	if b.agent != nil && o.chance(0.7) {
		will := wire.Envelope{Node: b.node.ID, Message: &wire.Status{Header: b.agent.Status().Header}}
		o.after(o.upTo(45*time.Second), func() { o.inbox = append(o.inbox, will) })
	}
}

func (o *outages) cut(b *board, length time.Duration) {
	o.lastWill(b)
	b.cutUntil = max(b.cutUntil, o.now+length)
	b.cuts = append(b.cuts, span{from: o.now, to: b.cutUntil})
}

// powerCut reboots a board. Now and then it comes back elsewhere, or without its state file.
func (o *outages) powerCut(b *board, length time.Duration) {
	if b.agent == nil {
		return
	}
	o.lastWill(b)
	o.halt(b)
	if o.chance(0.05) {
		b.saved, b.forgot = nil, append(b.forgot, o.now)
	}
	if o.chance(0.05) {
		b.node.Position.X = geom.Metres(o.rng.IntN(192)) / 16
		b.node.Position.Y += 0.0625 // no other node is on that line
	}
	o.reboot(b, length)
}

func (c *chaos) reboot(b *board, after time.Duration) {
	c.after(after, func() {
		b.clock, b.bootedAt = b.clock+"+", c.now-15*time.Second
		c.boot(b)
	})
}

// doze powers a board down until the next round, unless another command comes first.
func (c *chaos) doze(b *board, next time.Duration) {
	const delay = 3 * time.Second
	running, answered := b.agent, *b.answered.Head()
	c.after(delay, func() {
		if downtime := next - b.sleep.Lead - delay; b.agent == running && *b.answered.Head() == answered {
			b.save(downtime)
			c.outages.lastWill(b)
			c.halt(b)
			c.reboot(b, downtime+15*time.Second+c.upTo(50*time.Second))
		}
	})
}

// beforeReceiving lets a frozen planner's time pass, and sets the wall clock.
func (o *outages) beforeReceiving() {
	if o == nil {
		return
	}
	if o.now < o.frozenUntil {
		o.wait(func() time.Duration { return o.frozenUntil })
	}
	time.Sleep(time.Until(o.origin.Add(o.now)))
}

func (o *outages) wait(until func() time.Duration) {
	from := o.now
	for o.now < until() {
		o.runUntil(until(), func() bool { return false })
	}
	o.absences = append(o.absences, span{from: from, to: o.now})
}

// run leads the run, and resumes it until it is over.
func (o *outages) run() {
	for _, n := range o.cfg.Run.Nodes {
		o.boot(o.boards[n.ID])
	}
	cfg := o.cfg
	cfg.OnCheckpoint = func(c history.Checkpoint) error {
		if !o.killed {
			o.checkpoint, o.checkpoints = c, append(o.checkpoints, stamped{c, o.now})
		}
		return nil
	}
	cfg.Console, cfg.OnOrder = &o.console, func(order *history.Order) error {
		o.waiting = append(o.waiting, *order)
		return nil
	}
	for {
		ctx, cancel := context.WithCancelCause(context.Background())
		o.interrupt, o.killed = cancel, false
		o.suspend = func() { o.killed = true; o.away(o.upTo(time.Minute), ErrSuspended) }
		if o.over {
			o.stop()
		}
		cfg.Epoch = time.Now().UnixMilli()
		o.end = Run(ctx, cfg, o.chaos, o.record)
		cancel(nil)
		if o.killed {
			o.end = history.End{}
		}
		if o.over && o.end.Status != "" || o.end.Status == history.Finished && !o.resumesFinished {
			return
		}
		if o.end.Status == history.Finished {
			o.awayUntil = max(o.awayUntil, o.now+o.between(time.Minute, energy.Day))
		}
		o.awayUntil = max(o.awayUntil, o.now+time.Second)
		o.wait(o.plannerBack)
		o.beforeReceiving()
		o.inbox = nil
		cfg.Waiting = o.waiting
		cfg.Past, cfg.Last, cfg.Downtime = past(o.rounds), o.checkpoint, time.Since(o.checkpoint.At)
	}
}

func (o *outages) record(r *history.Round) error {
	if r.Gap == "" {
		o.judge.completed(r)
	}
	o.waiting = o.waiting[len(r.Orders):]
	o.rounds, o.storedAt, o.checkpoint = append(o.rounds, keep(r)), append(o.storedAt, o.now), r.Checkpoint()
	return nil
}
