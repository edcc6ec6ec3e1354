// Package chronicle turns the records of a run, which can only be read in order,
// into what a viewer asks for in any order: the curves, the map of any round,
// and the life of any node. Its JSON is private to package ui.
//
// Node rows go to a scratch file, so memory grows with the rounds and with the
// nodes but not with their product. Lengths are metres, and positions count from
// [Field.Origin].
package chronicle

import (
	"math"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// Chronicle is a run as far as it has been read. It is for one goroutine.
type Chronicle struct {
	source     history.Source
	run        history.Run
	origin     geom.Point
	area       geom.Area // counted from origin
	nodes      []Node    // in order of appearance, so that an index holds for the whole run
	index      map[field.NodeID]int
	rounds     []Round
	events     []Event
	lifetimes  history.Lifetimes
	lastAt     time.Time
	rows       *spool
	echoes     map[int]map[field.NodeID]Echo // by round
	detections int
}

// Open starts a chronicle that has no rounds yet. It only borrows the source.
func Open(source history.Source) (*Chronicle, error) {
	rows, err := newSpool()
	if err != nil {
		return nil, err
	}
	run := source.Run()
	c := &Chronicle{
		source: source, run: run, rows: rows, lifetimes: history.NewLifetimes(run.CoverageTarget),
		index: map[field.NodeID]int{}, echoes: map[int]map[field.NodeID]Echo{},
	}
	if len(run.Area) > 0 {
		c.origin, _ = run.Area.Bounds()
	}
	for _, piece := range run.Area {
		var moved geom.Polygon
		for _, p := range piece {
			moved = append(moved, p.Sub(c.origin))
		}
		c.area = append(c.area, moved)
	}
	for _, n := range run.Nodes {
		c.enrol(n, 1)
	}
	source.OnDetections(c.hear)
	return c, nil
}

// Close frees the scratch file.
func (c *Chronicle) Close() error { return c.rows.file.Close() }

// CatchUp reads what the source has gained. After an error the chronicle still
// serves the rounds that it has.
func (c *Chronicle) CatchUp() error {
	if c.rows.failure != nil {
		return c.rows.failure // a round is missing, so no later one may follow
	}
	for round, err := range c.source.Rounds() {
		if err == nil {
			err = c.observe(round)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *Chronicle) enrol(n field.Node, since int) {
	if _, known := c.index[n.ID]; !known {
		c.index[n.ID] = len(c.nodes)
		c.nodes = append(c.nodes, Node{
			ID: n.ID, Class: n.Class, Device: n.Device, MinRadius: n.MinRadius, MaxRadius: n.MaxRadius, Capacity: n.Capacity, Since: since,
		})
	}
}

func (c *Chronicle) observe(r *history.Round) error {
	for _, n := range r.Joined {
		c.enrol(n, r.Number)
	}
	for i := range r.Nodes {
		n := &r.Nodes[i] // a source may know no more of a newcomer than its row
		c.enrol(field.Node{ID: n.Node, MinRadius: n.MinRadius, MaxRadius: n.OfferedRadius, Capacity: n.Charge}, r.Number)
	}
	var charge energy.MilliampHours
	rows := make([]row, len(c.nodes))
	for i := range r.Nodes {
		n := &r.Nodes[i]
		rows[c.index[n.Node]] = row{letterOf(n.State), geom.Disk{Centre: n.Position.Sub(c.origin), Radius: n.Radius}, n.Charge}
		charge += n.Charge
	}
	if err := c.rows.append(rows); err != nil {
		return err
	}

	census := r.Census()
	c.rounds = append(c.rounds, Round{
		Day: energy.Days(r.Start), Coverage: r.Coverage, MaxCoverage: r.MaxCoverage, Below: r.Below(c.run.CoverageTarget),
		Awake: census.Awake, Asleep: census.Asleep, Dead: census.Dead, Lost: census.Lost, Charge: brief(charge),
	})
	for _, e := range r.Events {
		c.events = append(c.events, Event{r.Number, e.Kind, e.Node, e.Detail})
	}
	c.lifetimes.Observe(r)
	c.lastAt = r.At
	return nil
}

// brief rounds to thousandths, which keeps JSON short.
func brief[T ~float64](v T) T { return T(math.Round(float64(v)*1000) / 1000) }
