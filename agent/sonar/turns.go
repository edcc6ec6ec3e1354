package sonar

import (
	"fmt"
	"time"

	"saraband/field/geom"
)

const (
	// recheckEvery is how often a setting is confirmed. That is silent, and finds
	// a device that was reset or unplugged while the node slept.
	recheckEvery = 2 * time.Second
	// strikes is how many pings must fail in a row before a device counts as dead.
	strikes = 3
	// The wait between attempts to reconnect doubles from the first to the longest.
	firstRetry, longestRetry = 100 * time.Millisecond, 5 * time.Second
)

// run owns every healthy device, and does one bounded thing at a time.
func (a *Array) run() {
	turn, recheck := time.NewTimer(0), time.NewTicker(recheckEvery)
	defer turn.Stop()
	defer recheck.Stop()
	for next := 0; a.life.Err() == nil; {
		select {
		case o := <-a.orders: // goes before all else that is due
			a.obey(o)
			continue
		default:
		}
		turns := turn.C
		if a.radius == 0 {
			turns = nil
		}
		select {
		case o := <-a.orders:
			a.obey(o)
		case u := <-a.revived:
			a.welcome(u)
		case <-recheck.C:
			_ = a.apply(a.radius) // a failure goes to Health
		case <-turns:
			turn.Reset(time.Until(a.fire(a.units[next])))
			if next = (next + 1) % len(a.units); next == 0 {
				a.judgePace()
			}
		case <-a.life.Done():
		}
	}
}

func (a *Array) obey(o order) {
	var result outcome
	if o.radius > 0 {
		result.err = a.Health() // rather than set some and not others
	}
	if result.err == nil {
		result.err = a.apply(o.radius)
	}
	if result.err == nil || o.radius == 0 {
		a.radius = o.radius
	} // or else the next turn or recheck puts back the devices that did change
	if result.err == nil && o.radius > 0 {
		result.radius = a.top()
		for _, u := range a.units {
			result.radius = min(result.radius, metres(u.reach))
		}
	}
	o.done <- result
}

// apply gives a radius to every device.
func (a *Array) apply(radius geom.Metres) error {
	return each(a.units, func(u *unit) error {
		if u.health() == nil {
			if err := u.set(radius); err != nil {
				a.lose(u, err)
			}
		}
		if radius == 0 && u.part.onCommand {
			return nil
		}
		return u.health()
	})
}

// fire takes one device's turn, and returns when the next turn is due.
func (a *Array) fire(u *unit) time.Time {
	start := time.Now()
	if u.health() == nil {
		a.listen(u, start)
	}
	// The time that the cycles leave over is shared out evenly.
	spare := a.period
	for _, other := range a.units {
		spare -= other.part.cycle
	}
	return start.Add(u.part.cycle + max(0, spare)/time.Duration(len(a.units)))
}

func (a *Array) listen(u *unit, start time.Time) {
	if u.radius != a.radius { // left over from an order that another device failed
		if err := u.set(a.radius); err != nil {
			a.lose(u, err)
		}
		return
	}
	distance, err := u.ping()
	if err != nil {
		if u.misses++; u.misses == strikes {
			u.failedAt = a.radius
			a.lose(u, err)
		}
		return
	}
	u.misses = 0
	a.pace.busy += max(time.Since(start), u.part.cycle)
	if distance > 0 && metres(distance) <= metres(u.reach) {
		select {
		case a.echoes <- Echo{Sonar: u.index, Distance: metres(distance)}:
		default:
		}
	}
}

// lose hands a device that has failed to a goroutine that tries it until it works.
func (a *Array) lose(u *unit, cause error) {
	if u.health() == nil {
		a.log.Warn("a sonar has failed, and will be tried again", "sonar", u.name, "error", cause)
	}
	u.blame(cause)
	a.workers.Go(func() {
		for wait := firstRetry; ; wait = min(2*wait, longestRetry) {
			select {
			case <-time.After(wait):
			case <-a.life.Done():
				return
			}
			if err := u.connect(a.life); err == nil {
				break
			} else if a.life.Err() == nil {
				u.blame(err)
			}
		}
		select {
		case a.revived <- u:
		case <-a.life.Done():
		}
	})
}

// welcome takes back a device that answers again.
func (a *Array) welcome(u *unit) {
	if err := u.set(a.radius); err != nil {
		a.lose(u, err)
		return
	}
	u.misses, u.failedAt = 0, 0
	u.fault.Store(nil)
	a.log.Info("a sonar works again", "sonar", u.name)
}

// pace watches whether the devices keep the rate.
type pace struct {
	busy time.Duration // spent on pings in this sweep of all devices
	late int           // sweeps in a row that overran
	told bool
}

// judgePace ends a sweep. It warns once, and not of a passing delay.
func (a *Array) judgePace() {
	p := &a.pace
	if p.late++; p.busy <= a.period+a.period/10 {
		p.late = 0
	}
	if p.late == 3 && !p.told {
		p.told = true
		a.log.Warn("the sonars cannot keep the rate, and are fired as fast as they go; lower the rate or use fewer",
			"asked", hertz(a.period), "kept", hertz(p.busy))
	}
	p.busy = 0
}

func hertz(period time.Duration) string { return fmt.Sprintf("%.3g Hz", 1/period.Seconds()) }
