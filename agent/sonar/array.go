package sonar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"sync"
	"time"

	"saraband/agent/sonar/internal/device"
	"saraband/field/geom"
	"saraband/internal/input"
)

const (
	defaultRate = 2.0 // as in the SARA paper
	minRate     = 0.001
	maxRate     = 50.0
	echoBuffer  = 64
)

var errClosed = errors.New("the sonars are closed")

// Options are the settings that a node's sonars share.
type Options struct {
	// Rate is how many times a second each device is fired. Zero means 2.
	Rate float64
	// Log, if set, records devices that fail, recover or cannot keep up with the rate.
	Log *slog.Logger
}

// An Array combines a node's devices into one [Sonar] and [Listener]. They share a radius and are
// fired in turn to avoid crosstalk. It is safe for concurrent use.
type Array struct {
	smallest, largest geom.Metres
	period            time.Duration
	log               *slog.Logger
	units             []*unit
	// maxRadius is largest after rounding up. SetRadius must accept any radius that it has
	// returned, since the agent sets it again after a restart.
	maxRadius geom.Metres

	echoes      chan Echo
	requests    chan func() // for the run goroutine to call
	reconnected chan *unit

	ctx     context.Context // ends at Close
	workers sync.WaitGroup
	close   func() error

	// Only the run goroutine uses these.
	radius      geom.Metres
	rateMonitor rateMonitor
}

// Open connects to the devices and leaves them off. It fails only for invalid settings or a
// cancelled ctx: Health reports a missing device until it answers. ctx applies only to opening; the
// array works until it is closed.
func Open(ctx context.Context, configs []Config, options Options) (*Array, error) {
	return open(ctx, configs, options, device.Board())
}

func open(ctx context.Context, configs []Config, options Options, host device.Host) (*Array, error) {
	rate := cmp.Or(options.Rate, defaultRate)
	if err := validate(configs, rate); err != nil {
		return nil, err
	}
	arrayCtx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	a := &Array{
		period: time.Duration(float64(time.Second) / rate),
		log:    cmp.Or(options.Log, slog.New(slog.DiscardHandler)),
		echoes: make(chan Echo, echoBuffer), requests: make(chan func()), reconnected: make(chan *unit),
		ctx: arrayCtx, maxRadius: geom.Metres(math.Inf(1)),
	}
	a.smallest, a.largest = span(configs)
	a.close = sync.OnceValue(func() error {
		cancel()
		a.workers.Wait()
		return each(a.units, (*unit).close)
	})
	for i, c := range configs {
		p, _ := c.part()
		a.maxRadius = min(a.maxRadius, metres(p.roundUp(a.largest)))
		a.units = append(a.units, &unit{
			index: i, name: fmt.Sprintf("%s %s", c.Driver, c.location()), part: p,
			device: c.newDevice(host, a.period, len(configs) == 1),
		})
	}

	_ = each(a.units, func(u *unit) error { // Health reports any failure
		if err := u.connect(ctx); err != nil {
			a.reconnect(u, err)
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
	if !(rate >= minRate && rate <= maxRate) {
		faults = append(faults, input.Errorf("the sonars' rate must be %v to %v a second, not %v", minRate, maxRate, rate))
	}
	Check(configs, func(index int, key, problem string) {
		faults = append(faults, input.Errorf("sonar %d: %s: %s", index+1, key, problem))
	})
	return errors.Join(faults...)
}

// Span implements [Sonar]. It comes from the settings, so it needs no device.
func (a *Array) Span() (smallest, largest geom.Metres) { return a.smallest, a.largest }

// SetRadius implements [Sonar]. It succeeds once every device has the setting, and returns the
// smallest of their radii. After an error the previous radius stays in force, except that switching
// off always takes effect, and is applied to a missing device when it reconnects. An unresponsive
// device delays the call by a few seconds at most.
func (a *Array) SetRadius(radius geom.Metres) (actual geom.Metres, err error) {
	switch {
	case !(radius >= 0):
		return 0, fmt.Errorf("%v m is not a radius", radius)
	case radius > a.maxRadius:
		return 0, fmt.Errorf("radius %v m is beyond the sonar's %v m", radius, a.largest)
	case radius > 0:
		radius = max(radius, a.smallest)
	}
	done := make(chan struct{})
	request := func() {
		defer close(done)
		actual, err = a.change(radius)
	}
	select {
	case a.requests <- request:
		<-done
		return actual, err
	case <-a.ctx.Done():
		return 0, errClosed
	}
}

// Health implements [Sonar]. It never blocks. A failed device is reported, awake or asleep, until
// it has been seen to work again.
func (a *Array) Health() error {
	faults := make([]error, len(a.units))
	for i, u := range a.units {
		faults[i] = u.health()
	}
	return join(faults)
}

// Echoes implements [Listener]. The channel is never closed.
func (a *Array) Echoes() <-chan Echo { return a.echoes }

// Close switches every device off and releases it. The error names those that could not be reached
// and so may still be pinging.
func (a *Array) Close() error { return a.close() }

// each calls do on all units concurrently, so that their delays do not add up.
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
