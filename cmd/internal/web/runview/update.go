package runview

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"sort"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// Update is what a client lacks that has a run up to some round.
type Update struct {
	Field        *Field                 `json:"field,omitempty"` // only for a client that has no round
	Nodes        []Node                 `json:"nodes,omitempty"`
	Rounds       []Round                `json:"rounds,omitempty"`
	Events       []Event                `json:"events,omitempty"`
	Lifetimes    []Lifetime             `json:"lifetimes"`
	TimeAtTarget *float64               `json:"time_at_target"`
	Days         float64                `json:"days"` // the field time at which the last round is known to end
	Unconfirmed  *Unconfirmed           `json:"unconfirmed,omitempty"`
	Controls     Controls               `json:"controls"`  // after every order, also those that wait
	Waiting      int                    `json:"waiting"`   // orders that no round has taken up
	UnderWay     bool                   `json:"under_way"` // it has a planner, and no end
	Status       history.Status         `json:"status"`
	Reason       string                 `json:"reason"`
	LastAt       time.Time              `json:"last_at,omitzero"`
	Detections   int                    `json:"detections"`
	Intrusions   history.IntrusionTally `json:"intrusions,omitzero"`
	Fault        string                 `json:"fault,omitempty"` // why later rounds could not be read; the dashboard sets it
}

// Field is a run as it started.
type Field struct {
	ID        history.RunID     `json:"id"`
	Name      string            `json:"name"`
	Policy    string            `json:"policy"`
	Mode      history.Mode      `json:"mode"`
	Seed      int64             `json:"seed,string"`
	Target    float64           `json:"target"`
	StartedAt time.Time         `json:"started_at"`
	Version   string            `json:"version"`
	Origin    geom.Point        `json:"origin"` // the lower left corner of the area's box
	Area      geom.Area         `json:"area"`
	Walls     geom.Walls        `json:"walls,omitempty"`
	Size      geom.SquareMetres `json:"size"`
	Settings  []Setting         `json:"settings,omitempty"`
}

// Setting is one value of the resolved run file, under a key such as sara.criterion.
type Setting struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// Node is what never changes in a node.
type Node struct {
	ID        field.NodeID         `json:"id"`
	Class     field.Class          `json:"class"`
	Device    string               `json:"device,omitempty"`
	MinRadius geom.Metres          `json:"min_radius"`
	MaxRadius geom.Metres          `json:"max_radius"`
	Capacity  energy.MilliampHours `json:"capacity"`
	Panel     energy.Watts         `json:"panel,omitempty"`
	Since     int                  `json:"since"` // its first round
	Beams     []geom.Beam          `json:"beams,omitempty"`
	Sight     Sight                `json:"sight,omitzero"` // from where it started
}

// Round is one point of the curves.
type Round struct {
	Day         float64              `json:"day"`
	Coverage    float64              `json:"coverage"`
	MaxCoverage float64              `json:"max_coverage"`
	Target      float64              `json:"target,omitempty"` // zero while that of [Field] holds
	Below       bool                 `json:"below,omitempty"`  // the target
	Awake       int                  `json:"awake"`
	Asleep      int                  `json:"asleep"`
	Dead        int                  `json:"dead"`
	Lost        int                  `json:"lost"`
	Charge      energy.MilliampHours `json:"charge"`
	Books       *energy.Books        `json:"books,omitempty"` // of all nodes; nil while none keeps any
	Gap         string               `json:"gap,omitempty"`   // the cause, in words, of the gap that it settles
	Basis       history.Basis        `json:"basis,omitempty"`
}

// Event is a [history.Event] with its round.
type Event struct {
	Round  int               `json:"round"`
	Kind   history.EventKind `json:"kind"`
	Node   field.NodeID      `json:"node,omitempty"`
	Detail string            `json:"detail,omitempty"`
}

// Lifetime is the field time before the first round below a coverage.
type Lifetime struct {
	Coverage float64  `json:"coverage"`
	Days     *float64 `json:"days"` // nil while there is no such round
}

// After returns what was added after a round, or everything for round 0. Later
// rounds do not change what it returns.
func (v *View) After(round int) Update {
	round = min(max(round, 0), len(v.rounds))
	update := Update{
		Nodes: v.nodes, Rounds: v.rounds[round:], Status: history.Running, LastAt: v.lastAt, Detections: v.detections, Intrusions: v.intrusions,
		TimeAtTarget: v.atTarget.Share(), Days: energy.Days(v.checkpoint.Elapsed), Unconfirmed: v.unconfirmed(),
		Controls: Controls(v.controlsIn(len(v.rounds), v.waiting())), Waiting: len(v.waiting()), UnderWay: !v.killed,
		Events: v.events[sort.Search(len(v.events), func(i int) bool { return v.events[i].Round > round }):],
	}
	if r := v.run; round == 0 {
		update.Field = &Field{
			ID: r.ID, Name: r.Name, Policy: r.Policy, Mode: r.Mode, Seed: r.Seed, Target: r.CoverageTarget, StartedAt: r.StartedAt,
			Version: r.Version, Origin: v.origin, Area: v.area, Walls: v.walls, Size: v.area.Size(), Settings: flatten("", r.Settings),
		}
	} else {
		update.Nodes = v.nodes[sort.Search(len(v.nodes), func(i int) bool { return v.nodes[i].Since > round }):]
	}
	if end, ok := v.source.End(); ok {
		update.Status, update.Reason, update.UnderWay = end.Status, end.Reason, false
	}
	for _, life := range slices.Backward(v.lifetimes) {
		one := Lifetime{Coverage: life.Level}
		if life.Ended {
			one.Days = new(energy.Days(life.Span))
		}
		update.Lifetimes = append(update.Lifetimes, one)
	}
	return update
}

// flatten lists the values of a JSON document in order. They stay text, because
// a browser would round a long seed.
func flatten(key string, value json.RawMessage) []Setting {
	decoder := json.NewDecoder(bytes.NewReader(value))
	first, err := decoder.Token()
	if err != nil || first == nil {
		return nil
	}
	var all []Setting
	var items []json.RawMessage
	switch text, isText := first.(string); {
	case isText:
		return []Setting{{key, text}}
	case bytes.Contains(value, []byte("{")) && json.Unmarshal(value, &items) == nil:
		for i, item := range items {
			all = append(all, flatten(fmt.Sprint(key, ".", i+1), item)...)
		}
		return all
	case first != json.Delim('{'):
		return []Setting{{key, string(value)}}
	}
	if key != "" {
		key += "."
	}
	for decoder.More() {
		var inner json.RawMessage
		name, err := decoder.Token()
		if err != nil || decoder.Decode(&inner) != nil {
			break
		}
		all = append(all, flatten(fmt.Sprint(key, name), inner)...)
	}
	return all
}
