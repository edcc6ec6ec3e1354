package board

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"time"

	"saraband/agent/battery"
	"saraband/agent/sonar"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/internal/wait"
)

// readingsPerSample is roughly how many readings are averaged for one sample.
const readingsPerSample = 200

// A Calibration says how the draw is measured.
type Calibration struct {
	Steps int           // radii across the sonar's span; at least 2
	Dwell time.Duration // measuring time at each radius, after Dwell/5 to settle
	// Progress is called with each sample, the number taken so far, and the total.
	Progress func(s Sample, done, all int)
}

// Calibrate measures the whole board's draw at each radius and asleep, and fits
// a model to it. It leaves the sonars off.
func Calibrate(ctx context.Context, s Settings, c Calibration, log *slog.Logger) (_ Fit, err error) {
	meter := s.Battery.meter()
	switch {
	case meter == nil:
		return Fit{}, input.Errorf("a modelled battery measures nothing; set battery.source to %s or %s", ina2xx, powerSupply)
	case s.VirtualSonar:
		return Fit{}, input.Errorf("a virtual sonar draws nothing; list the board's sonars")
	}
	lock, err := lockState(s.State)
	if err != nil {
		return Fit{}, err
	}
	defer lock.Close()
	if _, err := meter.Current(); err != nil {
		return Fit{}, err
	}
	sonars, closeSonars, err := s.openSonars(ctx, log)
	if err != nil {
		return Fit{}, err
	}
	defer func() { err = cmp.Or(err, closeSonars()) }()
	defer background(ctx, log, s.battery())() // count the charge that calibration uses
	return c.run(ctx, sonars, meter)
}

func (c Calibration) run(ctx context.Context, sonars sonar.Sonar, meter battery.Meter) (Fit, error) {
	smallest, largest := sonars.Span()
	smallest = cmp.Or(smallest, largest/geom.Metres(c.Steps)) // zero would be off
	up := []geom.Metres{0}
	for i := range c.Steps {
		up = append(up, min(smallest+(largest-smallest)*geom.Metres(i)/geom.Metres(c.Steps-1), largest))
	}
	// Sweep up and then down, so that a steady drift is not mistaken for an effect of the radius.
	down := slices.Clone(up)
	slices.Reverse(down)

	var samples []Sample
	for _, radius := range slices.Concat(up, down) {
		actual, err := sonars.SetRadius(radius)
		if err != nil {
			return Fit{}, fmt.Errorf("set the sonars to %.3g m: %w", radius, err)
		}
		draw, err := c.measure(ctx, meter)
		if err = cmp.Or(err, sonars.Health()); err != nil {
			return Fit{}, fmt.Errorf("measure at %.3g m: %w", actual, err)
		}
		samples = append(samples, Sample{actual, draw})
		c.Progress(Sample{actual, draw}, len(samples), 2*len(up))
	}
	if meanDraw(samples) <= 0 {
		return Fit{}, fmt.Errorf("the meter shows no draw; %s", whyNoDraw)
	}
	return fit(samples), nil
}

const whyNoDraw = "unplug any charger, check that the board's current passes through the meter, " +
	"and if an INA2xx is wired the other way round, set battery.reversed"

// measure reads at random times, to avoid synchronising with the pings. It tolerates failed
// readings as long as most succeed.
func (c Calibration) measure(ctx context.Context, meter battery.Meter) (energy.Draw, error) {
	var sum battery.Milliamps
	var good, bad int
	var failure error
	pause := c.Dwell / 5
	for end := time.Now().Add(pause + c.Dwell); good+bad == 0 || time.Now().Before(end); pause = rand.N(2*c.Dwell/readingsPerSample + 1) {
		if err := wait.Sleep(ctx, pause); err != nil {
			return 0, err
		}
		if current, err := meter.Current(); err == nil {
			sum, good = sum+current, good+1
		} else {
			failure, bad = err, bad+1
		}
	}
	if bad >= good {
		return 0, failure
	}
	return energy.Draw(float64(sum) / float64(good) * energy.Day.Hours()), nil
}
