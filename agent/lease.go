package agent

import (
	"cmp"
	"math"
	"time"

	"saraband/field/geom"
	"saraband/wire"
)

// never is the deadline of an agent that has nothing to wait for.
const never = time.Duration(math.MaxInt64)

// A lease says what the node does if it stops hearing from the planner. Its times are readings of
// the agent's clock, and zero means not set.
type lease struct {
	Until    time.Duration `json:"until_ns"`
	Fallback geom.Metres   `json:"fallback_radius"`
	Limit    time.Duration `json:"limit_ns"`
}

// set replaces the lease with the terms of a plan.
func (l *lease) set(now time.Duration, terms wire.Lease) {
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
	l.set(now, terms)
	l.Until = max(l.Until, until)
}

// Deadline returns when [Agent.Tick] is next due.
func (a *Agent) Deadline() time.Duration {
	return min(cmp.Or(a.lease.Until, never), cmp.Or(a.lease.Limit, never))
}

// Tick switches to the fallback radius once the lease has expired, and switches the sonar off once
// its limit has passed. It reports whether it set the sonar. Call it at each heartbeat too, so that
// the agent notes when a sonar breaks.
func (a *Agent) Tick(now time.Duration) bool {
	if a.account.RealTime && a.activity.Broken != (a.cfg.Sonar.Health() != nil) {
		a.spendByClock(now)
		a.activity.Broken = !a.activity.Broken
	}
	if now < a.Deadline() {
		return false
	}
	a.lease.Until = 0
	if a.lease.Limit != 0 && now >= a.lease.Limit {
		a.lease = lease{}
	}
	if a.lease.Fallback == 0 && a.reading.Radius == 0 {
		return false
	}
	a.spendByClock(now)
	if !a.account.RealTime {
		a.activity.add(a.account.Elapsed, a.reading.Radius)
	}
	// The round is over for this node: its cached answer is stale, and the planner has the wrong
	// radius for it until the next survey.
	a.answer, a.surveyed = nil, false
	a.setRadius(a.lease.Fallback)
	if a.confirm.Fault != "" {
		const retry = 5 * time.Second
		a.lease.Until = now + retry
	}
	return true
}
