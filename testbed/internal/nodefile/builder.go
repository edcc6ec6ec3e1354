package nodefile

import "saraband/internal/yamlfile/source"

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
