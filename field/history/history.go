// Package history holds the records of a run: one [Run], its [Round]s in
// order, and one [End]. The planner makes them and the store keeps them.
//
// Field time is the time that batteries live through, counted from the run's
// start. With virtual agents it passes far faster than the wall clock.
package history

import (
	"encoding/json"
	"iter"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geo"
	"saraband/field/geom"
)

// RunID identifies a run everywhere: 16 random lower-case hexadecimal digits.
type RunID string

// Mode says how a run's messages travelled.
type Mode string

// The modes of a run.
const (
	OverMQTT Mode = "mqtt"
	InMemory Mode = "sim"
)

// Run is what is known before the first round.
type Run struct {
	ID             RunID
	Name           string // may be empty, and need not be unique
	Mode           Mode
	Policy         string
	Seed           int64
	CoverageTarget float64       // a share of the area, in (0, 1]
	Interval       time.Duration // field time between planned rounds
	Area           geom.Area
	Frame          *geo.Frame      // nil if the field has no known place on the Earth
	Nodes          []field.Node    // sorted by id
	Settings       json.RawMessage // the resolved run file, without its nodes
	Version        string          // of the program that made the run
	StartedAt      time.Time
	Walls          geom.Walls
	// PolicyChecksum identifies the policy's program at the start. It is empty if the policy is no program.
	PolicyChecksum string
}

// Round is one plan, as the nodes confirmed it, or else one state of the field in a
// gap. It holds until the next round's Start, and the last until its [Checkpoint].
type Round struct {
	Number      int           // from 1, without gaps
	Start       time.Duration // field time
	At          time.Time     // wall clock when the plan was in force
	Coverage    float64       // share of the area inside the footprints at the confirmed radii
	MaxCoverage float64       // the same at the offered radii
	Iterations  int           // of SARA, until its last node had decided
	Steps       int           // of SARA, summed over the nodes; zero if an earlier version did not count them
	StoodIn     int           // those of the Steps that the planner took in an agent's place
	Messages    int           // to and from the planner, resends included
	PlanTime    time.Duration // wall clock from the survey to the last confirmation
	Nodes       []NodeRound   // every node of the run, sorted by id
	Joined      []field.Node  // nodes that the run did not list, from this round on
	Events      []Event       // since the round before
	Memo        []float64     // what the policy carries over to the next round
	Orders      []Order       // that take effect with it; a database has only their events
	Target      float64       // the coverage target, if an order has set one; else zero

	// These are empty in a planned round. In one that settles a gap, At is the wall
	// clock at Start, and the offered radii are just the radii.
	Gap   Cause
	Basis Basis

	// Intrusions are the intruders that were first detected since the round before, or left
	// undetected. Detections are their echoes, which a [Source] hands to OnDetections instead.
	Intrusions []Intrusion
	Detections []Detection
}

// Resumed reports whether the round is the first after the run was resumed.
func (r *Round) Resumed() bool {
	return slices.ContainsFunc(r.Events, func(e Event) bool { return e.Kind == RunResumed })
}

// Census counts nodes by state.
type Census struct{ Awake, Asleep, Dead, Lost int }

// Census counts the round's nodes.
func (r *Round) Census() Census {
	var c Census
	for i := range r.Nodes {
		switch r.Nodes[i].State {
		case Awake:
			c.Awake++
		case Asleep:
			c.Asleep++
		case Dead:
			c.Dead++
		case Lost:
			c.Lost++
		}
	}
	return c
}

// State is what a node does in a round.
type State string

// The states of a node.
const (
	Awake  State = "awake"
	Asleep State = "asleep"
	Dead   State = "dead" // cannot pay for its smallest radius through an interval
	Lost   State = "lost" // silent or broken; its row has its last position and an estimated charge
)

// NodeRound is one node in one round.
type NodeRound struct {
	Node          field.NodeID
	Position      geom.Point
	State         State
	Radius        geom.Metres // zero unless awake
	MinRadius     geom.Metres
	OfferedRadius geom.Metres          // zero if dead or lost
	Charge        energy.MilliampHours // at the round's start
	Measured      bool                 // Charge is from a gauge, not from the energy model
	Messages      int                  // that it sent and received, not counting repeats
	Dormant       bool                 // asleep and powered down until the next scheduled round
	PositionError geom.Metres          // by which its radius was reduced for the round's coverage
	Skips         int                  // scheduled rounds that a dormant node sleeps through after that
	// Books are as of the round's start, and zero for a node that harvests nothing. With a Measured
	// charge they are inferred from the gauge and the energy model, and cannot show what was spilled.
	Books energy.Books
}

// Detection is an echo within a node's radius.
type Detection struct {
	Node     field.NodeID
	Seq      int64 // unique for the node, and rising by one within one incarnation of its agent
	Round    int   // whose plan was in force
	Sonar    int   // which of the node's, from 0
	Distance geom.Metres
	At       time.Time
	// Intruder is the virtual intruder that was heard, and Elapsed the field time. Both are zero for a real echo.
	Intruder int
	Elapsed  time.Duration
}

// EventKind names a kind of event. Later releases may add kinds.
type EventKind string

// The kinds of event.
const (
	NodeDied     EventKind = "node_died"
	NodeLost     EventKind = "node_lost"
	NodeLate     EventKind = "node_late"      // missed a step, but not the round
	NodeFaltered EventKind = "node_faltered"  // forced a new plan, but took part in it
	NodeSetAside EventKind = "node_set_aside" // quarantined for flapping
	NodeUnfit    EventKind = "node_unfit"     // its report is absurd
	NodeReturned EventKind = "node_returned"
	NodeJoined   EventKind = "node_joined"
	NodeMoved    EventKind = "node_moved"
	PlanMended   EventKind = "plan_mended"   // the planner repaired the plan
	OrderFailed  EventKind = "order_failed"  // a node could not carry an [Order] out
	HarvestEnded EventKind = "harvest_ended" // the run has outlasted its weather file
	RunResumed   EventKind = "run_resumed"
	GapBegan     EventKind = "gap_began"   // in the first round that settles a gap
	GapEnded     EventKind = "gap_ended"   // in the first planned round after it
	FaultBegan   EventKind = "fault_began" // by the run's fault plan
	FaultEnded   EventKind = "fault_ended"

	PolicyFailed    EventKind = "policy_failed"    // so the round has the planner's safe plan
	PolicyRecovered EventKind = "policy_recovered" // in the first round that it plans after that
	// The details of these two begin with the policy's name and its checksum.
	PolicyLoaded  EventKind = "policy_loaded"  // an order has brought in a program
	PolicyChanged EventKind = "policy_changed" // the program is not the one that the run last used
)

// Event is something that the rows of a round do not explain.
type Event struct {
	Kind   EventKind
	Node   field.NodeID // empty if it concerns the whole field
	Detail string
}

// Status says how a run ended.
type Status string

// The ways to end, and the status in a list of a run that has no End.
const (
	Running  Status = "running"  // still going, or killed
	Finished Status = "finished" // fell below its target, or did all its rounds
	Stopped  Status = "stopped"  // by its operator
	Failed   Status = "failed"
)

// End closes a run.
type End struct {
	Status Status
	Reason string
	At     time.Time
}

// Source is the records of one run, from its journal or from a database.
type Source interface {
	Run() Run
	// Rounds yields those not read yet. Each is valid until the next, and an error comes last.
	Rounds() iter.Seq2[*Round, error]
	// End says how the run ended, if an end follows the last round read.
	End() (End, bool)
	// OnDetections makes Rounds hand over the detections that it passes.
	OnDetections(take func([]Detection) error)
}
