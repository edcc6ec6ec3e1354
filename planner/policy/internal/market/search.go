package market

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"saraband/field/geom"
)

const (
	// groupSize sellers make their single moves in one turn, since one move is too brief to be worth handing out.
	groupSize = 4
	// maxAhead bounds the turns under way. A trader that gets this far ahead of another
	// leaves, rather than wait or do work that is likely to be stale.
	maxAhead = 16
	// sellersPerTrader keeps the turns under way sparse in the field, so that few go stale.
	sellersPerTrader = 250
)

// Search gives every seller one move, and then lets this share of them try a trade.
//
// The result is that of taking the turns one after another, on any number of cores. Traders
// play the next turns at once, each on its own copy of the radii, and the turns are accepted in order.
// Most change nothing, and most are far apart. One that an earlier turn has made stale is played again.
func (m *Market) Search(tradeShare float64) {
	s := m.schedule
	s.groups, s.trades = (len(m.order)+groupSize-1)/groupSize, int(math.Ceil(tradeShare*float64(len(m.order))))
	s.accepted, s.handed, s.log = 0, 0, s.log[:0]
	for _, t := range s.traders {
		t.radii, t.seen = append(t.radii[:0], m.Radii...), 0
	}
	var others sync.WaitGroup
	for _, t := range s.traders[1:] {
		others.Go(func() { s.serve(t) })
	}
	s.serve(s.traders[0])
	others.Wait()
	m.next = (m.next + s.trades) % len(m.order)
}

// A turn is a trade, or the moves of a group of sellers.
type turn struct {
	sellers []int
	trades  bool
	wakes   bool    // it is a trade of a sleeping node, which uses up a random number
	luck    float64 // that number
	seen    int     // how much of the log its trader knew

	played  bool
	asked   []int // the nodes whose surroundings it depends on
	changes []change
}

// A schedule hands out the turns of a search, and accepts them in order.
type schedule struct {
	market  *Market
	traders []*trader

	mu   sync.Mutex // guards the rest, and the market's radii
	rng  *rand.Rand
	luck []float64 // drawn from rng, and not yet used up

	groups, trades   int // how many turns there are of each kind
	accepted, handed int
	turns            [maxAhead]turn // those from accepted up to handed, as a ring
	log              []change       // of the accepted turns
}

func (m *Market) newSchedule() *schedule {
	s := &schedule{market: m}
	for range min(runtime.GOMAXPROCS(0), max(len(m.Sellers)/sellersPerTrader, 1)) {
		s.traders = append(s.traders, m.newTrader())
	}
	return s
}

// serve has a trader play turns until there is none for it. The last trader to leave has finished them all.
func (s *schedule) serve(t *trader) {
	for next := s.exchange(t, nil); next != nil; next = s.exchange(t, next) {
		t.play(next)
	}
}

// exchange takes back the turn that a trader has played, if any, and returns its next one.
func (s *schedule) exchange(t *trader, played *turn) *turn {
	s.mu.Lock()
	defer s.mu.Unlock()
	if played != nil {
		played.played = true
	}
	for ; s.accepted < s.handed && s.turn(s.accepted).played; s.accepted++ {
		first := s.turn(s.accepted)
		if s.stale(first) {
			return s.hand(t, s.accepted)
		}
		if first.wakes {
			s.luck = slices.Delete(s.luck, 0, 1)
		}
		s.log = append(s.log, first.changes...)
		apply(s.market.Radii, first.changes)
	}
	if s.handed == min(s.groups+s.trades, s.accepted+maxAhead) {
		return nil
	}
	s.handed++
	return s.hand(t, s.handed-1)
}

func (s *schedule) turn(n int) *turn { return &s.turns[n%maxAhead] }

// hand sets up turn n, and brings the trader's radii up to date for it.
func (s *schedule) hand(t *trader, n int) *turn {
	apply(t.radii, s.log[t.seen:])
	t.seen = len(s.log)

	m, next := s.market, s.turn(n)
	next.seen, next.played, next.trades, next.sellers = t.seen, false, n >= s.groups, next.sellers[:0]
	from, to := n*groupSize, min((n+1)*groupSize, len(m.order))
	if next.trades {
		from, to = n-s.groups, n-s.groups+1
	}
	for k := from; k < to; k++ {
		next.sellers = append(next.sellers, m.order[(m.next+1+k)%len(m.order)])
	}
	if next.wakes = next.trades && t.radii[next.sellers[0]] == 0; next.wakes {
		ahead := 0 // how many random numbers the turns before it are likely to use up
		for k := s.accepted; k < n; k++ {
			ahead += oneIf(s.turn(k).wakes)
		}
		for len(s.luck) <= ahead {
			s.luck = append(s.luck, s.rng.Float64())
		}
		next.luck = s.luck[ahead]
	}
	return next
}

// stale reports whether the first turn in line might go differently if it were played now.
func (s *schedule) stale(first *turn) bool {
	if first.wakes && (len(s.luck) == 0 || first.luck != s.luck[0]) {
		return true
	}
	m := s.market
	for _, c := range s.log[first.seen:] {
		at, radius := m.layout.Position(c.node), max(c.from, c.to)+geom.Margin
		for _, i := range first.asked {
			if m.layout.Position(i).Sub(at).Norm() < radius+m.views[i].reach {
				return true
			}
		}
	}
	return false
}
