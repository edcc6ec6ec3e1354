package nodefile

import (
	"maps"
	"slices"
	"strings"

	"saraband/internal/yamlfile/source"
)

// columns returns the index of each column to read. The result has either x and y, or
// lat and lon.
func (r *reader) columns(t table, position columnPair) (index map[column]int, ok bool) {
	line, names, ok := t.header.line, t.header.cells, true
	index = map[column]int{}
	for i, name := range names {
		m := r.Columns.lookUp(name)
		earlier, repeated := index[m.column]
		switch {
		case m.column == ignored:
			r.warnIfLikeTrait(t, i)
		case m.column.isPosition() && !position.has(m.column), m.column == colID && !t.filled(i), slices.Contains(qualifierColumns, m.column):
		case m.wantUnit != "" && (!planar.has(m.column) || r.Units != Degrees):
			ok = false
			r.errorf(line, "column %s must be in %s; convert it", source.Quote(name), m.wantUnit)
		case !repeated:
			index[m.column] = i
		case m.rank == r.Columns.lookUp(names[earlier]).rank:
			ok = false
			r.errorf(line, "columns %s and %s both give %s; rename one, or choose one, as in %s",
				source.Quote(names[earlier]), source.Quote(name), m.column, r.advise(string(m.column), names[earlier]))
		case m.rank < r.Columns.lookUp(names[earlier]).rank:
			index[m.column] = i
		}
	}

	if position == planar && r.Units == Degrees {
		index[colLon], index[colLat] = index[colX], index[colY]
		maps.DeleteFunc(index, func(c column, _ int) bool { return planar.has(c) })
	}
	return index, ok
}

// hasMappedColumns reports whether the header has every column that the user has mapped.
func (r *reader) hasMappedColumns(header record) bool {
	ok := true
	for _, col := range slices.Sorted(maps.Keys(r.Columns)) {
		name := r.Columns[col]
		if name != unused && !slices.ContainsFunc(header.cells, func(have string) bool { return strings.EqualFold(have, name) }) {
			ok = false
			r.errorf(header.line, "there is no column %s to give %s; the columns are %s", source.Quote(name), col, quoteList(header.cells))
		}
	}
	return ok
}

// quoteList quotes the first few names, for a message.
func quoteList(names []string) string {
	const maxNames = 12
	var quoted []string
	for _, name := range names[:min(len(names), maxNames)] {
		quoted = append(quoted, source.Quote(name))
	}
	if len(names) > maxNames {
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}
