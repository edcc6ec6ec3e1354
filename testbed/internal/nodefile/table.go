package nodefile

import (
	"net/url"
	"slices"
	"strings"

	"saraband/field"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
)

// table is a node file of any format, as cells of text under named columns.
type table struct {
	header  record
	records []record
	// semicolons hints that the file comes from a land of decimal commas.
	semicolons bool
	// points says that the format itself makes a point the decimal mark.
	points bool
	// naming, if not nil, is the user's with the format's own columns added.
	naming Naming
}

// filled reports whether any record has something in column i.
func (t table) filled(i int) bool {
	return len(t.records) == 0 || slices.ContainsFunc(t.records, func(rec record) bool { return i < len(rec.cells) && rec.cells[i] != "" })
}

// record is one row of cells. Those missing at its end are blank.
type record struct {
	line  int
	cells []string
}

// rows gives a table's cells their meaning.
func (r reader) rows(t table) []Row {
	if t.naming != nil {
		r.Columns = t.naming
	}
	index, ok := r.columns(t)
	if !ok {
		return nil
	}
	c := cellReader{reader: r, index: index}
	if len(t.records) > 0 && !t.points && c.isUnits(t.records[0]) {
		t.records = t.records[1:]
	}
	c.notation = c.learn(t)

	rows := make([]Row, len(t.records))
	for i, rec := range t.records {
		rows[i] = Row{At: r.at(rec.line)}
		if i > 0 && t.records[i-1].line == rec.line || i+1 < len(rows) && t.records[i+1].line == rec.line {
			rows[i].Item = i + 1
		}
		c.fill(&rows[i], rec)
	}
	if n := len(rows); n > 1 && !t.points && (rows[n-1].X != nil || rows[n-1].Lat != nil) && isSummary(c.text(t.records[n-1], colID)) {
		r.errorf(rows[n-1].At.Line, "the last row, %q, seems to sum up the others; remove it, or move it up if it is a node", rows[n-1].ID)
	}
	return rows
}

func isSummary(id string) bool {
	return slices.Contains([]string{"total", "totals", "sum", "mean", "average"}, strings.ToLower(id))
}

type cellReader struct {
	reader
	index    map[column]int
	notation *notation
}

func (c cellReader) text(rec record, col column) string {
	if i, ok := c.index[col]; ok && i < len(rec.cells) {
		return rec.cells[i]
	}
	return ""
}

// isUnits reports whether a record only gives the right unit under each column,
// as in "-,m,m". Any other unit is left to be refused as not a number.
func (c cellReader) isUnits(rec record) bool {
	for _, v := range knownColumns {
		cell := strings.ToLower(strings.Trim(c.text(rec, v.column), "()[]"))
		if !isBlank(cell) && !slices.Contains(v.unit.spellings, cell) {
			return false
		}
	}
	return true
}

// learn works out how the table writes its numbers.
func (c cellReader) learn(t table) *notation {
	n := &notation{decimal: map[string]bool{}, thousands: map[string]bool{}, stated: c.Decimal, semicolons: t.semicolons, points: t.points}
	commas, others := 0, 0
	for _, rec := range t.records {
		for _, col := range numberColumns {
			cell := c.text(rec, col)
			if isBlank(cell) {
				continue
			}
			n.learn(cell)
			if col.isPosition() && strings.Contains(cell, ",") {
				commas++
			} else if col.isPosition() {
				others++
			}
		}
	}
	// A survey to the millimetre has no clear case. But semicolons are there to
	// leave the comma for decimals, and here every position has one.
	if t.semicolons && commas > 2 && others == 0 && !n.thousands[","] {
		n.decimal[","] = true
	}
	return n
}

func (c cellReader) fill(row *Row, rec record) {
	row.ID = field.NodeID(c.text(rec, colID))
	if escaped := c.text(rec, colEscapedID); escaped != "" {
		id, err := url.PathUnescape(escaped)
		if err != nil {
			row.Errorf(c.report, "%s: %s has a %% without two hexadecimal digits; write %% as %%25", colEscapedID, source.Quote(escaped))
		}
		row.ID = field.NodeID(id)
	}
	if class := c.text(rec, colClass); !isBlank(class) {
		row.Class = field.Class(strings.ToLower(class))
	}
	if device := c.text(rec, colDevice); device != "-" {
		row.Device = device
	}

	number := func(col column) *float64 {
		cell := c.text(rec, col)
		if isBlank(cell) {
			return nil
		}
		value, err := c.read(cell, col)
		if err != nil {
			row.Garbled = true
			row.Errorf(c.report, "%s: %s %v", col, source.Quote(cell), err)
			return nil
		}
		return &value
	}
	row.X, row.Y = (*geom.Metres)(number(colX)), (*geom.Metres)(number(colY))
	row.Lat, row.Lon = (*geo.Degrees)(number(colLat)), (*geo.Degrees)(number(colLon))
	for _, tr := range traits {
		if v := number(tr.column); v != nil && !tr.give(&row.Traits, *v) {
			row.Errorf(c.report, "%s: must be a whole number, not %g", tr.column, *v)
		}
	}
}

func (c cellReader) read(cell string, col column) (float64, error) {
	if globe.has(col) {
		return readAngle(cell, col)
	}
	return c.notation.read(cell)
}
