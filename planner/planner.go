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
// An exchange waits for no straggler: the planner takes that node's step itself.
// Between rounds it monitors the awake nodes, and plans anew if it loses one.
//
// A run of external agents takes place in real time: field time follows the clock,
// any change in the field starts a round, and a stretch in which the planner could
// not confirm the plan is settled afterwards. See [history.Cause].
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
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/field/sara"
	"saraband/wire"
)

// Rules are settings that a run file hands to the planner as they are.
type Rules struct {
	// UntilStopped keeps the run going however low its coverage is.
	UntilStopped bool
	// ReportedErrors raises each node's position error to the one that its agent reports.
	ReportedErrors bool
	// MaxSkips is how many scheduled rounds a sleeper that powers off may be told to sleep
	// through, if the coverage does not depend on it.
	MaxSkips int
}

// Config describes a run to its planner.
type Config struct {
	Rules
	Run   history.Run
	SARA  sara.Params
	Epoch int64 // above that of every earlier planner of these agents

	// Sun is what a modelled battery harvests for each watt of its node's panel.
	Sun energy.Harvest

	// Absent are the nodes that are known to be missing, and not waited for.
	Absent []field.NodeID
	// Open lets nodes join that the run does not list.
	Open bool
	// External says that the agents are real ones, whose reports may be absurd. With
	// a Pace above zero, the run is then in real time.
	External bool
	// Unattended says that nobody is there to stop the run, so it ends once nothing
	// can be covered, even if it is UntilStopped.
	Unattended bool
	// Diagnose, unless nil, returns why a silent node's messages are dropped, if they are.
	Diagnose func(field.NodeID) string
	// OnCheckpoint, unless nil, stores the checkpoints of a run in real time. An error fails the run.
	OnCheckpoint func(history.Checkpoint) error
	// Console, unless nil, brings an operator's orders. OnOrder, unless nil, stores each that
	// is accepted; an error refuses the order, and fails the run.
	Console *Console
	OnOrder func(*history.Order) error

	// Past, unless nil, yields the stored rounds of a run that is resumed.
	Past iter.Seq2[*history.Round, error]
	// Downtime is the network time since the last of them, if the nodes have
	// lived through it. At zero the run continues with its next scheduled round.
	Downtime time.Duration
	// Last is the last checkpoint of a run in real time. Downtime counts from that.
	Last history.Checkpoint
	// Waiting are the stored orders that none of the Past rounds has taken up.
	Waiting []history.Order

	// Besides coverage, these end the run, unless they are zero.
	Rounds   int           // in real time, this many intervals
	TimeLeft time.Duration // network time; negative if the time is up
	// RideOut is the field time for which the run continues below its target. Unless
	// it is in real time, some node must be lost too, and so might come back.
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
	Resend      time.Duration // before a command is sent again, or the planner stands in; less on a lossy link
	StepTimeout time.Duration // before the step continues without the silent nodes
	// Watch is how long a node may be silent between rounds before it is pinged. At
	// zero it is pinged only after its Last Will.
	Watch time.Duration
	// Rejoin is how long after the first node the others may take to come back from a gap.
	Rejoin time.Duration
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
