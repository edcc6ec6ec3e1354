package planner

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/agent/sonar"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/wire"
)

// chaos is a seeded network of real agents. It loses, repeats and delays their
// messages, mutes them, and crashes them and the planner.
type chaos struct {
	rng    *rand.Rand
	now    time.Duration
	queue  []happening // latest first
	boards map[field.NodeID]*board
	judge  *judge

	// Chances for each message.
	loss, repeat, straggle, mute, crash, plannerCrash float64
	suspend                                           func()
	straggleBy                                        time.Duration // at most

	outages *outages // nil unless the run is in real time

	inbox []wire.Envelope
	lie   func(*wire.Telemetry) // if set, changes what agents report
	// forge, if set, may answer a command in its node's name.
	forge func(command wire.Envelope, last wire.Message) wire.Message
}

type happening struct {
	at time.Duration
	do func()
}

// board is a node's hardware, which outlasts the agent's lives.
type board struct {
	sonar.Virtual
	world *chaos
	node  field.Node

	agent      *agent.Agent // nil while crashed
	radius     geom.Metres
	saved      []byte
	mutedUntil time.Duration
	obeying    wire.Message // the command in hand
	answered   wire.Message
	offered    geom.Metres
	surveyedAt geom.Point

	clock     string        // changes at each reboot
	bootedAt  time.Duration // when that clock read zero
	savedAt   time.Duration
	cutUntil  time.Duration
	released  bool // its agent knows nothing of real time
	disksOnly bool // its agent knows nothing of footprints
	sleep     *agent.DeepSleep
	gauge     *gauge       // nil if its battery is modelled
	plain     *plainDevice // nil if it runs an agent
	truth
}

// gauge is a measured battery, which reads whatever a test sets.
type gauge struct{ level battery.Level }

func (g *gauge) Level() (battery.Level, error) { return g.level, nil }
func (*gauge) Spend(energy.MilliampHours)      {}
func (*gauge) Assume(battery.Level)            {}

func (b *board) now() time.Duration { return b.world.now - b.bootedAt }

func (b *board) save(downtime time.Duration) {
	b.saved, _ = b.agent.Memory(b.clock, b.now()+downtime)
	b.savedAt = b.world.now
}

func (b *board) SetRadius(r geom.Metres) (geom.Metres, error) {
	r, err := b.Virtual.SetRadius(r)
	if err == nil {
		b.world.judge.changing(b, r)
		b.set(r)
	}
	return r, err
}

func (c *chaos) after(delay time.Duration, do func()) {
	at := c.now + delay
	i, _ := slices.BinarySearchFunc(c.queue, at, func(h happening, at time.Duration) int {
		if h.at > at {
			return -1
		}
		return 1
	})
	c.queue = slices.Insert(c.queue, i, happening{at, do})
}

func (c *chaos) upTo(most time.Duration) time.Duration {
	return time.Duration(c.rng.Int64N(int64(most)))
}

func (c *chaos) chance(p float64) bool { return c.rng.Float64() < p }

// boot starts the board's agent, which may have lost its state file.
func (c *chaos) boot(b *board) {
	if b.plain != nil {
		c.bootPlain(b)
		return
	}
	n := b.node
	var power battery.Battery = battery.NewModelled(battery.Level{Charge: n.Charge})
	if b.gauge != nil {
		power = b.gauge
	}
	life := agent.New(agent.Config{
		ID: n.ID, Incarnation: wire.Incarnation(c.rng.Uint32() | 1), Model: n.Model,
		Sonar: b, Position: position.Surveyed(n.Position), Battery: power,
		DeepSleep: b.sleep,
	})
	b.agent, b.obeying = life, nil
	b.set(0)
	if b.saved != nil && c.outages == nil && c.chance(0.3) {
		b.saved = nil
	}
	if b.saved != nil {
		if err := life.Restore(b.clock, b.now(), b.saved); err != nil {
			c.judge.failf("%v", err)
		}
	}
	var beat func()
	beat = func() {
		if b.agent == life {
			b.obeying = nil
			if life.Tick(b.now()) || c.now-b.savedAt >= saveEvery && (life.Deadline() != never || b.radius > 0) {
				b.save(0)
			}
			if unheard := max(b.cutUntil, c.outages.plannerBack()) - c.now; unheard > 0 { // skip the heartbeats that nobody hears
				untilSave := saveEvery - (c.now-b.savedAt)%saveEvery
				c.after(min(unheard+c.upTo(5*time.Second), untilSave, life.Deadline()-b.now()), beat)
				return
			}
			c.answer(b, life.Status())
			c.after(wire.Heartbeat, beat)
		}
	}
	beat()
}

func (c *chaos) kill(b *board) {
	if c.chance(0.5) {
		c.answer(b, &wire.Status{Header: b.agent.Status().Header})
	}
	c.halt(b)
	if c.chance(0.8) || c.outages != nil {
		c.after(c.upTo([]time.Duration{time.Second, 2 * time.Minute}[c.rng.IntN(2)]), func() { c.boot(b) })
	}
}

func (c *chaos) halt(b *board) {
	c.judge.excuse(b)
	if b.radius > 0 || b.sleep == nil {
		b.crashes = append(b.crashes, c.now)
	}
	b.agent = nil
	b.set(0)
}

// carry delivers a copy of a message none, one or more times.
func (c *chaos) carry(b *board, m wire.Message, deliver func(wire.Message)) {
	if c.chance(c.mute) {
		b.mutedUntil = c.now + c.upTo([]time.Duration{15 * time.Second, 5 * time.Minute}[c.rng.IntN(2)])
	}
	if c.now < max(b.mutedUntil, b.cutUntil) || c.chance(c.loss) {
		return
	}
	m = wire.Clone(m)
	for again := true; again; again = c.chance(c.repeat) {
		delay := c.upTo(200 * time.Millisecond)
		if c.chance(c.straggle) {
			delay = c.upTo(c.straggleBy)
		}
		c.after(delay, func() { deliver(m) })
	}
}

func (c *chaos) answer(b *board, m wire.Message) {
	c.carry(b, m, func(m wire.Message) { c.inbox = append(c.inbox, wire.Envelope{Node: b.node.ID, Message: m}) })
}

func (c *chaos) obey(b *board, command wire.Message) {
	if b.agent != nil && c.chance(c.crash) {
		c.kill(b)
	}
	if b.agent == nil {
		return
	}
	b.obeying = command
	if s, ok := command.(*wire.Survey); ok && b.released {
		s.RealTime, s.Report = false, false
	}
	if begin, ok := command.(*wire.Begin); ok && b.disksOnly {
		begin.Views, begin.PositionError = nil, 0
	}
	answer := b.agent.Handle(b.now(), command)
	if answer == nil {
		return
	}
	if t, ok := answer.(*wire.Telemetry); ok {
		b.offered, b.surveyedAt, t.Footprints, t.CatchesUp = t.Offered, t.Point, !b.disksOnly, !b.disksOnly && !b.released
		if c.lie != nil {
			c.lie(t)
		}
	}
	if _, exchange := answer.(*wire.State); !exchange && answer.Head().Round > 0 {
		b.save(0)
	}
	if _, status := answer.(*wire.Status); !status {
		b.answered = wire.Clone(answer)
	}
	if confirm, ok := answer.(*wire.Confirm); ok && confirm.Dormant {
		c.doze(b, command.(*wire.Apply).Next.Duration())
	}
	c.judge.answered(b, answer)
	c.answer(b, answer)
	if c.chance(c.crash) {
		c.kill(b)
	}
}

func (c *chaos) Now() time.Duration { return c.now }

func (*chaos) Shaky() bool { return false }

func (c *chaos) Send(commands []wire.Envelope) {
	for _, e := range commands {
		b := c.boards[e.Node]
		c.judge.commanded(b, e.Message)
		if c.forge != nil {
			if forged := c.forge(e, b.answered); forged != nil {
				*forged.Head() = *e.Message.Head()
				c.judge.answered(b, forged)
				c.inbox = append(c.inbox, wire.Envelope{Node: e.Node, Message: forged})
			}
		}
		if b.plain != nil {
			c.commandPlain(b, e.Message)
		} else {
			c.carry(b, e.Message, func(m wire.Message) { c.obey(b, m) })
		}
		if c.chance(c.plannerCrash) {
			c.suspend()
			return
		}
	}
}

func (c *chaos) Receive(ctx context.Context, until time.Duration) (arrived []wire.Envelope) {
	c.runUntil(until, func() bool { return len(c.inbox) > 0 || ctx.Err() != nil })
	c.outages.beforeReceiving()
	arrived, c.inbox = c.inbox, nil
	return arrived
}

func (c *chaos) runUntil(until time.Duration, enough func() bool) {
	for !enough() {
		last := len(c.queue) - 1
		if last < 0 || c.queue[last].at > until {
			c.now = max(c.now, until)
			return
		}
		next := c.queue[last]
		c.queue, c.now = c.queue[:last], max(c.now, next.at)
		next.do()
	}
}
