package forecast

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// present is a run as its journal leaves it.
type present struct {
	dir      string
	spec     *runfile.Spec
	run      history.Run
	rounds   int
	nodes    []*node // sorted by id
	controls history.Controls
	waiting  []history.Order
	planned  history.Round // the last planned round, with only its coverage and rows
	finished bool
	// belowSince is the field time since which planned rounds have missed the target, or negative.
	belowSince time.Duration

	now   time.Duration // field time
	date  time.Time     // of now
	ticks bool          // the run is under way at its pace
}

// node is a node with its latest position and charge.
type node struct {
	field.Node
	lost     bool // in the last planned round
	measured bool
	log      chargeLog
}

func readPresent(ctx context.Context, dir string) (*present, error) {
	spec, err := testbed.SpecOf(dir)
	if err != nil {
		return nil, err
	}
	reader, err := journal.Open(dir)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	p := &present{dir: dir, spec: spec, run: reader.Run(), belowSince: -1, controls: history.Controls{Target: spec.CoverageTarget, Policy: spec.Policy}}
	p.enrol(p.run.Nodes)
	for round, err := range reader.Rounds() {
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return nil, err
		}
		p.observe(round)
	}
	if p.planned.Nodes == nil {
		return nil, input.Errorf("%s has no round yet; forecast it once it has one, or try its run file with \"saraband sim\"", dir)
	}
	p.waiting = reader.Waiting()
	for i := range p.waiting {
		p.controls = p.controls.With(&p.waiting[i])
		p.enrol(p.waiting[i].Added)
	}

	end, ended := reader.End()
	checkpoint := reader.Checkpoint()
	p.finished, p.now, p.date = end.Status == history.Finished, checkpoint.Elapsed, time.Now()
	// Real nodes go on draining without their planner, and virtual ones do not.
	p.ticks = !ended && p.run.Mode == history.OverMQTT && spec.Pace > 0 && (spec.External || reader.HasWriter())
	if p.ticks {
		p.date = checkpoint.At
	}
	return p, nil
}

func (p *present) enrol(nodes []field.Node) {
	for _, n := range nodes {
		if i, known := p.find(n.ID); !known {
			p.nodes = slices.Insert(p.nodes, i, &node{Node: n, log: newChargeLog(&n, p.spec.Sun)})
		}
	}
}

func (p *present) find(id field.NodeID) (int, bool) {
	return slices.BinarySearchFunc(p.nodes, id, func(n *node, id field.NodeID) int { return cmp.Compare(n.ID, id) })
}

func (p *present) observe(r *history.Round) {
	p.rounds = r.Number
	p.enrol(r.Joined)
	for k := range r.Orders {
		o := &r.Orders[k]
		p.controls = p.controls.With(o)
		for _, id := range o.Nodes {
			if i, known := p.find(id); known && o.Action == history.Recharged {
				p.nodes[i].log.battery++
			}
		}
	}
	for i := range min(len(r.Nodes), len(p.nodes)) {
		n, row := p.nodes[i], &r.Nodes[i]
		n.Position, n.Charge, n.Capacity = row.Position, row.Charge, max(n.Capacity, row.Charge)
		n.PositionError = max(n.PositionError, row.PositionError)
		reported := r.Gap == "" && row.Messages > 0 && row.State != history.Lost
		if reported {
			n.measured, n.MinRadius = row.Measured, min(row.MinRadius, n.MaxRadius)
		}
		if r.Gap == "" {
			n.lost = row.State == history.Lost
		}
		// A real agent without a gauge may have been calibrated to another model than the run file's.
		ownModel := p.spec.External && p.run.Mode == history.OverMQTT && n.Panel == 0
		n.log.observe(&n.Node, r.Start, row, reported && (row.Measured || ownModel))
	}
	if r.Gap != "" {
		return
	}
	p.planned.Coverage, p.planned.Nodes = r.Coverage, append(p.planned.Nodes[:0], r.Nodes...)
	if !r.Below(p.controls.Target) || p.controls.Paused != "" {
		p.belowSince = -1
	} else if p.belowSince < 0 {
		p.belowSince = r.Start
	}
}

// past yields the rounds that were read, and none that the run has stored since.
func (p *present) past(ctx context.Context) iter.Seq2[*history.Round, error] {
	return func(yield func(*history.Round, error) bool) {
		reader, err := journal.Open(p.dir)
		if err != nil {
			yield(nil, err)
			return
		}
		defer reader.Close()
		for round, err := range reader.Rounds() {
			if err = cmp.Or(err, context.Cause(ctx)); !yield(round, err) || err != nil || round.Number == p.rounds {
				return
			}
		}
	}
}

// moment dates a field time. Unless the run is under way at a pace, a field day takes a day.
func (p *present) moment(at time.Duration) Moment {
	ahead := float64(at - p.now)
	if p.ticks {
		ahead *= float64(p.spec.Pace) / float64(p.spec.Interval)
	}
	const limit = float64(2 * maxHorizonDays * energy.Day) // within the range of a duration
	return Moment{Day: energy.Days(at), Date: p.date.Add(time.Duration(min(max(ahead, -limit), limit))).UTC().Truncate(time.Second)}
}

// assumptions returns what a reader must know of how the present is taken to go on.
func (p *present) assumptions() []string {
	var lost, unforeseen int
	for _, n := range p.nodes {
		if n.lost {
			lost++
		}
		if n.measured && n.Panel > 0 && len(p.spec.Sun.Rates) == 0 {
			unforeseen++
		}
	}
	all := []string{"No node fails from now on."}
	add := func(holds bool, text string) {
		if holds {
			all = append(all, text)
		}
	}
	add(lost > 0, fmt.Sprintf("The nodes that are lost now (%d) do not come back.", lost))
	add(!p.ticks, "Dates are as if the run went on from these charges now, at a field day a day.")
	add(p.ticks && p.spec.Pace != p.spec.Interval, fmt.Sprintf("Dates follow the run's pace of %v for each interval.", say.Duration(p.spec.Pace)))
	add(p.controls.Paused != "", "The run is paused, and is taken to be resumed now.")
	add(p.spec.Rounds > 0 || p.spec.TimeLimit > 0, "The run's own limit of rounds or time is ignored.")
	add(unforeseen > 0, fmt.Sprintf("Without a weather file, the panels (%d) keep their mean harvest so far, whatever the season.", unforeseen))
	return all
}
