package planner

import (
	"context"
	"slices"
	"sync"

	"saraband/field/history"
)

// A Console carries an operator's orders to the planner that has it in its [Config]. The
// zero value is ready, and it is safe for concurrent use.
type Console struct {
	mu       sync.Mutex
	requests []*request
	wake     context.CancelFunc // ends the planner's wait for messages
}

type request struct {
	order  history.Order
	result chan error
}

// Give returns nil once the planner has accepted and stored an order. After an error the
// order has changed nothing. The planner's refusals are input errors. While no planner is
// running, as when it waits for its nodes, Give waits until ctx ends.
func (c *Console) Give(ctx context.Context, order history.Order) error {
	r := &request{order, make(chan error, 1)}
	c.mu.Lock()
	c.requests = append(c.requests, r)
	if c.wake != nil {
		c.wake()
	}
	c.mu.Unlock()
	select {
	case err := <-r.result:
		return err
	case <-ctx.Done():
	}
	if c.withdraw(r) {
		return context.Cause(ctx)
	}
	return <-r.result
}

// withdraw reports whether it took a request back before the planner saw it.
func (c *Console) withdraw(r *request) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	before := len(c.requests)
	c.requests = slices.DeleteFunc(c.requests, func(other *request) bool { return other == r })
	return len(c.requests) < before
}

// listen returns a context that also ends when an order is there.
func (c *Console) listen(ctx context.Context) (context.Context, context.CancelFunc) {
	c.mu.Lock()
	defer c.mu.Unlock()
	ctx, c.wake = context.WithCancel(ctx)
	if len(c.requests) > 0 {
		c.wake()
	}
	return ctx, c.wake
}

func (c *Console) take() (requests []*request) {
	c.mu.Lock()
	defer c.mu.Unlock()
	requests, c.requests = c.requests, nil
	return requests
}
