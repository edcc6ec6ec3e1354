package planner

import (
	"math"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/wire"
)

const (
	// learningTime is the time constant over which a measured battery's harvest is averaged.
	learningTime = 7 * energy.Day
	// nearlyFull is the share of its capacity above which a battery may have been spilling.
	nearlyFull = 0.98
	// maxBacklog is how far back a survey tells of the sun, for a node that has been out of touch.
	maxBacklog = 90 * energy.Day
)

// learnedHarvest is what the rounds so far show of a panel on a measured battery.
type learnedHarvest struct {
	rate      [1]energy.Draw // for each watt
	weight    float64        // of the rounds in it, which rises towards 1
	at        time.Duration
	harvested energy.MilliampHours // in its books at that time
}

// harvest returns what a node can expect of its panel.
func (m *machine) harvest(i int) energy.Harvest {
	if mem := &m.members[i]; mem.telemetry.Measured {
		return energy.Harvest{Step: energy.Day, Rates: mem.learned.rate[:], Repeats: true, Panel: mem.node.Panel}
	}
	return m.cfg.Sun.With(m.members[i].node.Panel)
}

// harvestFor returns the part of a node's harvest that its survey carries, or nil.
func (m *machine) harvestFor(i int) *wire.Harvest {
	mem, h, start := &m.members[i], m.harvest(i), m.round.Start
	if h.IsZero() || mem.telemetry.Measured {
		return nil
	}
	from := min(max(mem.reportedAt, start-maxBacklog), start)
	mem.sun = wire.ToHarvest(h.Between(from, start+2*m.horizon(), wire.MaxHarvestSteps))
	return &mem.sun
}

// estimate returns a node's balance at a field time, by the energy model. In real time
// a node that is out of touch is taken to follow its lease.
func (m *machine) estimate(i int, at time.Duration) (b energy.Balance) {
	mem, last := &m.members[i], &m.round.Nodes[i]
	switch t := &mem.telemetry; {
	case last.Node == "":
		b = mem.estimated
	case m.realTime && mem.reportedAt > m.recorded.start:
		b = m.follow(i, energy.Balance{Charge: t.Charge, Books: t.Books}, 0, mem.lease, min(mem.reportedAt, at), at)
	case m.realTime:
		b = m.balanceAfter(i, mem.lease, at)
	default:
		b = m.balanceAfter(i, timeline{{m.recorded.start, at, last.Radius}}, at)
	}
	if mem.recharged != nil {
		b.Charge = *mem.recharged
	}
	return b
}

// balanceAfter returns what becomes of a node's last recorded balance if it follows a timeline.
func (m *machine) balanceAfter(i int, followed timeline, until time.Duration) energy.Balance {
	last := &m.round.Nodes[i]
	return m.follow(i, energy.Balance{Charge: last.Charge, Books: last.Books}, last.Messages, followed, m.recorded.start, until)
}

// follow takes some messages and a timeline from a balance, as the node's agent does.
func (m *machine) follow(i int, b energy.Balance, messages int, followed timeline, from, to time.Duration) energy.Balance {
	mem, h := &m.members[i], m.harvest(i)
	take := func(from, to time.Duration, d energy.Duty) {
		d.Messages, messages = messages, 0
		b = b.After(mem.telemetry.Model.Use(from, to, d), h, mem.telemetry.Capacity)
	}
	for s := range followed.stretches(from, to) {
		if wakes := mem.dormantUntil; s.radius == 0 && s.from < wakes {
			take(s.from, min(s.to, wakes), energy.Duty{Dormant: true, Wakes: wakes <= s.to})
			s.from = wakes
		}
		if s.from < s.to {
			take(s.from, s.to, energy.Duty{Radius: s.radius})
		}
	}
	if messages > 0 {
		take(to, to, energy.Duty{})
	}
	return b
}

// inferBooks completes the telemetry of a node with a panel whose agent keeps no books. What its
// charge has done beyond the energy model's estimate of its use is taken to be harvest.
func (m *machine) inferBooks(i int, t *wire.Telemetry) *wire.Telemetry {
	mem, last := &m.members[i], &m.round.Nodes[i]
	if mem.node.Panel == 0 || last.Node == "" || !t.Measured && t.Books != (energy.Books{}) {
		return t
	}
	inferred := *t
	inferred.Books = mem.estimated.Books
	if mem.recharged == nil {
		rise := t.Charge - last.Charge
		harvested := max(rise, 0)
		if t.Measured {
			harvested = max(rise+mem.estimated.Spent-last.Books.Spent, 0)
		}
		inferred.Books = last.Books
		inferred.Books.Harvested += harvested
		inferred.Books.Spent += harvested - rise
	}
	return &inferred
}

// learnHarvests takes up a round's books. A full battery hides some of its harvest, so it
// can only raise the estimate.
func (m *machine) learnHarvests() {
	r := &m.round
	for i := range m.members {
		mem, row := &m.members[i], &r.Nodes[i]
		if !row.Measured || mem.node.Panel == 0 {
			continue
		}
		l := &mem.learned
		if passed := r.Start - l.at; passed > 0 && row.Books.Spent > 0 {
			rate := energy.Draw(float64(row.Books.Harvested-l.harvested) / energy.Days(passed) / float64(mem.node.Panel))
			if share := 1 - math.Exp(-float64(passed)/float64(learningTime)); rate > l.rate[0] || row.Charge < nearlyFull*mem.telemetry.Capacity {
				l.weight += share * (1 - l.weight)
				l.rate[0] += energy.Draw(share/l.weight) * (rate - l.rate[0])
			}
		}
		l.at, l.harvested = r.Start, row.Books.Harvested
	}
}

// noteHarvestEnd tells of the first round that begins after the weather file's end.
func (m *machine) noteHarvestEnd() {
	if sun := m.cfg.Sun; len(sun.Rates) > 0 && !sun.Repeats && m.recorded.start < sun.End() && sun.End() <= m.round.Start {
		m.note(history.HarvestEnded, wholeField, "the weather file has ended, so modelled batteries harvest nothing more")
	}
}
