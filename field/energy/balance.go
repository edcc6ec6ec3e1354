package energy

import (
	"time"

	"saraband/field/geom"
)

// Books are a battery's totals since its node joined the run. They are kept only for
// nodes that harvest. A battery that an operator swaps is not in them.
type Books struct {
	Harvested MilliampHours `json:"harvested_mah"` // all that the panel gave
	Spent     MilliampHours `json:"spent_mah"`
	Spilled   MilliampHours `json:"spilled_mah"` // the part of the harvest that met a full battery
}

// A Balance is a battery's charge, with its books.
type Balance struct {
	Charge MilliampHours
	Books
}

// Use is what a node takes from its battery in a stretch of field time.
type Use struct {
	From, To time.Duration
	Draw     Draw
	// First is taken at the start, for a round's messages, and Last at the end, for a boot.
	First, Last MilliampHours
}

// Total returns all of the use.
func (u Use) Total() MilliampHours { return u.Draw.Over(u.To-u.From) + u.First + u.Last }

// A Duty is what a node does in a stretch of time.
type Duty struct {
	Radius   geom.Metres
	Messages int
	Dormant  bool // it is powered off, unless it has a radius
	Wakes    bool // it is back from that at the end
}

// Use returns what a duty takes.
func (m Model) Use(from, to time.Duration, d Duty) Use {
	u := Use{from, to, m.Draw(d.Radius), m.PerMessage * MilliampHours(d.Messages), 0}
	if d.Dormant && d.Radius == 0 {
		u.Draw = m.Dormant()
	}
	if d.Wakes {
		u.Last = m.Wake()
	}
	return u
}

// After returns the balance after some use. A node with an empty battery spends only what it harvests.
func (b Balance) After(u Use, h Harvest, capacity MilliampHours) Balance {
	if h.IsZero() {
		b.Charge = max(b.Charge-u.Total(), 0)
		return b
	}
	capacity = max(capacity, b.Charge)
	b.book(0, u.First, capacity)
	for length, rate := range h.steps(u.From, u.To) {
		b.book(rate.Over(length), u.Draw.Over(length), capacity)
	}
	b.book(0, u.Last, capacity)
	return b
}

func (b *Balance) book(harvested, wanted, capacity MilliampHours) {
	spent := min(wanted, b.Charge+harvested)
	level := b.Charge + harvested - spent
	b.Charge = min(level, capacity)
	b.Harvested, b.Spent, b.Spilled = b.Harvested+harvested, b.Spent+spent, b.Spilled+level-b.Charge
}
