package program

import (
	"saraband/field/geom"
	"saraband/planner/policy"
)

// A query is what a program can ask. It is also the type of the answer.
type query string

const (
	askNeighbours query = "neighbours"
	askCoverage   query = "coverage"
	askLeast      query = "least"
)

type neighboursMessage struct {
	header
	Nodes     []int         `json:"nodes"`
	Distances []geom.Metres `json:"distances"`
}

type coverageMessage struct {
	header
	Coverage float64 `json:"coverage"`
}

type leastMessage struct {
	header
	Radius geom.Metres `json:"radius"`
}

// trial is the plan that queries are about. It lasts for a round, so that a query need carry only what changes.
type trial struct {
	field  *policy.Field
	layout *policy.Layout // that the gauge was made for
	gauge  *policy.Gauge
	plan   []geom.Metres
}

func (t *trial) reset(f *policy.Field) {
	if t.layout != f.Layout {
		t.layout, t.gauge = f.Layout, f.Layout.Gauge()
	}
	t.field, t.plan = f, f.Offers()
}

func (t *trial) answer(r request) message {
	if r.plan != nil {
		t.plan = r.plan
	}
	for i, radius := range r.set {
		t.plan[i] = radius
	}
	head := header{string(r.ask)}
	switch r.ask {
	case askCoverage:
		return coverageMessage{head, t.gauge.Coverage(t.plan)}
	case askLeast:
		n := &t.field.Nodes[r.node]
		need := t.gauge.Least(r.node, r.within, t.plan)
		if need > 0 {
			need = min(max(need, n.Smallest), n.Offered)
		}
		return leastMessage{head, need}
	default:
		near := t.layout.Near(r.node)
		m := neighboursMessage{head, make([]int, len(near)), make([]geom.Metres, len(near))}
		for k, n := range near {
			m.Nodes[k], m.Distances[k] = n.Index, n.Distance
		}
		return m
	}
}
