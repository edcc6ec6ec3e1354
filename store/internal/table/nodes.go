package table

import (
	"slices"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// NodeColumn is one column of the table nodes, bound to a node. Either Text or
// Number is set.
type NodeColumn struct {
	Name   string
	Text   *string
	Number *float64
}

// NodeColumns lists the attributes of a node as the database and the CSV export have them.
func NodeColumns(n *field.Node) []NodeColumn {
	return []NodeColumn{
		{Name: "node", Text: (*string)(&n.ID)},
		{Name: "x", Number: (*float64)(&n.Position.X)},
		{Name: "y", Number: (*float64)(&n.Position.Y)},
		{Name: "class", Text: (*string)(&n.Class)},
		{Name: "device", Text: &n.Device},
		{Name: "min_radius", Number: (*float64)(&n.MinRadius)},
		{Name: "max_radius", Number: (*float64)(&n.MaxRadius)},
		{Name: "energy_mah", Number: (*float64)(&n.Charge)},
		{Name: "capacity_mah", Number: (*float64)(&n.Capacity)},
		{Name: "draw_a", Number: &n.Model.A},
		{Name: "draw_b", Number: (*float64)(&n.Model.B)},
		{Name: "draw_c", Number: &n.Model.C},
		{Name: "draw_asleep", Number: (*float64)(&n.Model.Sleep)},
		{Name: "message_mah", Number: (*float64)(&n.Model.PerMessage)},
	}
}

// NodeColumnNames returns the names of [NodeColumns], and then of the columns that were added later.
func NodeColumnNames() []string {
	names := Each(NodeColumns(new(field.Node)), func(c NodeColumn) string { return c.Name })
	return append(names, "joined_round", "position_error")
}

// PowerColumns follow [NodeColumnNames]: always in the database, and in an export if the run [HasPower].
func PowerColumns(n *field.Node) []NodeColumn {
	return []NodeColumn{
		{Name: "panel_watts", Number: (*float64)(&n.Panel)},
		{Name: "draw_off", Number: (*float64)(&n.Model.Off)},
		{Name: "boot_mah", Number: (*float64)(&n.Model.Boot)},
		{Name: "lead_s", Number: (*float64)(&n.Model.Lead)},
	}
}

// PowerColumnNames returns the names of [PowerColumns].
func PowerColumnNames() []string {
	return Each(PowerColumns(new(field.Node)), func(c NodeColumn) string { return c.Name })
}

// HasPower reports whether a run starts with a node that has a panel or powers off.
func HasPower(run history.Run) bool {
	return slices.ContainsFunc(run.Nodes, func(n field.Node) bool { return n.Panel != 0 || n.Model.PowersOff() })
}

// FloatRow is the numbers of a node's row. Its order is part of the journal's format.
type FloatRow [FloatColumns]float64

// FloatColumns is the length of a [FloatRow].
const FloatColumns = 14

// SharedColumns is how many of those are the first float columns of node_rounds. The others
// are zero in a journal that lacks them.
const SharedColumns = 6

// These columns hold 1 or 0.
const (
	MeasuredColumn = 7
	dormantColumn  = 8
)

// These columns came to node_rounds later, in this order.
const (
	PositionErrorColumn = 9 + iota
	HarvestedColumn
	SpentColumn
	SpilledColumn
	SkipsColumn
)

// FloatsOf returns the numbers of a row.
func FloatsOf(n *history.NodeRound) FloatRow {
	row := FloatRow{
		float64(n.Position.X), float64(n.Position.Y),
		float64(n.Radius), float64(n.MinRadius), float64(n.OfferedRadius), float64(n.Charge),
		float64(n.Messages), PositionErrorColumn: float64(n.PositionError),
		float64(n.Books.Harvested), float64(n.Books.Spent), float64(n.Books.Spilled), float64(n.Skips),
	}
	if n.Measured {
		row[MeasuredColumn] = 1
	}
	if n.Dormant {
		row[dormantColumn] = 1
	}
	return row
}

// NodeRound is the inverse of [FloatsOf].
func (f FloatRow) NodeRound(id string, state history.State) history.NodeRound {
	return history.NodeRound{
		Node: field.NodeID(id), State: state, Position: geom.Point{X: geom.Metres(f[0]), Y: geom.Metres(f[1])},
		Radius: geom.Metres(f[2]), MinRadius: geom.Metres(f[3]), OfferedRadius: geom.Metres(f[4]),
		Charge: energy.MilliampHours(f[5]), Messages: int(f[6]), Measured: f[MeasuredColumn] != 0,
		Dormant: f[dormantColumn] != 0, PositionError: geom.Metres(f[PositionErrorColumn]), Skips: int(f[SkipsColumn]),
		Books: energy.Books{
			Harvested: energy.MilliampHours(f[HarvestedColumn]),
			Spent:     energy.MilliampHours(f[SpentColumn]),
			Spilled:   energy.MilliampHours(f[SpilledColumn]),
		},
	}
}

// Outlines returns the corners of an area's pieces, in their stored form.
func Outlines(area geom.Area) [][][2]float64 {
	return Each(area, func(piece geom.Polygon) [][2]float64 {
		return Each(piece, func(p geom.Point) [2]float64 { return [2]float64{float64(p.X), float64(p.Y)} })
	})
}

// Area is the inverse of [Outlines].
func Area(outlines [][][2]float64) geom.Area {
	return Each(outlines, func(piece [][2]float64) geom.Polygon {
		return Each(piece, func(p [2]float64) geom.Point { return geom.Point{X: geom.Metres(p[0]), Y: geom.Metres(p[1])} })
	})
}

// Ends is a wall in its stored form: x and y of one end, and then of the other.
type Ends [4]geom.Metres

// EndsOf returns the stored form of a wall.
func EndsOf(w geom.Wall) Ends { return Ends{w.From.X, w.From.Y, w.To.X, w.To.Y} }

// Wall is the inverse of [EndsOf].
func (e Ends) Wall() geom.Wall {
	return geom.Wall{From: geom.Point{X: e[0], Y: e[1]}, To: geom.Point{X: e[2], Y: e[3]}}
}

// Each converts every element of a slice.
func Each[From, To any](all []From, convert func(From) To) []To {
	if len(all) == 0 {
		return nil
	}
	converted := make([]To, len(all))
	for i, one := range all {
		converted[i] = convert(one)
	}
	return converted
}
