package store

import (
	"math"
	"strconv"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/store/internal/csvtext"
)

// The columns of the CSV files. The tables of the same names have them too.
const (
	roundsColumns     = "round,coverage,max_coverage,awake,asleep,dead,iterations,messages,plan_ms,lost,day"
	nodeRoundsColumns = "round,node,x,y,state,radius,min_radius,offered_radius,energy_mah,energy_measured"
	eventsColumns     = "round,seq,kind,node,detail"
)

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// appendFloat appends the shortest text that reads back as value.
func appendFloat(dst []byte, value float64) []byte {
	if size := math.Abs(value); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(dst, value, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, value, 'f', -1, 64)
}

func intField(dst []byte, n int) []byte { return append(strconv.AppendInt(dst, int64(n), 10), ',') }

func floatField(dst []byte, value float64) []byte { return append(appendFloat(dst, value), ',') }

func textField(dst []byte, text string) []byte { return append(csvtext.Append(dst, text), ',') }

// endRow turns the comma after the last field into the end of the line.
func endRow(dst []byte) []byte { return append(dst[:len(dst)-1], '\n') }

func appendRoundRow(dst []byte, r *history.Round) []byte {
	census := r.Census()
	dst = intField(dst, r.Number)
	dst = floatField(dst, r.Coverage)
	dst = floatField(dst, r.MaxCoverage)
	for _, n := range []int{census.Awake, census.Asleep, census.Dead, r.Iterations, r.Messages} {
		dst = intField(dst, n)
	}
	dst = floatField(dst, milliseconds(r.PlanTime))
	dst = intField(dst, census.Lost)
	return endRow(floatField(dst, energy.Days(r.Start)))
}

func appendEventRows(dst []byte, r *history.Round) []byte {
	for i, event := range r.Events {
		dst = intField(dst, r.Number)
		dst = intField(dst, i+1)
		dst = textField(dst, string(event.Kind))
		dst = textField(dst, string(event.Node))
		dst = endRow(textField(dst, event.Detail))
	}
	return dst
}

// nodeRows writes node_rounds.csv. Most of a node's row stays the same from
// round to round, so it keeps the text of each row's fields.
type nodeRows struct{ rows []nodeRow }

type nodeRow struct {
	id     field.NodeID
	idText []byte
	floats [sharedColumns]floatText
}

type floatText struct {
	bits uint64
	size uint8 // zero until first used
	text [31]byte
}

func (t *floatText) field(dst []byte, value float64) []byte {
	if bits := math.Float64bits(value); t.size == 0 || bits != t.bits {
		t.bits, t.size = bits, uint8(len(floatField(t.text[:0], value))) // at most 26 bytes
	}
	return append(dst, t.text[:t.size]...)
}

func (c *nodeRows) append(dst []byte, r *history.Round) []byte {
	const stateColumn = 2 // comes after x and y
	if missing := len(r.Nodes) - len(c.rows); missing > 0 {
		c.rows = append(c.rows, make([]nodeRow, missing)...)
	}
	number := intField(nil, r.Number)
	for i := range r.Nodes {
		node, row := &r.Nodes[i], &c.rows[i]
		if row.idText == nil || row.id != node.Node {
			row.id, row.idText = node.Node, textField(row.idText[:0], string(node.Node))
		}
		dst = append(append(dst, number...), row.idText...)
		floats := floatsOf(node)
		for k, value := range floats[:sharedColumns] {
			if k == stateColumn {
				dst = append(append(dst, node.State...), ',')
			}
			dst = row.floats[k].field(dst, value)
		}
		dst = append(strconv.AppendBool(dst, node.Measured), '\n')
	}
	return dst
}
