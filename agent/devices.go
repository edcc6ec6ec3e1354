package agent

import (
	"fmt"
	"strings"
	"time"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/wire"
)

// survey deducts the energy used since the last survey, and offers a radius for this round.
func (a *Agent) survey(now time.Duration, c *wire.Survey) wire.Message {
	a.settleAccount(now, c)
	if c.Recharged {
		a.recharge(c)
	}
	a.nextStep, a.wakeAt = 0, 0

	smallest, largest := a.cfg.Sonar.Span()
	t := &a.telemetry
	*t = wire.Telemetry{Reading: a.read(), MinRadius: max(smallest, c.MinRadius), Model: a.cfg.Model, Books: a.account.Books, Footprints: true, CatchesUp: true}
	switch limit := min(largest, c.MaxRadius); {
	case t.Fault != "":
	case t.MinRadius > limit:
		t.Fault = fmt.Sprintf("the sonar spans %v to %v m, but the run asks for %v to %v m",
			smallest, largest, c.MinRadius, c.MaxRadius)
	default:
		var harvest energy.Harvest
		if !t.Measured {
			harvest = c.Harvest.Energy()
		}
		from := c.Elapsed.Duration()
		t.Offered = a.cfg.Model.Affords(harvest.Sustains(t.Charge, t.Capacity, from, from+c.Interval.Duration()), t.MinRadius, limit)
	}
	if t.Offered > 0 {
		a.nextStep = 1
	}
	if c.Report {
		t.Activity = a.activity.report(wire.ToMillis(a.account.Elapsed) - c.Elapsed)
	}
	a.lease.extend(now, c.Lease, t.Offered)
	return t
}

// read polls the devices. A failed read keeps the last value, since it does not mean that the
// battery is empty or the node has moved. It is a fault only if there is no earlier value.
func (a *Agent) read() wire.Reading {
	a.reading.Fault = ""
	if err := a.cfg.Sonar.Health(); err != nil {
		a.reading.Fault = fault("sonar", err)
	}
	if at, err := a.cfg.Position.Position(); err == nil {
		a.reading.Point, a.reading.PositionError, a.hasPosition = at.Point, at.Error, true
	} else if !a.hasPosition {
		a.reading.Fault = fault("position", err)
	}
	if level, err := a.cfg.Battery.Level(); err == nil {
		a.reading.Charge, a.reading.Capacity, a.hasLevel = level.Charge, level.Capacity, true
		a.reading.Measured = level.Measured
	} else if !a.hasLevel {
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
		a.confirm.Fault = fault("sonar", err)
		if radius == 0 {
			a.reading.Radius = 0
		}
	}
	a.confirm.Radius = a.reading.Radius
	return &a.confirm
}

// apply carries out the plan.
func (a *Agent) apply(now time.Duration, c *wire.Apply) wire.Message {
	// Energy counts a plan from its survey, as a simulation does. The log has the true time.
	if a.account.RealTime {
		a.activity.add(a.account.fieldTime(now), a.reading.Radius)
	} else {
		a.activity.Spans, a.activity.Until = nil, 0
	}
	a.setRadius(c.Radius)
	a.lease.set(now, c.Lease)
	a.planned = c.Round
	switch s := a.cfg.DeepSleep; {
	case s == nil || c.Radius > 0 || a.confirm.Fault != "":
	case s.Virtual:
		a.confirm.Dormant = c.Rest.Duration() > 2*s.Lead
	case c.Next.Duration() > 2*s.Lead+haltDelay:
		a.confirm.Dormant, a.wakeAt = true, now+c.Next.Duration()-s.Lead
	}
	a.account.Dormant = a.confirm.Dormant
	return &a.confirm
}

// end switches the sonar off. A run in real time may be resumed, so its account stays open.
func (a *Agent) end(now time.Duration) wire.Message {
	if a.account.RealTime {
		a.spendByClock(now)
	} else {
		if a.account.Pace > 0 {
			a.activity.add(a.account.fieldTime(now), a.reading.Radius)
		}
		a.account = energyAccount{}
	}
	a.lease, a.surveyed = lease{}, false
	return a.setRadius(0)
}

// fault formats a device's error as valid UTF-8 that fits in a message.
func fault(device string, err error) string {
	text := strings.ToValidUTF8(device+": "+err.Error(), "?")
	return strings.ToValidUTF8(text[:min(len(text), wire.MaxText)], "")
}
