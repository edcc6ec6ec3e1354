// Package sweepresult holds the result of each run of a sweep, and the [File]
// that stores them.
//
// [Run] and its parts are a stored format: a CBOR key is never reused.
package sweepresult

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
)

// Key is a digest of all that decides a run's rounds: its nodes, area, policy,
// settings and seed. Runs with one key differ at most in where they stop.
type Key [sha256.Size]byte

// Run is one run, to its end.
type Run struct {
	Key Key `cbor:"1,keyasint"`
	// Target is the share of the area below which the run ended.
	Target   float64         `cbor:"2,keyasint"`
	Policy   string          `cbor:"3,keyasint"`
	Seed     int64           `cbor:"4,keyasint"`
	Settings json.RawMessage `cbor:"5,keyasint"` // as in a run file, without the nodes
	Version  string          `cbor:"6,keyasint"` // of the program
	Took     time.Duration   `cbor:"7,keyasint"` // wall clock
	Rounds   int             `cbor:"8,keyasint"`
	// Iterations is the largest number of SARA iterations in any round.
	Iterations int `cbor:"9,keyasint"`
	// Budget is the days for which the field's charge and harvest could cover the whole
	// area if none were wasted.
	Budget float64 `cbor:"10,keyasint"`
	// Lows are the rounds with less coverage than any before. They give the exact
	// lifetime at every level down to the target.
	Lows []Low `cbor:"11,keyasint"`
	// Sample i of a series is the first round that starts at or after i*Step.
	Step time.Duration `cbor:"12,keyasint"`
	// Series has the whole field, and then each class if there are several.
	Series []Series `cbor:"13,keyasint"`
	// Duration, unless zero, is the field time for which the run went on whatever its coverage.
	Duration time.Duration `cbor:"14,keyasint,omitempty"`
	// Spans divide that time by coverage, so they give the time at every level.
	Spans []Span `cbor:"15,keyasint,omitempty"`
}

// Span is a stretch of field time with one coverage.
type Span struct {
	_        struct{} `cbor:",toarray"`
	Length   time.Duration
	Coverage float64
}

// Low is a round that set a new low of coverage.
type Low struct {
	_        struct{} `cbor:",toarray"`
	Day      float64
	Coverage float64
}

// All is the class of the series that has every node.
const All = "all"

// Series follows one class of node over time.
type Series struct {
	Class   string   `cbor:"1,keyasint"`
	Nodes   int      `cbor:"2,keyasint"`
	Samples []Sample `cbor:"3,keyasint"`
}

// Sample is one class of node in one round.
type Sample struct {
	_                   struct{} `cbor:",toarray"`
	Coverage            float64  // share of the area that these nodes cover
	Awake, Asleep, Dead int
	Radius              float64 // mean of the awake nodes, in metres; zero if none is
	Charge              float64 // mean of all nodes, in mAh
}

// ID names the result in CSV files and in the database.
func (r *Run) ID() string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%x %x", r.Key, r.Target))
	return hex.EncodeToString(sum[:8])
}

// Lifetime returns the days before the first round below a level of coverage.
// There is one for every level from the target up, unless the run lasted for its whole
// Duration, which is then what it returns.
func (r *Run) Lifetime(level float64) (days float64, ended bool) {
	for _, low := range r.Lows {
		if low.Coverage < level-history.Tolerance {
			return low.Day, true
		}
	}
	return energy.Days(r.Duration), false
}

// TimeAt returns the share of the run's Duration at or above a level of coverage, or NaN if it has none.
func (r *Run) TimeAt(level float64) float64 {
	var met time.Duration
	for _, span := range r.Spans {
		if span.Coverage >= level-history.Tolerance {
			met += span.Length
		}
	}
	return float64(met) / float64(r.Duration)
}

// Ceiling returns the days that no policy can exceed at a level of coverage.
func (r *Run) Ceiling(level float64) float64 { return r.Budget / level }

// Case is a point on the axes of a sweep, apart from seed and level of coverage.
type Case struct {
	Experiment string
	Scenario   string
	Nodes      int
	FixedShare float64
	Policy     string // with its options, or the name that the sweep file gives it
	// Criterion is empty, and MaxIterations means nothing, unless the policy is SARA.
	Criterion     string
	MaxIterations int
	// These are each node's, or nil if the scenario decides.
	Panel    *energy.Watts
	Capacity *energy.MilliampHours
}

// Lifetime is a case's lifetime at one level of coverage, with one seed.
type Lifetime struct {
	Case
	Level float64
	Days  float64
	Run   *Run
}

// Sweep is a sweep as its sweep file currently describes it.
type Sweep struct {
	Name       string
	Definition string // the file's text
	Lifetimes  []Lifetime
}
