package sonar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"saraband/agent/sonar/internal/device"
	"saraband/field/geom"
	"saraband/internal/input"
)

const (
	defaultRate = 2.0 // as in the SARA paper
	slowestRate = 0.001
	fastestRate = 50.0
	echoBuffer  = 64
)

var errClosed = errors.New("the sonars are closed")

// Options are the settings that a node's sonars share.
type Options struct {
	// Rate is how many times a second each device is fired. Zero means 2.
	Rate float64
	// Log, if set, hears of devices that fail, recover or cannot keep the rate.
	Log *slog.Logger
}

// An Array is a node's devices as one [Sonar] and [Listener]. They share a radius
// and are fired in turn, so that none hears another. It is safe for concurrent use.
type Array struct {
	smallest, largest geom.Metres
	period            time.Duration
	log               *slog.Logger
	units             []*unit

	echoes  chan Echo
	orders  chan order
	revived chan *unit

	life    context.Context // ends at Close
	workers sync.WaitGroup
	close   func() error

	// The rest belongs to run.
	radius geom.Metres
	pace   pace
}

// An order asks run for a radius.
type order struct {
	radius geom.Metres
	done   chan<- outcome
}

type outcome struct {
	radius geom.Metres
	err    error
}

// Open connects to the devices and leaves them off. Only bad settings and the end
// of ctx are errors: a device that is absent shows in Health until it answers.
// ctx bounds the opening alone; the array works until it is closed.
func Open(ctx context.Context, configs []Config, options Options) (*Array, error) {
	return open(ctx, configs, options, device.Board())
}

func open(ctx context.Context, configs []Config, options Options, host device.Host) (*Array, error) {
	rate := cmp.Or(options.Rate, defaultRate)
	if err := validate(configs, rate); err != nil {
		return nil, err
	}
	life, end := context.WithCancel(context.WithoutCancel(ctx))
	a := &Array{
		period: time.Duration(float64(time.Second) / rate),
		log:    cmp.Or(options.Log, slog.New(slog.DiscardHandler)),
		echoes: make(chan Echo, echoBuffer), orders: make(chan order), revived: make(chan *unit),
		life: life,
	}
	a.smallest, a.largest = span(configs)
	a.close = sync.OnceValue(func() error {
		end()
		a.workers.Wait()
		return each(a.units, (*unit).close)
	})
	for i, c := range configs {
		p, _ := c.part()
		a.units = append(a.units, &unit{
			index: i, name: fmt.Sprintf("%s %s", c.Driver, c.place()), part: p,
			device: c.newDevice(host, a.period, len(configs) == 1),
		})
	}

	_ = each(a.units, func(u *unit) error { // a failure goes to Health instead
		if err := u.connect(ctx); err != nil {
			a.lose(u, err)
		}
		return nil
	})
	if err := ctx.Err(); err != nil {
		_ = a.Close() // the interruption is the error that matters
		return nil, err
	}
	a.workers.Go(a.run)
	return a, nil
}

func validate(configs []Config, rate float64) error {
	var faults []error
	if len(configs) == 0 {
		faults = append(faults, input.Errorf("no sonar is configured; list at least one"))
	}
	if !(rate >= slowestRate && rate <= fastestRate) {
		faults = append(faults, input.Errorf("the sonars' rate must be %v to %v a second, not %v", slowestRate, fastestRate, rate))
	}
	Check(configs, func(index int, key, problem string) {
		faults = append(faults, input.Errorf("sonar %d: %s: %s", index+1, key, problem))
	})
	return errors.Join(faults...)
}

// Span implements [Sonar]. It comes from the settings, so it needs no device.
func (a *Array) Span() (smallest, largest geom.Metres) { return a.smallest, a.largest }

// SetRadius implements [Sonar]. It succeeds once every device has the setting,
// and returns the least of their radii. After an error the earlier radius stands,
// except that an order to switch off always holds, and reaches a missing device
// when that is back. A silent device delays it by a few seconds at most.
func (a *Array) SetRadius(radius geom.Metres) (geom.Metres, error) {
	switch {
	case !(radius >= 0):
		return 0, fmt.Errorf("%v m is not a radius", radius)
	case radius > a.top():
		return 0, fmt.Errorf("radius %v m is beyond the sonar's %v m", radius, a.largest)
	case radius > 0:
		radius = max(radius, a.smallest)
	}
	done := make(chan outcome, 1)
	select {
	case a.orders <- order{radius, done}:
		result := <-done
		return result.radius, result.err
	case <-a.life.Done():
		return 0, errClosed
	}
}

// top is the largest radius once rounded up. A radius that SetRadius returned
// must be fit to set again, as it is after a restart.
func (a *Array) top() geom.Metres {
	top := metres(a.units[0].part.roundUp(a.largest))
	for _, u := range a.units[1:] {
		top = min(top, metres(u.part.roundUp(a.largest)))
	}
	return top
}

// Health implements [Sonar]. It never waits for a device. One that has failed
// stays a fault, awake or asleep, until it has been seen to work again.
func (a *Array) Health() error {
	faults := make([]error, len(a.units))
	for i, u := range a.units {
		faults[i] = u.health()
	}
	return join(faults)
}

// Echoes implements [Listener]. The channel is never closed.
func (a *Array) Echoes() <-chan Echo { return a.echoes }

// Close switches every device off and releases it. The error names those that
// could not be told and so may still be pinging.
func (a *Array) Close() error { return a.close() }

// each works on all units at once, so that slow ones do not add up.
func each(units []*unit, do func(*unit) error) error {
	var all sync.WaitGroup
	faults := make([]error, len(units))
	for i, u := range units {
		all.Go(func() { faults[i] = do(u) })
	}
	all.Wait()
	return join(faults)
}

// join is errors.Join on one line, as a node's fault is shown in a table.
func join(faults []error) (all error) {
	for _, err := range faults {
		if all != nil && err != nil {
			err = fmt.Errorf("%w; and %w", all, err)
		}
		all = cmp.Or(err, all)
	}
	return all
}
