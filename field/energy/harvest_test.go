package energy

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

func TestSustainsIsTheMostThatNeverEmptiesTheBattery(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		h := Harvest{Start: time.Duration(rng.IntN(100)-50) * time.Minute, Step: time.Hour, Repeats: rng.IntN(2) == 0, Panel: 2}
		for range 1 + rng.IntN(40) {
			h.Rates = append(h.Rates, Draw(rng.IntN(2)*rng.IntN(3000)))
		}
		capacity := MilliampHours(1 + rng.IntN(1000))
		start, from := Balance{Charge: capacity * MilliampHours(0.1+0.9*rng.Float64())}, time.Duration(rng.IntN(600))*time.Minute
		to := from + time.Duration(1+rng.IntN(3000))*time.Minute
		unpaid := func(d Draw) MilliampHours {
			return d.Over(to-from) - start.After(Use{from, to, d, 0, 0}, h, capacity).Spent
		}
		if d := h.Sustains(start.Charge, capacity, from, to); unpaid(d) > 1e-9 || unpaid(d*1.001) < 1e-9 {
			t.Fatalf("%+v sustains %v, which leaves %v unpaid, and a little more %v", h, d, unpaid(d), unpaid(d*1.001))
		}

		whole := start.After(Use{From: from, To: to}, h, capacity)
		if part := start.After(Use{From: from, To: to}, h.Between(from, to, 100), capacity); part != whole {
			t.Fatalf("a part of %+v gives %+v, and the whole %+v", h, part, whole)
		}
		coarse := h.Between(from, to, 3)
		all := Use{From: coarse.Start, To: coarse.End()}
		if got, want := start.After(all, coarse, 0).Harvested, start.After(all, h, 0).Harvested; len(coarse.Rates) > 3 || math.Abs(float64(got-want)) > 1e-9 {
			t.Fatalf("%+v harvests %v, and %+v %v", coarse, got, h, want)
		}
	}
}
