// Package api is the JSON API of "saraband serve": its requests, its responses
// and a [Client]. docs/api.md describes it for other languages.
//
// Within a version, fields and states may be added, and none changes meaning.
package api

import (
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/testbed/forecast"
	"saraband/testbed/runfile"
)

// Prefix begins the path of every route of this version.
const Prefix = "/api/v1"

// LongPollTimeout is how long the server holds a request that waits for a change.
const LongPollTimeout = 25 * time.Second

// Current refers to the run in progress wherever a run is named; see [history.Pick].
const Current = "current"

// Submission is a self-contained description of a run.
type Submission struct {
	// RunFile is a run file's text. Its "nodes" key is ignored.
	RunFile string `json:"run_file"`
	// NodeFile is a node file's text.
	NodeFile string `json:"node_file"`
	// WallFile is the GeoJSON that the run file names as walls.geojson, if it does.
	WallFile string `json:"wall_file,omitempty"`
	// SunFile is the weather file that the run file names as sun.csv, if it does.
	SunFile string `json:"sun_file,omitempty"`
}

// State is the stage that a run has reached.
type State string

// The states of a run, in order.
const (
	Queued   State = "queued"
	Starting State = "starting" // it waits for what its Reason says
	Running  State = "running"
	Finished       = State(history.Finished)
	Stopped        = State(history.Stopped)
	Failed         = State(history.Failed)
)

// Over reports whether the state is a final one.
func (s State) Over() bool { return s == Finished || s == Stopped || s == Failed }

// Run is a run that has been submitted to a server.
type Run struct {
	ID             history.RunID `json:"id"`
	Name           string        `json:"name"`
	Policy         string        `json:"policy"`
	Nodes          int           `json:"nodes"`
	CoverageTarget float64       `json:"coverage_target"`
	MaxRounds      int           `json:"max_rounds"` // zero is no limit
	// RealTime says that field time follows the clock, so that the run can have gaps.
	// MaxRounds then counts intervals, which make MaxDays of field time.
	RealTime     bool    `json:"real_time"`
	MaxDays      float64 `json:"max_days,omitempty"`
	UntilStopped bool    `json:"until_stopped"` // low coverage does not end it

	// Orders change Policy, Nodes, CoverageTarget and UntilStopped above, and these.
	Paused    PauseMode  `json:"paused,omitempty"`
	Overrides []Override `json:"overrides,omitempty"` // sorted by node
	// Orders counts those that are stored, of which planned rounds have carried out the first OrdersDone.
	Orders     int      `json:"orders"`
	OrdersDone int      `json:"orders_done"`
	Outcome    *Outcome `json:"outcome,omitempty"`

	State  State   `json:"state"`
	Reason string  `json:"reason,omitempty"` // what it waits for, or why it ended
	Ahead  int     `json:"ahead,omitempty"`  // runs that come before a queued one
	Unfit  []Unfit `json:"unfit,omitempty"`  // the nodes that kept it from starting
	// Warnings name the nodes that it counts with other beams than their agents report.
	Warnings []Warning `json:"warnings,omitempty"`
	// NotResumed says why the latest request to resume the run left it as it was.
	NotResumed string `json:"not_resumed,omitempty"`

	// Coverage is what is confirmed now. It is zero in a gap, before the first round
	// and after the end. PlannedCoverage is that of the latest round that was planned.
	Coverage        float64 `json:"coverage"`
	PlannedCoverage float64 `json:"planned_coverage"`
	// These are empty while coverage is confirmed, and after the end.
	UnconfirmedSince time.Time     `json:"unconfirmed_since,omitzero"`
	UnconfirmedCause history.Cause `json:"unconfirmed_cause,omitempty"`

	Days         float64  `json:"days"`           // of field time that is confirmed or settled
	TimeAtTarget *float64 `json:"time_at_target"` // a share of Days; nil while that is zero

	Intrusions history.IntrusionTally `json:"intrusions,omitzero"`
	Books      energy.Books           `json:"books,omitzero"` // of all nodes, at the latest round's start

	PolicyFailures history.PolicyFailures `json:"policy_failures,omitzero"`

	// Forecast is the latest of a run in progress that has a pace. Its DaysLeft count from Days.
	Forecast *forecast.Summary `json:"forecast,omitempty"`

	First     *Round     `json:"first_round,omitempty"`
	Latest    *Round     `json:"latest_round,omitempty"`
	Lifetimes []Lifetime `json:"lifetimes,omitempty"`

	Dir string `json:"dir,omitempty"` // its folder, on the server
	// InDatabase says that the server has found the run in PostgreSQL. Behind, if
	// not empty, says why part of the run is missing there.
	InDatabase bool   `json:"in_database"`
	Behind     string `json:"database_behind,omitempty"`

	QueuedAt  time.Time `json:"queued_at"`
	StartedAt time.Time `json:"started_at,omitzero"`
	EndedAt   time.Time `json:"ended_at,omitzero"`

	// Revision is opaque, and changes whenever any field above does.
	Revision string `json:"revision,omitempty"`
}

// Describe sets the fields that come from a run's settings.
func (r *Run) Describe(spec *runfile.Spec) {
	r.Name, r.Policy, r.Nodes, r.CoverageTarget, r.MaxRounds = spec.Name, spec.Policy, len(spec.Nodes), spec.CoverageTarget, spec.Rounds
	r.UntilStopped, r.RealTime, r.MaxDays = spec.UntilStopped, spec.External && spec.Pace > 0, 0
	if r.RealTime {
		r.MaxDays = float64(spec.Rounds) * energy.Days(spec.Interval)
	}
}

// End notes how the run ended. Its sonars are then off, so it covers nothing.
func (r *Run) End(end history.End) {
	r.State, r.Reason, r.EndedAt = State(end.Status), end.Reason, end.At.UTC()
	r.Coverage, r.UnconfirmedSince, r.UnconfirmedCause, r.Forecast = 0, time.Time{}, "", nil
}

// InGap reports whether nothing is confirmed of any node.
func (r *Run) InGap() bool {
	return r.UnconfirmedCause != "" && r.UnconfirmedCause != history.NodeDropped
}

// Rounds counts the rounds that are stored.
func (r *Run) Rounds() int {
	if r.Latest == nil {
		return 0
	}
	return r.Latest.Number
}

// Round is the summary of a round, without its per-node rows.
type Round struct {
	Number      int                  `json:"round"`
	Day         float64              `json:"day"` // field time at its start
	At          time.Time            `json:"at"`
	Coverage    float64              `json:"coverage"`
	MaxCoverage float64              `json:"max_coverage"`
	Awake       int                  `json:"awake"`
	Asleep      int                  `json:"asleep"`
	Dead        int                  `json:"dead"`
	Lost        int                  `json:"lost"`
	Charge      energy.MilliampHours `json:"energy_mah"` // of all nodes together
	// These are empty in a planned round, and set in one that settles a gap.
	Gap   history.Cause `json:"gap,omitempty"`
	Basis history.Basis `json:"basis,omitempty"`
}

// NewRound summarises a round.
func NewRound(r *history.Round) *Round {
	census := r.Census()
	sum := &Round{
		Number: r.Number, Day: energy.Days(r.Start), At: r.At.UTC(), Coverage: r.Coverage, MaxCoverage: r.MaxCoverage,
		Awake: census.Awake, Asleep: census.Asleep, Dead: census.Dead, Lost: census.Lost, Gap: r.Gap, Basis: r.Basis,
	}
	for i := range r.Nodes {
		sum.Charge += r.Nodes[i].Charge
	}
	return sum
}

// Lifetime is the field time before the first round below a coverage.
type Lifetime struct {
	Coverage float64  `json:"coverage"`
	Days     *float64 `json:"days"` // nil while no round has been below it
}

// NewLifetimes converts lifetimes to days.
func NewLifetimes(all history.Lifetimes) []Lifetime {
	lifetimes := make([]Lifetime, len(all))
	for i, life := range all {
		lifetimes[i].Coverage = life.Level
		if life.Ended {
			lifetimes[i].Days = new(energy.Days(life.Span))
		}
	}
	return lifetimes
}

// Node is an agent's last reported state. Its strings come from the agent and
// are untrusted.
type Node struct {
	ID          field.NodeID         `json:"id"`
	Online      bool                 `json:"online"`
	X           geom.Metres          `json:"x"`
	Y           geom.Metres          `json:"y"`
	Charge      energy.MilliampHours `json:"energy_mah"`
	Capacity    energy.MilliampHours `json:"capacity_mah"`
	Radius      geom.Metres          `json:"radius"`
	Version     string               `json:"version"`
	LastSeen    time.Time            `json:"last_seen,omitzero"`
	LastFault   string               `json:"last_fault,omitempty"`
	LastFaultAt time.Time            `json:"last_fault_at,omitzero"`
}

// Status is the whole state of a testbed.
type Status struct {
	Version   string    `json:"version"`
	StartedAt time.Time `json:"started_at"`
	BrokerUp  bool      `json:"broker_up"`
	Runs      []Run     `json:"runs"`  // in the order of their queueing
	Nodes     []Node    `json:"nodes"` // sorted by id
}

// Unfit is a node of a run that could not take part now.
type Unfit struct {
	Node    field.NodeID `json:"node"`
	Reason  string       `json:"reason"`
	Missing bool         `json:"missing"` // it does not answer at all
}

// Check says whether a run could start now.
type Check struct {
	Ready   bool    `json:"ready"`
	Reason  string  `json:"reason,omitempty"` // why not
	Unfit   []Unfit `json:"unfit"`
	Allowed int     `json:"max_missing"`
	// Warnings do not keep a run from starting.
	Warnings []Warning `json:"warnings"`
}

// Warning is a possible problem with a node.
type Warning struct {
	Node   field.NodeID `json:"node"`
	Reason string       `json:"reason"`
}

// Error is the body of every error response.
type Error struct {
	Status  int    `json:"-"` // the HTTP status
	Message string `json:"error"`
}

func (e *Error) Error() string { return e.Message }

// Errorf formats an error response with an HTTP status.
func Errorf(status int, format string, args ...any) *Error {
	return &Error{Status: status, Message: fmt.Sprintf(format, args...)}
}

// Reply writes a JSON response.
func Reply[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // this fails only if the client has gone
}
