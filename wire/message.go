// Package wire is the protocol between the planner and its agents: the topics,
// the messages and their encodings. docs/protocol.md describes it for other
// languages.
//
// The planner asks and an agent answers, one answer to each command, with the
// command's [Header]. Only [Status] and [Detections] are unsolicited. Any
// message may be lost, repeated or overtaken.
package wire

import (
	"cmp"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/sara"
)

// Version is the protocol's version. New fields and kinds of message do not
// change it: receivers ignore what they do not know.
const Version = 1

// A Message is a pointer to one of this package's message types.
type Message interface {
	Head() *Header
	kind() kind
	validate() error
}

// Envelope is a message to or from one node.
type Envelope struct {
	Node    field.NodeID
	Message Message
	// Place is the node's index among those of the run, as a hint that spares a
	// look-up. It may be wrong, and does not cross the wire.
	Place int
}

// Header places a message in a run.
type Header struct {
	Version int    `json:"v"`
	Run     string `json:"run"`
	// Epoch rises each time that a planner starts to lead the testbed.
	Epoch int64 `json:"epoch"`
	Round int   `json:"round"`
	// Step is 0 for a round's survey and 1 for its Begin, and counts on from there.
	Step int `json:"step"`
	// Incarnation is drawn at random each time that an agent starts.
	Incarnation Incarnation `json:"incarnation"`
}

// Incarnation tells one start of an agent from the next. An agent's own is never zero;
// in a command, zero says that the planner has yet to learn it.
type Incarnation uint32

// Head returns the header itself.
func (h *Header) Head() *Header { return h }

// Compare orders headers as the planner sent them.
func (h *Header) Compare(other *Header) int {
	return cmp.Or(cmp.Compare(h.Epoch, other.Epoch), cmp.Compare(h.Round, other.Round), cmp.Compare(h.Step, other.Step))
}

// Millis is a span of time in milliseconds.
type Millis int64

// ToMillis rounds d down to whole milliseconds.
func ToMillis(d time.Duration) Millis { return Millis(d.Milliseconds()) }

// Duration converts m back.
func (m Millis) Duration() time.Duration { return time.Duration(m) * time.Millisecond }

// Survey opens a round. The answer is [Telemetry].
type Survey struct {
	Header
	Elapsed  Millis `json:"elapsed_ms"`  // field time since the run began
	Interval Millis `json:"interval_ms"` // field time that the offer must last
	// The radii that the run allows this node.
	MinRadius geom.Metres `json:"min_radius"`
	MaxRadius geom.Metres `json:"max_radius"`
	// The node's battery now, as the planner estimates it. An agent that models
	// its battery and has no count of its own for this run starts from here.
	Charge   energy.MilliampHours `json:"energy_mah"`
	Capacity energy.MilliampHours `json:"capacity_mah"`
	// Pace is the wall-clock time that Interval takes; zero if it takes none.
	Pace Millis `json:"pace_ms"`
	// Lease keeps the radius in force while the round is planned. It never
	// shortens the one that the node has.
	Lease Lease `json:"lease"`
	// RealTime says that field time follows the clock, even while the run is stopped.
	// The agent then keeps its own count of charge through an [End].
	RealTime bool `json:"real_time,omitempty"`
	// Report asks for the agent's [Activity], to settle a gap.
	Report bool `json:"report,omitempty"`
	// Recharged says that the battery was swapped or charged, and now holds Charge.
	Recharged bool `json:"recharged,omitempty"`
	// Harvest is there for a node with a panel and a modelled battery. Books go with Charge.
	Harvest *Harvest     `json:"harvest,omitempty"`
	Books   energy.Books `json:"books,omitzero"`
	// Model is the run's for this node. It is for the proxy of a plain device, and does not cross the wire.
	Model energy.Model `json:"-"`
}

// Lease says what a node does if it hears no more from its planner. Its times
// count from the message's arrival, so they need no wall clock.
type Lease struct {
	// After For the node goes to its offered radius, or switches Off.
	For Millis `json:"for_ms"`
	Off bool   `json:"off"`
	// After Limit, unless that is zero, it switches off in any case.
	Limit Millis `json:"limit_ms"`
}

// Ping asks for a [Status]. It stands outside the order of the other commands.
type Ping struct {
	Header
}

// Begin starts SARA and carries the first exchange, or a later one if the node has answered
// none yet. The answer is [State].
type Begin struct {
	Exchange
	Params sara.Params `json:"params"`
	Seed   int64       `json:"seed"`
	Area   geom.Area   `json:"area"` // that the node sees within its reach, relative to it
	Peers  Peers       `json:"peers"`
	// These two go only to an agent whose [Telemetry] has Footprints. Views, unless empty, has
	// what each peer sees, relative to that peer; an empty view is unlimited. PositionError is
	// deducted from the node's own radius, and has been from those that it hears.
	Views         []geom.Area `json:"views,omitempty"`
	PositionError geom.Metres `json:"position_error,omitempty"`
}

// Exchange relays the states of the peers that still overlap the node. Odd
// steps assess and even steps act. The answer is [State].
type Exchange struct {
	Header
	Heard Batch `json:"heard"`
	// Own is the node's state after the step before, if the planner took that step for it.
	// It goes only to an agent whose [Telemetry] has CatchesUp.
	Own *sara.State `json:"own,omitempty"`
}

// Apply sets the sonar. The answer is [Confirm].
type Apply struct {
	Header
	Radius geom.Metres `json:"radius"` // zero is off
	Lease  Lease       `json:"lease"`
	// Next is the wall-clock time until the next scheduled round that the node must attend, on an
	// Apply that puts it to sleep; zero if that is not known.
	Next Millis `json:"next_ms,omitempty"`
	// Rest is that time in field time, for a node whose energy model powers off.
	Rest Millis `json:"rest_ms,omitempty"`
}

// End closes the run and switches the sonar off. The answer is [Confirm].
type End struct {
	Header
}

// Reading is what a node knows of itself.
type Reading struct {
	geom.Point
	Charge   energy.MilliampHours `json:"energy_mah"`
	Capacity energy.MilliampHours `json:"capacity_mah"`
	Radius   geom.Metres          `json:"radius"` // in force now
	// Measured says that Charge is from a gauge, not from the energy model.
	Measured bool `json:"energy_measured,omitempty"`
	// PositionError is how far off the position may be; zero if it is surveyed.
	PositionError geom.Metres `json:"position_error,omitempty"`
	// Fault, if not empty, says why the node cannot be counted on.
	Fault string `json:"fault,omitempty"`
}

// Telemetry answers a [Survey].
type Telemetry struct {
	Header
	Reading
	MinRadius geom.Metres `json:"min_radius"`
	// Offered is the largest radius that the node can pay for through the
	// interval, or zero if that is less than MinRadius.
	Offered geom.Metres  `json:"offered_radius"`
	Model   energy.Model `json:"model"`
	// Activity is there if the survey asked for it and the agent keeps such a record.
	Activity *Activity `json:"activity,omitempty"`
	// Footprints says that the agent takes the views and the position error of a [Begin] into account.
	Footprints bool `json:"footprints,omitempty"`
	// Books are those of a modelled battery that follows the survey's [Harvest].
	Books energy.Books `json:"books,omitzero"`
	// StandIn asks the planner to take the node's SARA steps, so that it gets no [Begin].
	StandIn bool `json:"stand_in,omitempty"`
	// CatchesUp says that the agent goes on from the Own state of an [Exchange], whichever
	// steps it has missed.
	CatchesUp bool `json:"catches_up,omitempty"`
}

// State answers a [Begin] or an [Exchange].
type State struct {
	Header
	sara.State
}

// Confirm answers an [Apply] or an [End] with the radius now in force.
type Confirm struct {
	Header
	Radius geom.Metres `json:"radius"`
	Fault  string      `json:"fault,omitempty"`
	// Dormant says that the node powers down until the round that the Apply names.
	Dormant bool `json:"dormant,omitempty"`
}

// Heartbeat is how often an agent sends its [Status] unprompted.
const Heartbeat = 15 * time.Second

// Recall is how often a planner's side pings every agent, in a run or not. An
// agent that hears nothing for three times as long reconnects, in case the
// broker has lost its subscription.
const Recall = time.Minute

// Status announces an agent when it connects, is pinged or a [Heartbeat] has
// passed, under the header of its latest command. With Online false it is the
// agent's Last Will, which is only a hint: it can arrive after the next
// connection's status.
type Status struct {
	Header
	Online   bool     `json:"online"`
	Software string   `json:"software,omitempty"`
	Reading  *Reading `json:"reading,omitempty"`
	// The span of its sonar.
	MinRadius geom.Metres  `json:"min_radius,omitempty"`
	MaxRadius geom.Metres  `json:"max_radius,omitempty"`
	Model     energy.Model `json:"model,omitzero"`
	Aim       field.Aim    `json:"aim,omitzero"`
}
