package program

import (
	"math"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/planner/policy"
)

// Version is that of the protocol. New keys and new types of message do not raise it.
const Version = 1

// A message is a line to a program. Its lists are never null.
type message interface{ isMessage() }

type header struct {
	Type string `json:"type"`
}

func (header) isMessage() {}

type startMessage struct {
	header
	Version  int               `json:"version"`
	Seed     int64             `json:"seed"`
	Target   float64           `json:"coverage_target"`
	Interval float64           `json:"interval_days"`
	Size     geom.SquareMetres `json:"area_m2"`
	Area     []geom.Shape      `json:"area"`
	Walls    geom.Walls        `json:"walls"`
}

func newStart(s policy.Settings) startMessage {
	m := startMessage{header: header{"start"}, Version: Version, Seed: s.Seed, Target: s.Target, Interval: energy.Days(s.Interval)}
	if s.Run != nil {
		m.Size, m.Area, m.Walls = s.Run.Area.Size(), s.Run.Area.Shapes(), s.Run.Walls
	}
	m.Area, m.Walls = list(m.Area), list(m.Walls)
	return m
}

// list returns a slice that is not encoded as null.
func list[S ~[]E, E any](s S) S {
	if s == nil {
		return S{}
	}
	return s
}

type roundMessage struct {
	header
	Round       int       `json:"round"`
	Day         float64   `json:"day"`
	MaxCoverage float64   `json:"max_coverage"`
	Memo        []float64 `json:"memo"`
	Nodes       []node    `json:"nodes"`
}

// status is what both a new and a past round tell of a node.
type status struct {
	ID field.NodeID `json:"id"`
	geom.Point
	State     history.State        `json:"state"`
	Radius    geom.Metres          `json:"radius"`
	MinRadius geom.Metres          `json:"min_radius"`
	Offer     geom.Metres          `json:"offer"`
	Charge    energy.MilliampHours `json:"charge_mah"`
}

type node struct {
	status
	StartCharge   energy.MilliampHours `json:"start_mah"`
	Capacity      energy.MilliampHours `json:"capacity_mah"`
	Model         energy.Model         `json:"model"`
	Beams         []geom.Beam          `json:"beams"`
	PositionError geom.Metres          `json:"position_error"`
	ForcedOn      bool                 `json:"forced_on"`
	Harvest       *outlook             `json:"harvest_mah"`
}

func newRound(f *policy.Field, interval time.Duration, memo []float64) roundMessage {
	m := roundMessage{header{"round"}, f.Round, energy.Days(f.Start), f.MaxCoverage, list(memo), make([]node, len(f.Nodes))}
	perWatt := map[*energy.Draw]outlook{} // most nodes share their rates, so those are summed once
	for i, n := range f.Nodes {
		m.Nodes[i] = node{
			status:      status{n.ID, f.Layout.Position(i), n.State, n.Radius, n.Smallest, n.Offered, n.Charge},
			StartCharge: n.StartCharge, Capacity: n.Capacity, Model: n.Model, Beams: list(n.Beams.List()),
			PositionError: f.Layout.PositionError(i), ForcedOn: n.ForcedOn,
		}
		if f.Harvests == nil || f.Harvests[i].IsZero() {
			continue
		}
		h := f.Harvests[i]
		o, known := perWatt[&h.Rates[0]]
		if !known {
			o = lookAhead(h.With(1), f.Start, interval)
			perWatt[&h.Rates[0]] = o
		}
		watts := energy.MilliampHours(h.Panel)
		m.Nodes[i].Harvest = &outlook{watts * o.Interval, watts * o.Week, watts * o.Month, watts * o.Year}
	}
	return m
}

// outlook is what a panel is expected to give from the round's start, whether or not the battery has room.
type outlook struct {
	Interval energy.MilliampHours `json:"interval"`
	Week     energy.MilliampHours `json:"week"`
	Month    energy.MilliampHours `json:"month"`
	Year     energy.MilliampHours `json:"year"`
}

func lookAhead(h energy.Harvest, from, interval time.Duration) outlook {
	within := func(span time.Duration) energy.MilliampHours {
		return energy.Balance{}.After(energy.Use{From: from, To: from + span}, h, energy.MilliampHours(math.Inf(1))).Harvested
	}
	return outlook{within(interval), within(7 * energy.Day), within(30 * energy.Day), within(365 * energy.Day)}
}

type pastMessage struct {
	header
	Round       int           `json:"round"`
	Day         float64       `json:"day"`
	Coverage    float64       `json:"coverage"`
	MaxCoverage float64       `json:"max_coverage"`
	Gap         history.Cause `json:"gap"`
	Memo        []float64     `json:"memo"`
	Nodes       []status      `json:"nodes"`
}

func newPast(r *history.Round) pastMessage {
	m := pastMessage{header{"past"}, r.Number, energy.Days(r.Start), r.Coverage, r.MaxCoverage, r.Gap, list(r.Memo), make([]status, len(r.Nodes))}
	for i, n := range r.Nodes {
		m.Nodes[i] = status{n.Node, n.Position, n.State, n.Radius, n.MinRadius, n.OfferedRadius, n.Charge}
	}
	return m
}
