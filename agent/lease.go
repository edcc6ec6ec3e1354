package agent

import (
	"math"
	"time"

	"saraband/field/geom"
	"saraband/wire"
)

// never is the deadline of an agent that has nothing to wait for.
const never = time.Duration(math.MaxInt64)

// lease is what the node does if its planner falls silent. Its times are by the
// agent's clock, and zero where there is none.
type lease struct {
	Until    time.Duration `json:"until_ns"`
	Fallback geom.Metres   `json:"fallback_radius"`
	Limit    time.Duration `json:"limit_ns"`
}

// take accepts a plan's terms.
func (l *lease) take(now time.Duration, terms wire.Lease) {
	l.Until, l.Limit = now+max(terms.For.Duration(), 1), 0
	if terms.Off {
		l.Fallback = 0
	}
	if terms.Limit > 0 {
		l.Limit = now + terms.Limit.Duration()
	}
}

// extend accepts a survey's terms, which never shorten the lease.
func (l *lease) extend(now time.Duration, terms wire.Lease, offered geom.Metres) {
	until := l.Until
	l.Fallback = offered
	l.take(now, terms)
	l.Until = max(l.Until, until)
}

// Deadline returns when [Agent.Tick] is next due.
func (a *Agent) Deadline() time.Duration {
	deadline := never
	for _, at := range [...]time.Duration{a.lease.Until, a.lease.Limit} {
		if at != 0 {
			deadline = min(deadline, at)
		}
	}
	return deadline
}

// Tick falls back or switches off, if it is time to. It reports whether it did.
func (a *Agent) Tick(now time.Duration) bool {
	if now < a.Deadline() {
		return false
	}
	if a.lease.Until = 0; a.lease.Limit != 0 && now >= a.lease.Limit {
		a.lease = lease{}
	}
	if a.lease.Fallback == 0 && a.reading.Radius == 0 {
		return false
	}
	if a.account.Pace > 0 {
		passed := float64(now-a.account.At) / float64(a.account.Pace) * float64(a.account.Interval)
		a.spendUntil(a.account.Elapsed + time.Duration(min(passed, float64(never/2))))
		a.account.At = now
	}
	// The round is over for this node: its last answer no longer holds, and the
	// planner's idea of its radius is wrong until the next survey.
	a.answer, a.surveyed = nil, false
	if a.setRadius(a.lease.Fallback); a.confirm.Fault != "" {
		const retry = 5 * time.Second
		a.lease.Until = now + retry
	}
	return true
}

// account is how far the modelled battery has been charged for.
type account struct {
	Elapsed  time.Duration `json:"elapsed_ns"` // field time
	At       time.Duration `json:"at_ns"`      // the agent's clock then
	Messages int           `json:"messages"`   // sent and received since, repeats aside
	// Interval of field time takes Pace by the clock. It is zero before a survey.
	Interval time.Duration `json:"interval_ns"`
	Pace     time.Duration `json:"pace_ns"`
}

// spendUntil charges the battery for the radius in force, up to a field time.
func (a *Agent) spendUntil(elapsed time.Duration) {
	elapsed = max(elapsed, a.account.Elapsed)
	a.cfg.Battery.Spend(a.cfg.Model.Used(a.reading.Radius, elapsed-a.account.Elapsed, a.account.Messages))
	a.account.Elapsed, a.account.Messages = elapsed, 0
}
