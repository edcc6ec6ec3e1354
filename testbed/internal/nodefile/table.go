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
	// semicolons suggests a locale with decimal commas.
	semicolons bool
	// points means that the format requires a decimal point.
	points bool
	// notes are what the file says of all its positions, outside the table.
	notes []qualifier
}

// holds reports whether column i has a cell that passes a test.
func (t table) holds(i int, test func(cell string) bool) bool {
	return slices.ContainsFunc(t.records, func(rec record) bool { return test(rec.cell(i)) })
}

// filled reports whether any record has something in column i.
func (t table) filled(i int) bool {
	return len(t.records) == 0 || t.holds(i, func(cell string) bool { return cell != "" })
}

// record is one row of cells. Those missing at its end are blank.
type record struct {
	line  int
	cells []string
}

// cell is blank for a column that the record lacks.
func (rec record) cell(i int) string {
	if i < 0 || i >= len(rec.cells) {
		return ""
	}
	return rec.cells[i]
}

// note keeps a statement about the whole file, such as "units: ft", if it is about the positions.
func (t *table) note(name, text string) {
	if kind := lookUp(name).column; slices.Contains(qualifierColumns, kind) && text != "" {
		t.notes = append(t.notes, qualifier{name: name, kind: kind, index: -1, text: text})
	}
}

// rows converts the records of a table to rows.
func (r *reader) rows(t table) []Row {
	if !r.hasMappedColumns(t.header) {
		return nil
	}
	position, ok := r.position(t)
	if !ok {
		return nil
	}
	return r.rowsAt(t, position)
}

// rowsAt is rows with one kind of position.
func (r *reader) rowsAt(t table, position columnPair) []Row {
	index, ok := r.columns(t, position)
	if !ok {
		return nil
	}
	c := cellReader{reader: r, index: index, stated: map[column]meaning{}, parsed: map[qualifier]meaning{}, reported: map[string]bool{}}
	var units record
	if len(t.records) > 0 && !t.points && c.isUnits(t.records[0]) {
		units, t.records = t.records[0], t.records[1:]
	}
	for col, i := range index {
		below, _ := parseMeaning(c.text(units, col), col)
		m, agree := r.Columns.lookUp(t.header.cells[i]).said.with(below)
		if !agree {
			r.errorf(units.line, "the unit of %s is not the one in its header; remove one", col)
		}
		// Degrees north and east have signs.
		m.ns, m.ew = strings.TrimPrefix(m.ns, "n"), strings.TrimPrefix(m.ew, "e")
		c.stated[col] = m
	}
	t.records = c.latest(t)
	c.qualifying = c.qualifiers(t)
	c.numberFormat = c.detectFormat(t)

	rows := make([]Row, len(t.records))
	for i, rec := range t.records {
		rows[i] = Row{At: r.at(rec.line)}
		if i > 0 && t.records[i-1].line == rec.line || i+1 < len(rows) && t.records[i+1].line == rec.line {
			rows[i].Item = i + 1
		}
		c.fill(&rows[i], rec)
	}
	c.findDatums(t, units, rows)
	if n := len(rows); n > 1 && !t.points && (rows[n-1].X != nil || rows[n-1].Lat != nil) && isSummary(c.text(t.records[n-1], colID)) {
		r.errorf(rows[n-1].At.Line, "the last row, %q, looks like a summary row; remove it, or move it up if it is a node", rows[n-1].ID)
	}
	return rows
}

func isSummary(id string) bool {
	return slices.Contains([]string{"total", "totals", "sum", "mean", "average"}, strings.ToLower(id))
}

type cellReader struct {
	*reader
	index        map[column]int
	numberFormat *numberFormat
	stated       map[column]meaning // by the header and the row of units
	qualifying   []qualifier
	parsed       map[qualifier]meaning // a cache
	reported     map[string]bool
}

func (c cellReader) text(rec record, col column) string {
	if i, ok := c.index[col]; ok {
		return rec.cell(i)
	}
	return ""
}

// isUnits reports whether a record is a row of units, as in "-,m,m". A row with a
// wrong unit is not, and is rejected later as not a number.
func (c cellReader) isUnits(rec record) bool {
	for _, v := range knownColumns {
		cell := strings.ToLower(strings.Trim(c.text(rec, v.column), "()[]"))
		said, ok := parseMeaning(cell, v.column)
		if !isBlank(cell) && !slices.Contains(v.unit.spellings, cell) && (!ok || !v.column.isPosition() || !said.suits(v.column)) {
			return false
		}
	}
	return true
}

// detectFormat detects the number format of a table.
func (c cellReader) detectFormat(t table) *numberFormat {
	n := &numberFormat{decimal: map[string]bool{}, thousands: map[string]bool{}, stated: c.Decimal, semicolons: t.semicolons, points: t.points}
	commas, others := 0, 0
	for _, rec := range t.records {
		for _, col := range numberColumns {
			cell := c.text(rec, col)
			if isBlank(cell) {
				continue
			}
			n.observe(cell)
			if col.isPosition() && strings.Contains(cell, ",") {
				commas++
			} else if col.isPosition() {
				others++
			}
		}
	}
	// Positions to the millimetre are all ambiguous. If every one has a comma and
	// the delimiter is a semicolon, the comma is the decimal mark.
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
	if angles := c.text(rec, colBeamAngles); !isBlank(angles) {
		row.BeamAngles = angles
	}

	number := func(col column) *float64 {
		cell := c.text(rec, col)
		if isBlank(cell) || geographic.has(col) && nines.MatchString(cell) {
			return nil
		}
		value, err := c.read(row, rec, col)
		if err != nil {
			row.Garbled = true
			row.Errorf(c.report, "%s: %s %v", col, source.Quote(cell), err)
			return nil
		}
		return &value
	}
	if x := c.text(rec, colX); !strings.HasPrefix(x, "-9999") || !nines.MatchString(x) || x != c.text(rec, colY) {
		row.X, row.Y = (*geom.Metres)(number(colX)), (*geom.Metres)(number(colY))
	}
	row.Lat, row.Lon = (*geo.Degrees)(number(colLat)), (*geo.Degrees)(number(colLon))
	if row.X != nil && row.Y != nil {
		c.place(row, c.meaningOf(row, rec, colX), c.meaningOf(row, rec, colY))
	}
	for _, tr := range traits {
		if v := number(tr.column); v != nil && !tr.give(&row.Traits, *v) {
			row.Errorf(c.report, "%s: must be a whole number, not %g", tr.column, *v)
		}
	}
}

func (c cellReader) read(row *Row, rec record, col column) (float64, error) {
	switch cell := c.text(rec, col); col {
	case colLat:
		return parseAngle(cell, "N", "S", c.meaningOf(row, rec, col).ns)
	case colLon:
		return parseAngle(cell, "E", "W", c.meaningOf(row, rec, col).ew)
	default:
		return c.numberFormat.read(cell)
	}
}

// builder builds a table from formats that name each cell: JSON, GeoJSON and GPX.
type builder struct {
	*reader
	table table
	index map[string]int
	setBy []int // for each column, the number of the record that last set it
	cells int
	err   *fatalError // the limit that was exceeded, if any
}

func (r *reader) newBuilder() *builder {
	return &builder{reader: r, table: table{points: true}, index: map[string]int{}}
}

// begin starts the next record.
func (b *builder) begin(line int) {
	if len(b.table.records) == 0 {
		b.table.header.line = line
	}
	if len(b.table.records) == MaxNodes && b.err == nil {
		b.err = tooMany(line)
	}
	b.table.records = append(b.table.records, record{line: line})
}

// set adds a cell to the current record. It returns false once a limit is exceeded.
func (b *builder) set(name, cell string) bool {
	if b.err != nil {
		return false
	}
	rec := &b.table.records[len(b.table.records)-1]
	i, known := b.index[name]
	if !known {
		i = len(b.index)
		if i == maxColumns {
			b.err = fatalf(rec.line, "the nodes have more than %d different keys", maxColumns)
			return false
		}
		b.index[name], b.table.header.cells, b.setBy = i, append(b.table.header.cells, name), append(b.setBy, 0)
	}
	if b.setBy[i] == len(b.table.records) && rec.cells[i] != cell && b.Columns.lookUp(name).column != ignored {
		b.errorf(rec.line, "the node has %s twice; keep one", source.Quote(name))
	}
	if i >= len(rec.cells) {
		more := len(b.index) - len(rec.cells)
		b.cells += more
		if b.cells > maxCells {
			b.err = tooMany(rec.line)
			return false
		}
		rec.cells = append(rec.cells, make([]string, more)...)
	}
	rec.cells[i], b.setBy[i] = cell, len(b.table.records)
	return true
}
