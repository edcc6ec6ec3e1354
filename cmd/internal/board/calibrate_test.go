package board

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"saraband/agent/battery"
	"saraband/agent/sonar"
	"saraband/field/energy"
	"saraband/field/geom"
)

// bench is a sonar and the meter on its board.
type bench struct {
	sonar.Virtual
	truth  energy.Model
	noise  float64 // of one reading, in mA
	drift  float64 // mA a second
	random *rand.Rand

	radius geom.Metres
	start  time.Time
}

func (b *bench) SetRadius(r geom.Metres) (geom.Metres, error) { b.radius = r; return r, nil }

func (b *bench) Current() (battery.Milliamps, error) {
	if b.random.IntN(20) == 0 {
		return 0, errors.New("bus error")
	}
	return battery.Milliamps(float64(b.truth.Draw(b.radius))/24 + b.noise*b.random.NormFloat64() + b.drift*time.Since(b.start).Seconds()), nil
}

func (b bench) calibrate(t *testing.T) (f Fit) {
	synctest.Test(t, func(t *testing.T) {
		b.random, b.start = rand.New(rand.NewPCG(1, 2)), time.Now()
		var err error
		f, err = Calibration{Steps: 8, Dwell: 10 * time.Second, Progress: func(Sample, int, int) {}}.run(t.Context(), &b, &b)
		must(t, err)
	})
	return f
}

func near[T ~float64](got, want, share T) bool {
	return math.Abs(float64(got-want)) <= float64(share*want)
}

func TestCalibrationFindsTheModel(t *testing.T) {
	span := sonar.Virtual{Smallest: 1, Largest: 6}
	truth := energy.Model{A: 4, B: 3000, C: 2.5, Sleep: 2900}
	// The mean of 190 readings with 2 mA of noise is off by 3.5 mAh a day.
	f := bench{Virtual: span, truth: truth, noise: 2}.calibrate(t)
	if !near(f.A, 4, 0.5) || !near(f.B, 3000, 0.005) || !near(f.C, 2.5, 0.1) || !near(f.Sleep, 2900, 0.005) || !near(f.Residual, 3.5, 0.9) {
		t.Errorf("got %+v, want %+v", f, truth)
	}
	if f := (bench{Virtual: span, truth: energy.Model{B: 3000, Sleep: 3000}, drift: 0.05}).calibrate(t); f.A != 0 {
		t.Errorf("a drift passes for %+v", f)
	}
	if f := (bench{Virtual: sonar.Virtual{Smallest: 3, Largest: 3}, truth: truth}).calibrate(t); f.Radii != 1 || !near(f.B, truth.Draw(3), 1e-9) {
		t.Errorf("one radius gives %+v", f)
	}
}

func TestFitsAreNonNegativeAndRarelyFitNoise(t *testing.T) {
	random, fooled := rand.New(rand.NewPCG(3, 4)), 0
	over := func(radii int, draw func(r float64) float64) Fit {
		var samples []Sample
		for i := range 2 * radii {
			r := float64(1 + i/2)
			samples = append(samples, Sample{geom.Metres(r), energy.Draw(draw(r))})
		}
		f := fit(samples)
		if !(f.A >= 0 && f.B >= 0 && f.C >= 0 && f.Residual >= 0) {
			t.Fatalf("%v gives %+v", samples, f)
		}
		return f
	}
	for range 200 {
		if over(8, func(float64) float64 { return 100 + random.NormFloat64() }).A > 0 {
			fooled++
		}
	}
	if fooled > 2 {
		t.Errorf("noise passed for a dependence %d times in 200", fooled)
	}
	if f := over(8, func(r float64) float64 { return 100 - r }); f.A != 0 || !near(f.B, 95.5, 1e-9) || f.Residual < 2 {
		t.Errorf("a falling draw gives %+v", f)
	}
	if f := over(8, func(float64) float64 { return 0.1 }); f.A != 0 || f.Residual != 0 {
		t.Errorf("a constant gives %+v", f)
	}
	if f := over(8, func(r float64) float64 { return 10*r - 9 }); f.A == 0 || f.B != 0 {
		t.Errorf("a line that starts below zero gives %+v", f)
	}
	if f := over(2, func(r float64) float64 { return 5 + 2*r }); f.C != 1 || !near(f.A, 2, 1e-9) || !near(f.B, 5, 1e-9) {
		t.Errorf("two radii give %+v", f)
	}
}
