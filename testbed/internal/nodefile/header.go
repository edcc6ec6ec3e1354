package nodefile

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"saraband/internal/yamlfile/source"
)

// columns returns the index of each column to read. The result has either x and y, or
// lat and lon.
func (r *reader) columns(t table) (index map[column]int, ok bool) {
	line, names := t.header.line, t.header.cells
	if !r.hasMappedColumns(t.header) {
		return nil, false
	}
	position, ok := r.position(t)
	if !ok {
		return nil, false
	}
	index = map[column]int{}
	for i, name := range names {
		m := r.Columns.lookUp(name)
		earlier, repeated := index[m.column]
		switch {
		case m.column == ignored:
			r.warnIfLikeTrait(line, name)
		case m.column.isPosition() && !position.has(m.column), m.column == colID && !t.filled(i):
		case m.wantUnit != "" && (!planar.has(m.column) || r.Units != Degrees):
			ok = false
			r.errorf(line, "column %s must be in %s; convert it", source.Quote(name), m.wantUnit)
		case !repeated:
			index[m.column] = i
		case m.column != colID || m.rank == r.Columns.lookUp(names[earlier]).rank:
			ok = false
			r.errorf(line, "columns %s and %s both give %s; choose one with --columns %[3]s=NAME, or rename one",
				source.Quote(names[earlier]), source.Quote(name), m.column)
		case m.rank < r.Columns.lookUp(names[earlier]).rank:
			index[colID] = i
		}
	}

	has := func(c column) bool { _, found := index[c]; return found }
	if ok && !has(colID) && !has(colEscapedID) && len(index) < len(names) && r.Columns[colID] == "" {
		r.warnf(line, "no column is named id, so the nodes are numbered; to use a column, give --columns id=NAME")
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

// position chooses between x and y, and longitude and latitude.
func (r *reader) position(t table) (p columnPair, ok bool) {
	has, filled := map[column]bool{}, map[column]bool{}
	for i, name := range t.header.cells {
		if col := r.Columns.lookUp(name).column; col.isPosition() {
			has[col], filled[col] = true, filled[col] || t.filled(i)
		}
	}
	hasPlanar, hasGeographic := has[colX] && has[colY], has[colLon] && has[colLat]
	switch {
	case !hasPlanar && !hasGeographic:
		r.errorf(t.header.line, "none of %s gives a position; %s", quoteList(t.header.cells), columnsHint)
	case !hasPlanar && r.Units == Metres:
		r.errorf(t.header.line, "the positions are latitude and longitude, but the frame is stated as metres; "+
			"remove that setting, or name the columns with --columns x=NAME,y=NAME")
	case hasGeographic && (!hasPlanar || r.Units == Degrees || r.Units == "" && !filled[colX] && !filled[colY]):
		return geographic, true
	default:
		return planar, true
	}
	return columnPair{}, false
}

const columnsHint = "name the columns with --columns id=NAME,x=NAME,y=NAME (or lat and lon)"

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

var traitWord = regexp.MustCompile(`radius|range|energy|charge|capacity|battery|heading|bearing|azimuth|orientation|direction|facing|^yaw|beam|fov|fieldofview|aperture|accuracy|uncertainty|(pos|position|gps|location)err`)

// warnIfLikeTrait warns of an ignored column that looks like a trait, since defaults
// would silently replace the user's values.
func (r *reader) warnIfLikeTrait(line int, name string) {
	if lookUp(name).column != ignored {
		return // the user has mapped another column in its place
	}
	names := append([]string{string(colClass)}, traitNames...)
	if _, near := source.Nearest(name, names); near || traitWord.MatchString(normaliseName(name)) {
		r.warnf(line, "column %s is ignored; to use it, name it with --columns as one of %s", source.Quote(name), strings.Join(names, ", "))
	}
}
