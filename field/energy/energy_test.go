package energy

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"saraband/field/geom"
)

func TestPaperDrawsOneAndAHalfPercentADay(t *testing.T) {
	if got := Paper().Draw(6).Over(Day) / PaperCapacity; math.Abs(float64(got)-0.015) > 1e-15 || Paper().Draw(0) != 0 {
		t.Errorf("a day at 6 m takes %v of the battery, and sleep draws %v", got, Paper().Draw(0))
	}
}

func TestOfferIsTheLargestAffordableRadius(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		m := Model{A: float64(rng.IntN(3)) * rng.Float64(), B: Draw(5 * rng.Float64()), C: float64(rng.IntN(5))}
		charge, interval := MilliampHours(40*rng.Float64()), time.Duration(1+rng.IntN(48))*time.Hour
		smallest := geom.Metres(1 + rng.IntN(6))
		affordable := func(r geom.Metres) bool { return m.Draw(r).Over(interval) <= charge*(1+1e-12) }

		offer := m.Offer(charge, interval, smallest, 6)
		if offer == 0 && affordable(smallest) ||
			offer > 0 && (offer < smallest || offer > 6 || !affordable(offer) || offer < 6 && affordable(offer+1e-4)) {
			t.Fatalf("%+v with %v mAh for %v offers %v m of %v to 6 m", m, charge, interval, offer, smallest)
		}
	}
}
