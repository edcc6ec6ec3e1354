package market

import (
	"slices"

	"saraband/field/geom"
)

// A trader works out moves and trades on its own copy of the radii. Each goroutine of a search has one.
type trader struct {
	*Market
	radii []geom.Metres
	seen  int // how much of the schedule's log the radii include

	asked   []int // these two belong to the turn that it is playing
	changes []change

	profile profile // these two are room for measure
	disks   []disk
}

func (m *Market) newTrader() *trader {
	return &trader{Market: m, disks: make([]disk, len(m.Sellers))}
}

// change is a move that has been made.
type change struct {
	node     int
	from, to geom.Metres
}

func apply(radii []geom.Metres, changes []change) {
	for _, c := range changes {
		radii[c.node] = c.to
	}
}

// play works out a turn's changes, and leaves the trader's radii as they were.
func (t *trader) play(turn *turn) {
	t.asked, t.changes = turn.asked[:0], turn.changes[:0]
	t.asked = append(t.asked, turn.sellers[0])
	pays := true
	switch i := turn.sellers[0]; {
	case !turn.trades:
		for _, i := range turn.sellers {
			t.respond(i)
		}
	case !turn.wakes:
		pays = t.trade(i, 0)
	default:
		radius := t.wakeRadius(i, turn.luck)
		pays = radius > 0 && t.trade(i, radius)
	}
	for _, c := range slices.Backward(t.changes) {
		t.radii[c.node] = c.from
	}
	if turn.asked, turn.changes = t.asked, t.changes; !pays {
		turn.changes = t.changes[:0]
	}
}

// wakeRadius picks a radius for a sleeping node to wake at, by a random number from 0 to 1. It is zero
// if that could not pay. Among neighbours a radius ends at about half of what it would alone.
func (m *Market) wakeRadius(i int, luck float64) geom.Metres {
	s := &m.Sellers[i]
	outermost := m.outermost(s)
	radius := max(geom.Metres(float64(outermost)*(0.35+0.3*luck))*s.ringWidth(), s.minRadius())
	if outermost == 0 || m.profitAlone(s, radius) <= 0 {
		return 0
	}
	return radius
}

// trade makes a move that does not pay by itself: node i wakes at the given radius or
// sleeps, and its neighbours respond. It reports whether that pays as a whole.
func (t *trader) trade(i int, to geom.Metres) bool {
	s, span := &t.Sellers[i], max(t.radii[i], to)
	p := t.measure(i, min(int(span/s.ringWidth())+1, rings))
	profit := t.GroundValue*p.at(span, s.ringWidth()) - s.cost(span)
	if to == 0 {
		profit = -profit
	}
	t.set(i, to)

	// The nodes that overlap it respond, and so do sleeping nodes that could take its place.
	at := t.layout.Position(i)
	for _, n := range t.views[i].near {
		j := n.node()
		if r := t.radii[j]; (r > 0 || to == 0) && t.layout.Position(j).Sub(at).Norm() < span+r && t.Sellers[j].Offered > 0 {
			profit += t.respond(j)
		}
	}
	if len(t.changes) > 1 {
		profit += t.respond(i)
	}
	// If the trade nearly pays, let the nodes that moved respond to each other's moves.
	if profit > -s.cost(span)/20 {
		for _, c := range t.changes[1:] {
			profit += t.respond(c.node)
		}
	}
	return profit > 0
}

// respond makes node i's best move, and returns the profit.
func (t *trader) respond(i int) float64 {
	t.asked = append(t.asked, i)
	b := t.bestMove(i, anyLoss)
	if b.radius != t.radii[i] {
		t.set(i, b.radius)
	}
	return b.profit
}

func (t *trader) set(i int, radius geom.Metres) {
	t.changes = append(t.changes, change{i, t.radii[i], radius})
	t.radii[i] = radius
}
