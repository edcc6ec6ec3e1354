package agent

import (
	"fmt"
	"strings"
	"time"

	"saraband/agent/battery"
	"saraband/field/geom"
	"saraband/wire"
)

// sensed says which devices have ever given a value.
type sensed struct{ position, battery bool }

// survey charges the battery for the time gone by and makes the round's offer.
func (a *Agent) survey(now time.Duration, c *wire.Survey) wire.Message {
	if c.Run == a.latest.Run && a.account.Interval > 0 {
		a.spendUntil(c.Elapsed.Duration())
	} else {
		a.cfg.Battery.Assume(battery.Level{Charge: c.Charge, Capacity: c.Capacity})
		a.account.Elapsed = 0
	}
	a.account = account{
		Elapsed: max(c.Elapsed.Duration(), a.account.Elapsed), At: now,
		Interval: c.Interval.Duration(), Pace: c.Pace.Duration(),
	}
	a.nextStep, a.wakeAt = 0, 0

	smallest, largest := a.cfg.Sonar.Span()
	t := &a.telemetry
	*t = wire.Telemetry{Reading: a.read(), MinRadius: max(smallest, c.MinRadius), Model: a.cfg.Model}
	switch limit := min(largest, c.MaxRadius); {
	case t.Fault != "":
	case t.MinRadius > limit:
		t.Fault = fmt.Sprintf("the sonar spans %v to %v m, but the run asks for %v to %v m",
			smallest, largest, c.MinRadius, c.MaxRadius)
	default:
		t.Offered = a.cfg.Model.Offer(t.Charge, c.Interval.Duration(), t.MinRadius, limit)
	}
	if t.Offered > 0 {
		a.nextStep = 1
	}
	a.lease.extend(now, c.Lease, t.Offered)
	return t
}

// read asks the devices. One that fails keeps its last value, for a failed read
// is neither an empty battery nor a move. Only having no value is a fault.
func (a *Agent) read() wire.Reading {
	a.reading.Fault = ""
	if err := a.cfg.Sonar.Health(); err != nil {
		a.reading.Fault = fault("sonar", err)
	}
	if at, err := a.cfg.Position.Position(); err == nil {
		a.reading.Point, a.reading.PositionError, a.known.position = at.Point, at.Error, true
	} else if !a.known.position {
		a.reading.Fault = fault("position", err)
	}
	if level, err := a.cfg.Battery.Level(); err == nil {
		a.reading.Charge, a.reading.Capacity, a.known.battery = level.Charge, level.Capacity, true
		a.reading.Measured = level.Measured
	} else if !a.known.battery {
		a.reading.Fault = fault("battery", err)
	}
	return a.reading
}

// setRadius sets the sonar, which ends this round's exchanges.
func (a *Agent) setRadius(radius geom.Metres) wire.Message {
	a.nextStep, a.wakeAt, a.confirm = 0, 0, wire.Confirm{}
	if actual, err := a.cfg.Sonar.SetRadius(radius); err == nil {
		a.reading.Radius = actual
	} else {
		if a.confirm.Fault = fault("sonar", err); radius == 0 {
			a.reading.Radius = 0
		}
	}
	a.confirm.Radius = a.reading.Radius
	return &a.confirm
}

// apply carries out the plan.
func (a *Agent) apply(now time.Duration, c *wire.Apply) wire.Message {
	a.setRadius(c.Radius)
	a.lease.take(now, c.Lease)
	a.planned = c.Round
	if s := a.cfg.DeepSleep; s != nil && c.Radius == 0 && a.confirm.Fault == "" && c.Next.Duration() > 2*s.Lead+linger {
		a.confirm.Dormant, a.wakeAt = true, now+c.Next.Duration()-s.Lead
	}
	return &a.confirm
}

// fault words a device's error so that it fits in a message.
func fault(device string, err error) string {
	text := strings.ToValidUTF8(device+": "+err.Error(), "?")
	return strings.ToValidUTF8(text[:min(len(text), wire.MaxText)], "")
}
