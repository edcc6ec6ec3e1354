package sonar

import (
	"fmt"
	"time"

	"saraband/field/geom"
	"saraband/internal/wait"
)

const (
	// recheckEvery is how often the setting is applied again. That sends no ping, and detects a
	// device that was reset or unplugged while the node slept.
	recheckEvery = 2 * time.Second
	// maxMisses is how many pings must fail in a row before a device counts as failed.
	maxMisses = 3
	// The delay between attempts to reconnect doubles from minBackoff up to maxBackoff.
	minBackoff, maxBackoff = 100 * time.Millisecond, 5 * time.Second
)

// run owns every healthy device. It does one operation at a time, each with a timeout.
func (a *Array) run() {
	turn, recheck := time.NewTimer(0), time.NewTicker(recheckEvery)
	defer turn.Stop()
	defer recheck.Stop()
	for next := 0; a.ctx.Err() == nil; {
		select {
		case request := <-a.requests: // requests have priority
			request()
			continue
		default:
		}
		turns := turn.C
		if a.radius == 0 {
			turns = nil
		}
		select {
		case request := <-a.requests:
			request()
		case u := <-a.reconnected:
			a.reinstate(u)
		case <-recheck.C:
			_ = a.apply(a.radius) // Health reports any failure
		case <-turns:
			turn.Reset(time.Until(a.fire(a.units[next])))
			next = (next + 1) % len(a.units)
			if next == 0 {
				a.checkRate()
			}
		case <-a.ctx.Done():
		}
	}
}

// change sets a new radius, and returns the smallest one that a device actually took.
func (a *Array) change(radius geom.Metres) (geom.Metres, error) {
	if radius == 0 {
		a.radius = 0 // even if a device cannot be reached
		return 0, a.apply(0)
	}
	if err := a.Health(); err != nil {
		return 0, err // rather than set some devices and not others
	}
	if err := a.apply(radius); err != nil {
		return 0, err // the next ping or recheck restores the devices that did change
	}
	a.radius = radius
	actual := a.maxRadius
	for _, u := range a.units {
		actual = min(actual, metres(u.reach))
	}
	return actual, nil
}

// apply sets the radius on every device.
func (a *Array) apply(radius geom.Metres) error {
	return each(a.units, func(u *unit) error {
		if u.health() == nil {
			if err := u.set(radius); err != nil {
				a.reconnect(u, err)
			}
		}
		if radius == 0 && u.part.onCommand {
			return nil
		}
		return u.health()
	})
}

// fire pings one device, and returns when the next one is due.
func (a *Array) fire(u *unit) time.Time {
	start := time.Now()
	if u.health() == nil {
		a.ping(u, start)
	}
	// Spread the rest of the period evenly between the devices.
	spare := a.period
	for _, other := range a.units {
		spare -= other.part.cycle
	}
	return start.Add(u.part.cycle + max(0, spare)/time.Duration(len(a.units)))
}

func (a *Array) ping(u *unit, start time.Time) {
	if u.radius != a.radius { // left over from a request that failed on another device
		if err := u.set(a.radius); err != nil {
			a.reconnect(u, err)
		}
		return
	}
	distance, err := u.ping()
	if err != nil {
		u.misses++
		if u.misses == maxMisses {
			u.failedAt = a.radius
			a.reconnect(u, err)
		}
		return
	}
	u.misses = 0
	a.rateMonitor.busy += max(time.Since(start), u.part.cycle)
	if distance > 0 && metres(distance) <= metres(u.reach) {
		select {
		case a.echoes <- Echo{Sonar: u.index, Distance: metres(distance)}:
		default:
		}
	}
}

// reconnect marks a device as failed, and starts a goroutine that retries it until it works.
func (a *Array) reconnect(u *unit, cause error) {
	if u.health() == nil {
		a.log.Warn("a sonar has failed, and will be tried again", "sonar", u.name, "error", cause)
	}
	u.setFault(cause)
	a.workers.Go(func() {
		for backoff := minBackoff; ; backoff = min(2*backoff, maxBackoff) {
			if wait.Sleep(a.ctx, backoff) != nil {
				return
			}
			if err := u.connect(a.ctx); err == nil {
				break
			} else if a.ctx.Err() == nil {
				u.setFault(err)
			}
		}
		select {
		case a.reconnected <- u:
		case <-a.ctx.Done():
		}
	})
}

// reinstate puts a reconnected device back into service.
func (a *Array) reinstate(u *unit) {
	if err := u.set(a.radius); err != nil {
		a.reconnect(u, err)
		return
	}
	u.misses, u.failedAt = 0, 0
	u.fault.Store(nil)
	a.log.Info("a sonar works again", "sonar", u.name)
}

// rateMonitor detects that the devices cannot keep up with the rate.
type rateMonitor struct {
	busy   time.Duration // spent on pings in this sweep of all devices
	late   int           // sweeps in a row that overran
	warned bool
}

// checkRate ends a sweep. It warns only once, and only after three late sweeps in a row.
func (a *Array) checkRate() {
	p := &a.rateMonitor
	p.late++
	if p.busy <= a.period+a.period/10 {
		p.late = 0
	}
	if p.late == 3 && !p.warned {
		p.warned = true
		a.log.Warn("the sonars cannot keep the rate, and are fired as fast as they go; lower the rate or use fewer",
			"asked", hertz(a.period), "kept", hertz(p.busy))
	}
	p.busy = 0
}

func hertz(period time.Duration) string { return fmt.Sprintf("%.3g Hz", 1/period.Seconds()) }
