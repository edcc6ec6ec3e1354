// Package runview gives random access to the records of a run, which can only be
// read in order: the curves, the map of any round, and the history of any node.
// Its JSON is private to package ui.
//
// Node rows go to a temporary file, so memory grows with the rounds and with the
// nodes but not with their product. Lengths are metres, and positions are relative to
// [Field.Origin].
package runview

import (
	"cmp"
	"math"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// View is a run as far as it has been read. It is not safe for concurrent use.
type View struct {
	source     history.Source
	run        history.Run
	origin     geom.Point
	area       geom.Area     // relative to origin
	walls      geom.Walls    // the same
	sensors    []geom.Sensor // of the nodes as they started, relative to origin
	nodes      []Node        // in order of appearance, so that an index holds for the whole run
	index      map[field.NodeID]int
	places     []int // the index of the node of each row of the latest round
	rounds     []Round
	events     []Event
	periods    []period // in order, from round 0
	lifetimes  history.Lifetimes
	atTarget   history.TimeAtTarget
	checkpoint history.Checkpoint
	killed     bool // the run has no end, and its journal no writer
	lastAt     time.Time
	rows       *spool
	echoes     map[int]map[field.NodeID]Echo // by round
	detections int
	intrusions history.IntrusionTally
}

// Open returns a view that has no rounds yet. The caller still owns the source.
func Open(source history.Source) (*View, error) {
	rows, err := newSpool()
	if err != nil {
		return nil, err
	}
	run := source.Run()
	v := &View{
		source: source, run: run, rows: rows, lifetimes: history.NewLifetimes(run.CoverageTarget),
		atTarget: history.TimeAtTarget{Target: run.CoverageTarget},
		index:    map[field.NodeID]int{}, echoes: map[int]map[field.NodeID]Echo{}, periods: []period{firstPeriod(run)},
	}
	if len(run.Area) > 0 {
		v.origin, _ = run.Area.Bounds()
	}
	for _, piece := range run.Area {
		var moved geom.Polygon
		for _, p := range piece {
			moved = append(moved, p.Sub(v.origin))
		}
		v.area = append(v.area, moved)
	}
	for _, w := range run.Walls {
		v.walls = append(v.walls, geom.Wall{From: w.From.Sub(v.origin), To: w.To.Sub(v.origin)})
	}
	for _, n := range run.Nodes {
		v.addNode(n, 1)
	}
	v.lookAround(0)
	source.OnDetections(v.addDetections)
	return v, nil
}

// Close frees the temporary file.
func (v *View) Close() error { return v.rows.file.Close() }

// CatchUp reads the source's new rounds. After an error the view still
// serves the rounds that it has.
func (v *View) CatchUp() error {
	v.killed = false
	if err := v.read(); err != nil || !v.lacksPlanner() {
		return err
	}
	v.killed = true
	return v.read() // the planner may have stored its end just before it left
}

func (v *View) read() error {
	if v.rows.failure != nil {
		return v.rows.failure // a round is missing, so no later one may follow
	}
	for round, err := range v.source.Rounds() {
		if err == nil {
			err = v.observe(round)
		}
		if err != nil {
			return err
		}
	}
	checkpointer, ok := v.source.(history.Checkpointer)
	if ok {
		v.checkpoint = checkpointer.Checkpoint()
		v.atTarget.Extend(v.checkpoint.Elapsed)
	}
	return nil
}

func (v *View) addNode(n field.Node, since int) {
	if _, known := v.index[n.ID]; !known {
		v.index[n.ID] = len(v.nodes)
		v.nodes = append(v.nodes, Node{
			ID: n.ID, Class: n.Class, Device: n.Device, MinRadius: n.MinRadius, MaxRadius: n.MaxRadius, Capacity: n.Capacity, Since: since,
			Beams: n.Beams.List(), Panel: n.Panel,
		})
		n.Position = n.Position.Sub(v.origin)
		v.sensors = append(v.sensors, n.Sensor())
	}
}

// placeRows updates v.places. Rows seldom change their order, so it seldom looks one up.
func (v *View) placeRows(r *history.Round) {
	for i := range r.Nodes {
		n := &r.Nodes[i]
		if i < len(v.places) && v.nodes[v.places[i]].ID == n.Node {
			continue
		}
		// A source may describe a new node only by its row.
		v.addNode(field.Node{ID: n.Node, Position: n.Position, MinRadius: n.MinRadius, MaxRadius: n.OfferedRadius, Capacity: n.Charge}, r.Number)
		v.places = append(v.places[:i], v.index[n.Node])
	}
}

func (v *View) observe(r *history.Round) error {
	known := len(v.nodes)
	for _, n := range r.Joined {
		v.addNode(n, r.Number)
	}
	v.placeRows(r)
	v.lookAround(known)
	var charge energy.MilliampHours
	rows := make([]row, len(v.nodes))
	for i := range r.Nodes {
		n := &r.Nodes[i]
		rows[v.places[i]] = row{stateIndex(n.State), geom.Disk{Centre: n.Position.Sub(v.origin), Radius: n.Radius}, n.Charge, n.PositionError, n.Books}
		charge += n.Charge
	}
	if err := v.rows.append(rows); err != nil {
		return err
	}

	controls := v.controlsIn(r.Number, r.Orders)
	if len(r.Orders) > 0 || (r.Target != 0 && r.Target != controls.Target) {
		controls.Target = cmp.Or(r.Target, controls.Target) // a database has the target, but not the orders
		v.periods = append(v.periods, period{r.Number, controls})
	}
	census := r.Census()
	v.rounds = append(v.rounds, Round{
		Day: energy.Days(r.Start), Coverage: r.Coverage, MaxCoverage: r.MaxCoverage, Target: r.Target, Below: r.Below(controls.Target),
		Awake: census.Awake, Asleep: census.Asleep, Dead: census.Dead, Lost: census.Lost, Charge: round3(charge),
		Gap: r.Gap.Explain(), Basis: r.Basis, Books: roundBooks(r.Books()),
	})
	for _, e := range r.Events {
		v.events = append(v.events, Event{r.Number, e.Kind, e.Node, e.Detail})
	}
	v.lifetimes.Observe(r)
	v.atTarget.Observe(r)
	v.intrusions.Observe(r)
	v.lastAt, v.checkpoint = r.At, r.Checkpoint()
	return nil
}

// roundBooks rounds books, and returns nil for empty ones.
func roundBooks(b energy.Books) *energy.Books {
	if b == (energy.Books{}) {
		return nil
	}
	return &energy.Books{Harvested: round3(b.Harvested), Spent: round3(b.Spent), Spilled: round3(b.Spilled)}
}

// round3 rounds to thousandths, which keeps JSON short.
func round3[T ~float64](value T) T { return T(math.Round(float64(value)*1000) / 1000) }
