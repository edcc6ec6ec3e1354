package planner

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"saraband/agent"
	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/wire"
)

// plainDevice is a board that does what docs/own-device.md asks, and its proxy in the planner.
type plainDevice struct {
	proxy    *agent.Proxy
	seq      int64
	life     int // counts its boots
	up       bool
	careless bool         // it obeys a set whatever its seq
	retained *wire.Report // its latest, which the broker hands to each new planner
}

// startProxies gives each plain device the proxy of a new planner.
func (c *chaos) startProxies() {
	for _, id := range slices.Sorted(maps.Keys(c.boards)) {
		if b := c.boards[id]; b.plain != nil {
			b.plain.proxy = agent.NewProxy(id, wire.Incarnation(c.rng.Uint32()|1), time.UnixMilli(0))
			if r := b.plain.retained; r != nil {
				c.hearPlain(b, *r)
			}
		}
	}
}

func (c *chaos) bootPlain(b *board) {
	d := b.plain
	d.seq, d.up, d.life = 0, true, d.life+1
	life := d.life
	var beat func()
	beat = func() {
		if d.up && d.life == life {
			c.report(b)
			c.after(wire.Heartbeat, beat)
		}
	}
	beat()
}

// carryPlain gives something that is no [wire.Message] the fate of one.
func (c *chaos) carryPlain(b *board, deliver func()) {
	c.carry(b, &wire.Ping{}, func(wire.Message) { deliver() })
}

func (c *chaos) report(b *board) {
	r := wire.Report{Seq: b.plain.seq, Reading: wire.Reading{Point: b.node.Position, Radius: b.radius}}
	b.plain.retained = &r
	c.carryPlain(b, func() { c.hearPlain(b, r) })
}

func (c *chaos) hearPlain(b *board, r wire.Report) {
	answers, set, _ := b.plain.proxy.Hear(c.now, r)
	for _, answer := range answers {
		if t, ok := answer.(*wire.Telemetry); ok {
			b.offered, b.surveyedAt = t.Offered, t.Point
		}
		c.inbox = append(c.inbox, wire.Envelope{Node: b.node.ID, Message: answer})
	}
	c.sendSet(b, set)
}

func (c *chaos) commandPlain(b *board, command wire.Message) {
	if _, ping := command.(*wire.Ping); !ping {
		b.answered = wire.Clone(command)
	}
	c.sendSet(b, b.plain.proxy.Command(c.now, command))
}

func (c *chaos) sendSet(b *board, set *wire.Set) {
	if set == nil {
		return
	}
	d, cause := b.plain, b.answered
	c.carryPlain(b, func() {
		if !d.up {
			return
		}
		if set.Seq > d.seq || d.careless {
			if d.seq, b.obeying = set.Seq, cause; set.Radius != nil {
				_, _ = b.SetRadius(*set.Radius) // the report tells
			}
		}
		c.report(b)
		if c.chance(2 * c.crash) {
			c.halt(b)
			d.up = false
			c.carryPlain(b, func() { c.hearPlain(b, wire.Report{Offline: true}) })
			c.after(c.upTo([]time.Duration{time.Second, 2 * time.Minute}[c.rng.IntN(2)]), func() { c.boot(b) })
		}
	})
}

// plainChaos makes about half of a seed's nodes plain devices.
func plainChaos(seed uint64, careless bool) (*chaos, Config) {
	c, cfg := newChaos(seed)
	for _, n := range cfg.Run.Nodes {
		if c.chance(0.5) {
			c.boards[n.ID].plain = &plainDevice{careless: careless}
		}
	}
	return c, cfg
}

func TestNoSpotIsUncoveredInChaosWithPlainDevices(t *testing.T) {
	t.Parallel()
	events, states := map[history.EventKind]int{}, map[history.State]int{}
	for seed := range *chaosSeeds / 2 {
		c, cfg := plainChaos(seed, false)
		failures, rounds := c.run(cfg)
		if len(failures) > 0 {
			t.Errorf("seed %d:\n%s", seed, strings.Join(failures, "\n"))
		}
		for _, r := range rounds {
			for _, e := range r.Events {
				if e.Node != "" && c.boards[e.Node].plain != nil {
					events[e.Kind]++
				}
			}
			for _, row := range r.Nodes {
				if c.boards[row.Node].plain != nil {
					states[row.State]++
				}
			}
		}
	}
	t.Log(events, states)
	for _, kind := range []history.EventKind{history.NodeDied, history.NodeLost, history.NodeFaltered, history.NodeReturned} {
		if events[kind] == 0 {
			t.Errorf("no plain device met with %s", kind)
		}
	}
	if states[history.Awake] == 0 || states[history.Asleep] == 0 {
		t.Errorf("the plain devices' states were %v", states)
	}
}

func TestChaosNoticesADeviceThatIgnoresTheOrderOfSets(t *testing.T) {
	t.Parallel()
	for seed := range uint64(100) {
		c, cfg := plainChaos(seed, true)
		if failures, _ := c.run(cfg); len(failures) > 0 {
			return
		}
	}
	t.Error("no seed failed")
}

// mixed is a bench on which some nodes are plain devices.
type mixed struct {
	*bench
	proxies map[field.NodeID]*agent.Proxy
}

func (m mixed) Send(commands []wire.Envelope) {
	for _, e := range commands {
		proxy := m.proxies[e.Node]
		if proxy == nil {
			m.bench.Send([]wire.Envelope{e})
			continue
		}
		set := proxy.Command(m.now, e.Message)
		if set == nil {
			m.t.Fatalf("a plain device was sent a %T", e.Message)
		}
		i := slices.IndexFunc(m.cfg.Run.Nodes, func(n field.Node) bool { return n.ID == e.Node })
		if set.Radius != nil {
			m.sonars[i].radius = *set.Radius
		}
		answers, _, _ := proxy.Hear(m.now, wire.Report{Seq: set.Seq, Reading: wire.Reading{Point: m.cfg.Run.Nodes[i].Position, Radius: m.sonars[i].radius}})
		for _, answer := range answers {
			m.inbox = append(m.inbox, wire.Envelope{Node: e.Node, Message: answer})
		}
	}
}

func radiiOf(rounds []history.Round) (radii []geom.Metres) {
	for _, r := range rounds {
		for _, row := range r.Nodes {
			radii = append(radii, row.Radius)
		}
	}
	return radii
}

func TestAMixedFieldGivesTheRadiiOfFullAgents(t *testing.T) {
	t.Parallel()
	for _, policy := range []string{"sara", "dlm", "vrcsc", "hold", "all-on"} {
		for _, name := range []string{"doubtful disks", "beams in rooms"} {
			full, m := furnished(t, name), mixed{furnished(t, name), map[field.NodeID]*agent.Proxy{}}
			for _, b := range []*bench{full, m.bench} {
				b.cfg.Run.Policy, b.cfg.Rounds, b.onChange = policy, 3, nil
			}
			for i, n := range m.cfg.Run.Nodes {
				if i%2 == 0 {
					m.proxies[n.ID] = agent.NewProxy(n.ID, 9, time.UnixMilli(0))
				}
			}
			want, _ := full.run(t.Context())
			var got []history.Round
			Run(t.Context(), m.cfg, m, func(r *history.Round) error {
				got = append(got, keep(r))
				return nil
			})
			if len(want) != 3 || !slices.Equal(radiiOf(got), radiiOf(want)) {
				t.Errorf("%s, %s: the radii are\n%v, want\n%v", policy, name, radiiOf(got), radiiOf(want))
			}
		}
	}
}
