// Package election makes sure that only one planner on a shared broker drives a
// testbed. Planners announce themselves to each other with [wire.Lead] messages.
package election

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"saraband/field/history"
	"saraband/wire"
)

// claimWait is how long a claim waits for another planner to object.
const claimWait = time.Second

// ErrRival is wrapped by the error of a planner that must leave the testbed to
// another. Its text is the subject of that error's sentence.
var ErrRival = errors.New("another planner")

// A Candidate is one planner in the election.
type Candidate struct {
	testbed wire.Testbed
	publish func(topic string, payload []byte) error
	id      string
	rivals  chan wire.Lead
}

// New returns a candidate with a random id.
func New(testbed wire.Testbed, publish func(topic string, payload []byte) error) *Candidate {
	return &Candidate{testbed: testbed, publish: publish, id: rand.Text(), rivals: make(chan wire.Lead, 16)}
}

// Claim makes sure that no other planner on an outside broker drives the
// testbed. Of two that claim it at once, the lower id wins.
func (c *Candidate) Claim(ctx context.Context, run history.RunID) error {
	for len(c.rivals) > 0 {
		<-c.rivals // heard before the claim
	}
	repeat, over := time.NewTicker(claimWait/4), time.After(claimWait)
	defer repeat.Stop()
	for {
		if err := c.publish(c.testbed.Planners(), wire.Lead{Planner: c.id, Run: string(run)}.Encode()); err != nil {
			return fmt.Errorf("claim testbed %q: %w", c.testbed, err)
		}
		for again := false; !again; {
			select {
			case rival := <-c.rivals:
				if rival.Epoch > 0 || rival.Planner < c.id {
					return fmt.Errorf("%w drives testbed %q, with run %q; stop that run, or choose another --testbed",
						ErrRival, c.testbed, rival.Run)
				}
			case <-repeat.C:
				again = true
			case <-over:
				return nil
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		}
	}
}

// Assert answers other planners' claims until ctx ends. One that started while
// the two could not hear each other has the later epoch, so the agents obey that
// one: then Assert returns an error. It also repeats itself on each signal from announce.
func (c *Candidate) Assert(ctx context.Context, run history.RunID, epoch int64, announce <-chan struct{}) error {
	beat := time.NewTicker(wire.Heartbeat)
	defer beat.Stop()
	for {
		// If this message is lost, the next one replaces it.
		_ = c.publish(c.testbed.Planners(), wire.Lead{Planner: c.id, Run: string(run), Epoch: epoch}.Encode())
		select {
		case rival := <-c.rivals:
			if rival.Epoch > epoch || rival.Epoch == epoch && rival.Planner < c.id {
				return fmt.Errorf("%w has taken over testbed %q, with run %q", ErrRival, c.testbed, rival.Run)
			}
		case <-beat.C:
		case <-announce:
		case <-ctx.Done():
			return nil
		}
	}
}

// Hear handles a message from the planners' topic, and reports whether it is
// this candidate's own. It does not block.
func (c *Candidate) Hear(payload []byte) (own bool, err error) {
	lead, err := wire.DecodeLead(payload)
	if err != nil || lead.Planner == c.id {
		return err == nil, err
	}
	select {
	case c.rivals <- lead:
	default:
	}
	return false, nil
}
