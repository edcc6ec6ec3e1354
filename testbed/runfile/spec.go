// Package runfile turns a run file, a node file and command-line flags into a
// [Spec]: everything that a run needs, with every default filled in and every
// value checked. Start at [Load]. docs/run-file.md describes the formats.
//
// Every error that the user can fix satisfies input.IsBad, and lists all the
// problems found, one per line.
package runfile

import (
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/field/sara"
	"saraband/field/walk"
	"saraband/planner"
)

// Spec is a run, resolved and valid.
type Spec struct {
	planner.Rules
	Name   string
	Policy string
	Seed   int64
	// CoverageTarget is in (0, 1]. Coverage below it ends the run, unless UntilStopped.
	CoverageTarget float64
	// Rounds is the maximum number of rounds, or with external agents of intervals. Zero means no limit.
	Rounds int
	// Interval is the time in the field that one round stands for.
	Interval time.Duration
	// Pace is the wall-clock time of a round. Zero means as fast as possible.
	Pace time.Duration
	// ReplanOnDeath also starts a round whenever a node's battery runs out.
	ReplanOnDeath bool
	// MaxUnwatched bounds how long the policy hold leaves a spot uncovered. Zero
	// means no bound.
	MaxUnwatched time.Duration
	// External says that the agents are other processes, not virtual ones.
	External bool
	// TimeLimit is the longest that the run lasts by the wall clock; zero means no limit.
	TimeLimit time.Duration
	// RideOut is the field time for which the run continues below its target. With
	// virtual agents some node must be lost too.
	RideOut time.Duration
	// Open lets nodes join that the run does not list.
	Open  bool
	Lease Lease
	// MaxMissing is how many nodes may be missing or unfit when the run starts.
	MaxMissing int
	SARA       sara.Params
	Timeouts   Timeouts
	// Area is a rectangle from (0, 0), the nodes' convex hull, or polygons in convex pieces.
	Area geom.Area
	// Walls block every sensor, in the area and outside it.
	Walls geom.Walls
	// Frame ties the metres to the Earth. It is nil if the site is not georeferenced.
	Frame *geo.Frame
	// Nodes is sorted by id, and never empty unless there is a Vacancy.
	Nodes []field.Node
	// Sun is the harvest of one watt of panel, over field time. It is zero without a harvest file.
	Sun energy.Harvest
	// Weather is the source of Sun, which a run's folder keeps. It is nil without a harvest file.
	Weather *Weather
	// Faults is the fault plan, in the order of the file.
	Faults []Fault
	// Intruders walk through the field if its agents are virtual.
	Intruders walk.Intruders

	// Vacancy is nil unless [Overrides] ask for it. It does not affect the run.
	Vacancy *Vacancy
	// LeftOut and Warnings describe the input, and do not affect the run.
	LeftOut  []LeftOut
	Warnings []string
}

// Timeouts are how long the planner waits for agents, by the wall clock.
type Timeouts struct {
	Join   time.Duration // for all nodes to appear before the first round
	Resend time.Duration // before it resends an unanswered message
	Step   time.Duration // before it continues without a node's answer
	Watch  time.Duration // between its checks on the awake nodes
}

// Lease says what nodes do when they lose the planner.
type Lease struct {
	Grace time.Duration // beyond a round's time, before they fall back
	Off   bool          // they fall back to off, not to their full radius
}

// LeftOut is a node that was listed without a position.
type LeftOut struct {
	ID   field.NodeID
	File string
	Line int
}

// File is a file for a run's folder.
type File struct {
	Name string
	Data []byte
}
