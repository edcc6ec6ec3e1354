package position

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"saraband/field/geom"
)

// sky gives a fix each second, with an error that lasts some ten minutes and is
// within 5 m for 95% of the time. One fix in a thousand is 200 m out.
type sky struct {
	average
	random       *rand.Rand
	now          time.Time
	truth, drift geom.Point
	claimed      geom.Metres
}

const sigma = 5 / 2.448

func newSky(seed uint64, claimed geom.Metres) *sky {
	s := &sky{average: average{span: defaultAverage}, random: rand.New(rand.NewPCG(seed, 0)), claimed: claimed}
	s.drift = geom.Point{X: s.noise(sigma), Y: s.noise(sigma)}
	return s
}

func (s *sky) noise(deviation float64) geom.Metres {
	return geom.Metres(deviation * s.random.NormFloat64())
}

func (s *sky) watch(span time.Duration) (moves int) {
	const keep = 1 - 1.0/600
	fresh := sigma * math.Sqrt(1-keep*keep)
	for range span / time.Second {
		s.now = s.now.Add(time.Second)
		s.drift = geom.Point{X: keep*s.drift.X + s.noise(fresh), Y: keep*s.drift.Y + s.noise(fresh)}
		fix := Fix{s.truth.Sub(s.drift), s.claimed}
		if s.random.IntN(1000) == 0 {
			fix.X += 200
		}
		before := s.held.Point
		if moved := s.add(s.now, fix); moved != (s.held.Point != before) {
			panic("add misreports a move")
		} else if moved {
			moves++
		}
	}
	return moves
}

func (s *sky) miss() geom.Metres { return s.held.Sub(s.truth).Norm() }

func TestJitterKeepsThePositionAndTheErrorCoversIt(t *testing.T) {
	const nodes = 40
	var moves, covered int
	for seed := range uint64(nodes) {
		s := newSky(seed, 5)
		s.watch(2 * time.Minute)
		moves += s.watch(3 * time.Hour)
		if s.miss() <= s.held.Error {
			covered++
		}
		if s.held.Error < 5 || s.held.Error > 10 {
			t.Errorf("seed %d: the error is %v m, where a single fix has 5", seed, s.held.Error)
		}
	}
	t.Logf("%d moves; the error covers the truth at %d of %d nodes", moves, covered, nodes)
	// A node whose first minute was far out is put right, once.
	if moves > 1 || covered < nodes*9/10 {
		t.Fail()
	}
}

func TestScatterOverridesAnUnderstatedError(t *testing.T) {
	s := newSky(1, 0.1)
	s.watch(2 * time.Hour)
	if s.held.Error < 2 {
		t.Errorf("the error is %v m", s.held.Error)
	}
}

func TestARealMoveIsFollowed(t *testing.T) {
	for by, within := range map[geom.Metres]time.Duration{30: 4 * time.Minute, 14: 70 * time.Minute} {
		for seed := range uint64(20) {
			s := newSky(seed, 5)
			s.watch(90*time.Minute + time.Duration(seed)*3*time.Second)
			s.truth.Y += by
			if moves := s.watch(within); moves == 0 || s.miss() > 8 {
				t.Errorf("seed %d: %v after a move of %v m, the position has changed %d times and is %.1f m out", seed, within, by, moves, s.miss())
			}
		}
	}
}
