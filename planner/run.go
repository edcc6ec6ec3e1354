package planner

import (
	"context"
	"errors"
	"time"

	"saraband/field/history"
)

// Run leads a run to its end, and leaves the sonars switched off.
//
// It hands each round to record before it starts the next; the round is valid
// during that call only. An error from record fails the run. The end of ctx
// stops it, and the round then under way is not recorded. A suspended
// run's end has no status.
func Run(ctx context.Context, cfg Config, net Network, record func(*history.Round) error) history.End {
	m, err := newMachine(cfg, ctx.Done())
	if err != nil {
		return history.End{Status: history.Failed, Reason: err.Error(), At: time.Now()}
	}
	defer func() { closePolicy(m.policy) }()
	d := driver{m, net, record}
	m.start(net.Now())
	for m.phase != done {
		if cause := context.Cause(ctx); errors.Is(cause, ErrSuspended) && m.outcome.Status == "" {
			m.suspend()
			d.storeCheckpoint()
			return history.End{Reason: cause.Error(), At: time.Now()}
		} else if cause != nil {
			m.end(history.Stopped, cause.Error())
			ctx = context.WithoutCancel(ctx)
		}
		m.flush(net)
		d.storeCheckpoint()
		d.receive(ctx)
		d.takeOrders()
		if round := m.tick(); round != nil {
			d.storeRound(round)
		}
	}
	d.storeCheckpoint()
	m.outcome.At = time.Now()
	return m.outcome
}

// EndReason returns why resuming a run with this configuration would add no round, or
// "" if it would. It reads cfg.Past.
func EndReason(cfg Config) (string, error) {
	stopped := make(chan struct{})
	close(stopped) // no round is planned, so a policy need start nothing
	m, err := newMachine(cfg, stopped)
	if err != nil {
		return "", err
	}
	defer closePolicy(m.policy)
	m.setClock(0)
	if at, reason := m.limit(); at <= 0 {
		return reason, nil
	}
	return m.endReason, nil
}

// A driver connects a machine to its network, its store and the wall clock.
type driver struct {
	m      *machine
	net    Network
	record func(*history.Round) error
}

// receive waits for messages until the machine's deadline, and hands them over.
func (d driver) receive(ctx context.Context) {
	m := d.m
	deadline := m.deadline()
	due := max(deadline, m.now)
	if m.underWay {
		due = max(due, d.net.Now()) // computing a plan may take long
	}
	if m.cfg.Console != nil {
		var stop context.CancelFunc
		ctx, stop = m.cfg.Console.listen(ctx)
		defer stop()
	}
	arrived := d.net.Receive(ctx, deadline)
	m.now = d.net.Now()
	if m.now-due > m.cfg.StepTimeout {
		m.loseContact(history.PlannerDown) // the process was frozen, or its machine suspended
	}
	if d.net.Shaky() {
		m.extendDeadline()
	}
	m.receive(arrived)
}

func (d driver) takeOrders() {
	m := d.m
	if m.cfg.Console == nil {
		return
	}
	for _, r := range m.cfg.Console.take() {
		r.order.At = time.Now()
		r.result <- d.takeOrder(r.order)
	}
}

func (d driver) takeOrder(o history.Order) error {
	m := d.m
	if err := m.checkOrder(&o); err != nil {
		return err
	}
	if m.cfg.OnOrder != nil {
		if err := m.cfg.OnOrder(&o); err != nil {
			m.end(history.Failed, err.Error())
			return err
		}
	}
	m.takeOrder(o)
	return nil
}

func (d driver) storeRound(r *history.Round) {
	switch {
	case r.Gap == "":
		r.At = time.Now()
	case r.At.IsZero():
		r.At = d.wallClock(r.Start)
	}
	if err := d.record(r); err != nil {
		d.m.end(history.Failed, err.Error())
	}
}

func (d driver) storeCheckpoint() {
	m := d.m
	if !m.checkpointDue {
		return
	}
	m.checkpointDue, m.checkpoint.At = false, d.wallClock(m.checkpoint.Elapsed)
	if m.cfg.OnCheckpoint == nil || m.recorded.number == 0 {
		return
	}
	if err := m.cfg.OnCheckpoint(m.checkpoint); err != nil {
		m.end(history.Failed, err.Error())
	}
}

// wallClock returns when it was the given field time.
func (d driver) wallClock(at time.Duration) time.Time {
	if last := d.m.cfg.Last; at == last.Elapsed && !last.At.IsZero() {
		return last.At
	}
	return time.Now().Add(d.m.networkTime(at) - d.net.Now())
}
