// Package planner leads a field of agents through the rounds of a run.
//
// A round is a series of steps. In each, the planner sends every node concerned
// one command and waits for the answers, resending until a deadline:
//
//	survey    who is here, where, and what radius can they pay for?
//	exchange  each undecided agent hears its neighbours and takes a SARA step
//	          (or, under any other policy, the planner chooses the radii)
//	grow      those that keep or widen their radius do so, and confirm
//	shrink    only then do the others shrink or sleep
//
// Between rounds it watches the awake nodes, and plans anew if it loses one.
//
// The protocol is a state machine with no socket, clock, goroutine or
// randomness inside. [Run] drives it over a [Network].
package planner

import (
	"context"
	"errors"
	"iter"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/field/sara"
	"saraband/wire"
)

// Config describes a run to its planner.
type Config struct {
	Run   history.Run
	SARA  sara.Params
	Epoch int64 // above that of every earlier planner of these agents

	// Absent are the nodes that are known to be missing, and not waited for.
	Absent []field.NodeID
	// Open lets nodes join that the run does not list.
	Open bool

	// Past, unless nil, yields the stored rounds of a run that is resumed.
	Past iter.Seq2[*history.Round, error]
	// Downtime is the network time since the last of them, if the nodes have
	// lived through it. At zero the run continues with its next scheduled round.
	Downtime time.Duration

	// Besides coverage, these end the run, unless they are zero.
	Rounds   int
	TimeLeft time.Duration // network time
	// RideOut is the field time for which the run continues below its target, as
	// long as some nodes are lost and so might come back.
	RideOut time.Duration

	// MaxUnwatched is for the policy; see package policy.
	MaxUnwatched time.Duration
	// ReplanOnDeath lets nodes work until they are flat, and starts a round
	// whenever one is.
	ReplanOnDeath bool

	// Pace is the network time that an interval of field time takes. At zero,
	// rounds follow each other at once.
	Pace time.Duration
	// A plan's lease runs for an interval and this Grace. Then nodes go to their
	// offered radius, or off.
	Grace       time.Duration
	FallbackOff bool

	// These two count from the latest answer in a step, not from its start, so
	// that a large field on a busy machine is not taken for a silent one.
	Resend      time.Duration // before a command is sent again
	StepTimeout time.Duration // before the step continues without the silent nodes
	// Watch is the time between pings of the awake nodes. At zero a node is pinged
	// only after its Last Will.
	Watch time.Duration
}

// ErrSuspended is a cause for ending [Run]'s context that makes the planner
// leave at once. The run has no end then, and the nodes keep their leases.
var ErrSuspended = errors.New("the run was suspended")

// A Network carries the planner's messages and keeps its time.
type Network interface {
	// Now returns the time since some fixed instant. It never goes back.
	Now() time.Duration

	// Shaky reports whether the network itself is down, or has only just
	// recovered. No node times out meanwhile.
	Shaky() bool

	// Send tries once to deliver each command. The messages are valid until the
	// next Receive returns.
	Send(commands []wire.Envelope)

	// Receive returns the messages that have arrived, which are valid until the
	// next Send. If there are none it waits for some, until the given time or
	// the end of ctx.
	Receive(ctx context.Context, until time.Duration) []wire.Envelope
}

// A ParallelNetwork delivers on several cores, and takes over the work of filling
// the commands in. Each is then used while it is still in its core's cache.
type ParallelNetwork interface {
	Network

	// FillAndSend is Send, but calls fill for each i, on any goroutine, before it
	// reads commands[i]. That message is valid until room is used again.
	FillAndSend(commands []wire.Envelope, fill func(i int, room *wire.Batch))
}

// Run leads a run to its end, and leaves the sonars switched off.
//
// It hands each round to record before it starts the next; the round is valid
// during that call only. An error from record fails the run. The end of ctx
// stops it, and the round then under way is not recorded. A suspended
// run's end has no status.
func Run(ctx context.Context, cfg Config, net Network, record func(*history.Round) error) history.End {
	m, err := newMachine(cfg)
	if err == nil {
		err = m.replayAll()
	}
	if err != nil {
		return history.End{Status: history.Failed, Reason: err.Error(), At: time.Now()}
	}
	m.start(net.Now())
	for m.phase != done {
		if cause := context.Cause(ctx); errors.Is(cause, ErrSuspended) && m.phase != ending {
			return history.End{Reason: cause.Error(), At: time.Now()}
		} else if cause != nil {
			m.end(history.Stopped, cause.Error())
			ctx = context.WithoutCancel(ctx)
		}
		m.flush(net)
		arrived := net.Receive(ctx, m.deadline())
		m.now = net.Now()
		if net.Shaky() {
			m.extendDeadline()
		}
		for _, e := range arrived {
			m.receive(e)
		}
		if round := m.tick(); round != nil {
			round.At = time.Now()
			if err := record(round); err != nil {
				m.end(history.Failed, err.Error())
			}
		}
	}
	m.outcome.At = time.Now()
	return m.outcome
}
