// Package table defines the columns of the history, for the database and for CSV
// files alike, and writes the CSV rows.
package table

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
)

// The CSV files of a run.
const (
	RoundsFile     = "rounds.csv"
	NodeRoundsFile = "node_rounds.csv"
	EventsFile     = "events.csv"
)

// The columns of the CSV files. The tables of the same names have them too.
const (
	RoundsColumns = "round,coverage,max_coverage,awake,asleep,dead,iterations,messages,plan_ms,lost,day,gap,basis,steps,stood_in"
	EventsColumns = "round,seq,kind,node,detail"
	// BooksColumns end node_rounds.csv in a run that [HasPower].
	BooksColumns = "total_harvested_mah,total_spent_mah,total_spilled_mah,skips"
	WallsColumns = "wall,x1,y1,x2,y2"
	BeamsColumns = "node,beam,heading,width"
)

// Milliseconds converts a duration to the unit of plan_ms.
func Milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// AppendFloat appends the shortest text that reads back as value.
func AppendFloat(dst []byte, value float64) []byte {
	if size := math.Abs(value); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(dst, value, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, value, 'f', -1, 64)
}

// Int appends a field and its comma.
func Int[N int | int64](dst []byte, n N) []byte {
	return append(strconv.AppendInt(dst, int64(n), 10), ',')
}

// Float appends a field and its comma.
func Float(dst []byte, value float64) []byte { return append(AppendFloat(dst, value), ',') }

// Text appends a field and its comma.
func Text(dst []byte, text string) []byte { return append(AppendText(dst, text), ',') }

// EndRow turns the comma after the last field into the end of the line.
func EndRow(dst []byte) []byte { return append(dst[:len(dst)-1], '\n') }

// AppendRound appends a row of rounds.csv.
func AppendRound(dst []byte, r *history.Round) []byte {
	census := r.Census()
	dst = Int(dst, r.Number)
	dst = Float(dst, r.Coverage)
	dst = Float(dst, r.MaxCoverage)
	for _, n := range []int{census.Awake, census.Asleep, census.Dead, r.Iterations, r.Messages} {
		dst = Int(dst, n)
	}
	dst = Float(dst, Milliseconds(r.PlanTime))
	dst = Int(dst, census.Lost)
	dst = Float(dst, energy.Days(r.Start))
	dst = Text(Text(dst, string(r.Gap)), string(r.Basis))
	if !CountsSteps(r) {
		return EndRow(append(dst, ",,"...))
	}
	return EndRow(Int(Int(dst, r.Steps), r.StoodIn))
}

// CountsSteps reports whether a round says how many SARA steps it had. One that was
// stored before they were counted does not, and the history leaves the figures empty.
func CountsSteps(r *history.Round) bool { return r.Steps > 0 || r.Iterations == 0 }

// AppendEvents appends a round's rows of events.csv.
func AppendEvents(dst []byte, r *history.Round) []byte {
	for i, event := range r.Events {
		dst = Int(dst, r.Number)
		dst = Int(dst, i+1)
		dst = Text(dst, string(event.Kind))
		dst = Text(dst, string(event.Node))
		dst = EndRow(Text(dst, event.Detail))
	}
	return dst
}

// NodeRounds writes node_rounds.csv. Most of a node's row stays the same from
// round to round, so it caches the text of each row's fields.
type NodeRounds struct {
	rows           []nodeRow
	positionErrors bool // the file has that column
	books          bool // and [BooksColumns]
}

// NewNodeRounds returns a writer for a run. Only a run that starts with position errors, or takes
// those that its agents report, has a column for them, so that other runs' files stay as they were.
func NewNodeRounds(run history.Run) NodeRounds {
	var settings struct {
		Reported bool `json:"reported_errors"`
	}
	_ = json.Unmarshal(run.Settings, &settings) // a run need not have settings
	return NodeRounds{
		positionErrors: settings.Reported || slices.ContainsFunc(run.Nodes, func(n field.Node) bool { return n.PositionError != 0 }),
		books:          HasPower(run),
	}
}

// Columns returns the file's header.
func (c *NodeRounds) Columns() string {
	columns := "round,node,x,y,state,radius,min_radius,offered_radius,energy_mah,energy_measured"
	if c.positionErrors {
		columns += ",position_error"
	}
	if c.books {
		columns += "," + BooksColumns
	}
	return columns
}

type nodeRow struct {
	id     field.NodeID
	idText []byte
	floats [SharedColumns]floatText
}

type floatText struct {
	bits uint64
	size uint8 // zero until first used
	text [31]byte
}

func (t *floatText) field(dst []byte, value float64) []byte {
	if bits := math.Float64bits(value); t.size == 0 || bits != t.bits {
		t.bits, t.size = bits, uint8(len(Float(t.text[:0], value))) // at most 26 bytes
	}
	return append(dst, t.text[:t.size]...)
}

// Append appends a round's rows.
func (c *NodeRounds) Append(dst []byte, r *history.Round) []byte {
	const stateColumn = 2 // comes after x and y
	if missing := len(r.Nodes) - len(c.rows); missing > 0 {
		c.rows = append(c.rows, make([]nodeRow, missing)...)
	}
	number := Int(nil, r.Number)
	for i := range r.Nodes {
		node, row := &r.Nodes[i], &c.rows[i]
		if row.idText == nil || row.id != node.Node {
			row.id, row.idText = node.Node, Text(row.idText[:0], string(node.Node))
		}
		dst = append(append(dst, number...), row.idText...)
		floats := FloatsOf(node)
		for k, value := range floats[:SharedColumns] {
			if k == stateColumn {
				dst = append(append(dst, node.State...), ',')
			}
			dst = row.floats[k].field(dst, value)
		}
		dst = strconv.AppendBool(dst, node.Measured)
		if c.positionErrors {
			dst = AppendFloat(append(dst, ','), float64(node.PositionError))
		}
		if c.books {
			for _, value := range floats[HarvestedColumn : SkipsColumn+1] {
				dst = AppendFloat(append(dst, ','), value)
			}
		}
		dst = append(dst, '\n')
	}
	return dst
}
