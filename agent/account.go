package agent

import (
	"time"

	"saraband/agent/battery"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/wire"
)

// energyAccount records up to when energy use has been deducted from a modelled battery.
type energyAccount struct {
	Elapsed  time.Duration `json:"elapsed_ns"` // field time
	At       time.Duration `json:"at_ns"`      // the agent's clock at that time
	Messages int           `json:"messages"`   // sent and received since then, without resends
	// One Interval of field time lasts one Pace of real time. Both are zero before a survey.
	Interval time.Duration `json:"interval_ns"`
	Pace     time.Duration `json:"pace_ns"`
	RealTime bool          `json:"real_time,omitempty"` // see [wire.Survey]
	// Rebooted says that Elapsed lacks a downtime, whose length only the next survey can tell.
	Rebooted bool `json:"rebooted,omitempty"`
	// Leads is how far Elapsed was ahead of the last two surveys. One survey may have been held
	// up, but what both show is by how much the planner's field time was set back.
	Leads [2]time.Duration `json:"leads_ns,omitzero"`
	// Dormant says that the board is powered off, or has been and has yet to pay for its boot.
	Dormant bool `json:"dormant,omitempty"`
	// Harvest is from the last survey.
	Harvest *wire.Harvest `json:"harvest,omitempty"`
	Books   energy.Books  `json:"books,omitzero"`

	waking bool // the next deduction includes the boot
}

// maxSkew is how far the agent's clock may be ahead of a survey's time for ordinary reasons.
const maxSkew = time.Minute

// fieldTime converts a reading of the agent's clock. It needs a Pace.
func (e *energyAccount) fieldTime(now time.Duration) time.Duration {
	passed := float64(now-e.At) / float64(e.Pace) * float64(e.Interval)
	return e.Elapsed + time.Duration(min(passed, float64(never/2)))
}

// settleAccount brings the account up to a survey's field time, or opens one for a new run.
func (a *Agent) settleAccount(now time.Duration, c *wire.Survey) {
	elapsed := c.Elapsed.Duration()
	a.account.Harvest, a.account.waking = c.Harvest, a.account.Dormant
	switch {
	case c.Run != a.latest.Run || a.account.Interval == 0:
		a.cfg.Battery.Assume(battery.Level{Charge: c.Charge, Capacity: c.Capacity})
		a.account.Elapsed, a.account.Books, a.activity = elapsed, c.Books, activityLog{Since: c.Elapsed, Until: c.Elapsed}
	case a.account.Rebooted:
		a.spendByClock(now)
		own := elapsed + min(a.account.Leads[0], a.account.Leads[1])
		a.activity.place(max(wire.ToMillis(own)-a.activity.Until, 0))
		a.spendUntil(own, 0)
	case a.account.RealTime && a.account.fieldTime(now-min(maxSkew, a.account.Pace/4)) > elapsed:
		// The survey was held up on its way, or field time was set back. Either way the
		// agent's own clock has the truth, and its account stays ahead.
		a.spendByClock(now)
	default:
		a.spendUntil(elapsed, a.reading.Radius)
	}
	a.account = energyAccount{
		Elapsed: a.account.Elapsed, At: now, Interval: c.Interval.Duration(), Pace: c.Pace.Duration(), RealTime: c.RealTime && c.Pace > 0,
		Leads: [2]time.Duration{a.account.Leads[1], a.account.Elapsed - elapsed}, Books: a.account.Books,
	}
	if elapsed == 0 { // a first round that is surveyed again is sure to have set field time back
		a.account.Leads[0] = a.account.Leads[1]
	}
	if c.Harvest != nil {
		a.account.Harvest = new(*c.Harvest) // the survey is valid only during this call
	}
}

// recharge takes over an operator's word for the battery. A gauge needs none.
func (a *Agent) recharge(c *wire.Survey) {
	a.cfg.Battery.Assume(battery.Level{Charge: c.Charge, Capacity: c.Capacity})
	if counter, ok := a.cfg.Battery.(battery.Resetter); ok {
		_ = counter.Reset(c.Charge) // only its saving can fail, which the counter repeats and logs
	}
}

// spendByClock deducts the energy used at the current radius up to now, by the agent's own clock.
func (a *Agent) spendByClock(now time.Duration) {
	if a.account.Pace > 0 {
		a.spendUntil(a.account.fieldTime(now), a.reading.Radius)
		a.account.At = max(now, a.account.At)
	}
}

// spendUntil deducts the energy used at a radius up to a field time, and logs that activity.
func (a *Agent) spendUntil(elapsed time.Duration, radius geom.Metres) {
	elapsed = max(elapsed, a.account.Elapsed)
	a.spend(a.cfg.Model.Use(a.account.Elapsed, elapsed, energy.Duty{
		Radius: radius, Messages: a.account.Messages, Dormant: a.account.Dormant, Wakes: a.account.waking,
	}))
	if a.account.RealTime {
		a.activity.add(elapsed, radius)
	}
	a.account.Elapsed, a.account.Messages, a.account.waking = elapsed, 0, false
}

// spend takes some use from the battery, and follows the harvest meanwhile if the battery is modelled.
func (a *Agent) spend(u energy.Use) {
	if harvest := a.account.Harvest.Energy(); !harvest.IsZero() {
		if level, err := a.cfg.Battery.Level(); err == nil && !level.Measured {
			after := energy.Balance{Charge: level.Charge, Books: a.account.Books}.After(u, harvest, level.Capacity)
			a.cfg.Battery.Assume(battery.Level{Charge: after.Charge, Capacity: level.Capacity})
			a.account.Books = after.Books
			return
		}
	}
	a.cfg.Battery.Spend(u.Total())
}

// skipDowntime accounts for the time between a saved state and a restart, in which the sonar was
// off. After a reboot the clock does not show that time. The state may be up to saveEvery older
// than the crash, and those minutes count as off too.
func (a *Agent) skipDowntime(saved, now time.Duration, rebooted bool) {
	a.spendByClock(saved)
	radius := a.reading.Radius
	a.reading.Radius = 0
	a.spendByClock(now)
	a.reading.Radius = radius
	if rebooted {
		a.activity.reboot()
		a.account.Rebooted = true
	}
}
