package server

import (
	"cmp"
	"fmt"
	"maps"
	"strings"

	"saraband/cmd/internal/server/alert"
	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/history"
	"saraband/internal/say"
)

var nodeKinds = []alert.Kind{alert.NodeLost, alert.NodeDead, alert.NodeFaulty, alert.NodeUnfit, alert.NodeLow}

// conditions has the nodes that each kind holds for.
type conditions map[alert.Kind]alert.Details

// observe sets the conditions that follow from a round of the given run. It is called on the
// planner's goroutine, and does no input or output.
func (m *monitor) observe(run *api.Run, round *history.Round) {
	// A settled round tells of the past, and a round that orders have overtaken is replaced at once.
	if round.Gap != "" || run.OrdersDone < run.Orders {
		return
	}
	m.runs.Lock()
	defer m.runs.Unlock()
	before, now := conditions{}, conditions{}
	for _, kind := range nodeKinds {
		before[kind], now[kind] = m.Holds(kind, run.ID), alert.Details{}
	}
	excused, events := map[field.NodeID]bool{}, map[field.NodeID]history.Event{}
	for _, o := range run.Overrides {
		excused[o.Node] = o.State != api.On
	}
	for _, e := range round.Events {
		if e.Kind == history.NodeUnfit || e.Kind == history.NodeSetAside || e.Kind == history.NodeLost && events[e.Node].Kind == "" {
			events[e.Node] = e
		}
	}
	for i := range round.Nodes {
		n := &round.Nodes[i]
		if excused[n.Node] {
			continue
		}
		switch n.State {
		case history.Lost:
			kind, reason := m.whyLost(n.Node, events[n.Node], before)
			now[kind][n.Node] = reason
		case history.Dead:
			now[alert.NodeDead][n.Node] = fmt.Sprintf("%.2f mAh do not last an interval", n.Charge)
		}
		reason := m.whyLow(n, before[alert.NodeLow][n.Node])
		if reason != "" {
			now[alert.NodeLow][n.Node] = reason
		}
	}

	// While the sonars are off, conditions may end but none begins.
	off := run.Paused == api.PausedOff
	for kind, details := range now {
		maps.DeleteFunc(details, func(id field.NodeID, _ string) bool { return off && before[kind][id] == "" })
		m.Set(kind, subject(run), details)
	}
	var shortfall string
	if !off && round.Below(run.CoverageTarget) {
		shortfall = fmt.Sprintf("%s is covered, and the target is %s", say.Share(round.Coverage), say.Percent(run.CoverageTarget))
	}
	m.Set(alert.CoverageLow, subject(run), alert.Whole(shortfall))
	if run.Paused == "" { // a paused run does not ask its policy
		m.Set(alert.PolicyFailed, subject(run), alert.Whole(round.PolicyFailure()))
	}
}

// whyLost tells apart the nodes that the history has as lost. One keeps its kind until an event changes it.
func (m *monitor) whyLost(id field.NodeID, e history.Event, before conditions) (alert.Kind, string) {
	switch e.Kind {
	case history.NodeUnfit:
		return alert.NodeUnfit, e.Detail
	case history.NodeSetAside:
		return alert.NodeFaulty, e.Detail
	}
	for _, kind := range []alert.Kind{alert.NodeUnfit, alert.NodeFaulty} {
		if before[kind][id] != "" {
			return kind, before[kind][id]
		}
	}
	switch agent := m.s.station.Node(id); {
	case agent.Online && agent.Reading.Fault != "":
		return alert.NodeFaulty, agent.Reading.Fault
	case agent.Online && agent.LastFault != "" && strings.Contains(e.Detail, agent.LastFault):
		return alert.NodeFaulty, e.Detail
	}
	return alert.NodeLost, cmp.Or(e.Detail, before[alert.NodeLost][id], "it does not answer")
}

// whyLow says why a node is low, or nothing if it is not. One that dies or falls silent stays
// as it was, since neither is a recovery.
func (m *monitor) whyLow(n *history.NodeRound, before string) string {
	capacity, limit := m.s.station.Node(n.Node).Reading.Capacity, m.s.cfg.Alerting.LowCharge
	if n.State == history.Lost || n.State == history.Dead || capacity <= 0 {
		return before
	}
	if before != "" {
		limit *= recoveryFactor
	}
	share := float64(n.Charge / capacity)
	if share >= limit {
		return ""
	}
	return fmt.Sprintf("%.0f of %.0f mAh are left", n.Charge, capacity)
}
