package nodefile

import (
	"slices"
	"strconv"
	"strings"

	"saraband/field"
	"saraband/internal/yamlfile/source"
)

// withoutHeader accepts the columns that the user has numbered, or else the few
// layouts that the first row can show by itself.
func (r reader) withoutHeader(top []topLine) (layout, bool) {
	top = slices.DeleteFunc(slices.Clone(top), func(t topLine) bool { return t.comment })
	if len(top) == 0 {
		r.errorf(0, "the file starts with nothing but comments; it needs a header such as id,x,y and a row for each node")
		return layout{}, false
	}
	first, text := top[0], source.Quote(strings.TrimSpace(top[0].text))
	if !r.Columns.numbered() && (r.Columns.has(plan) || r.Columns.has(globe)) {
		r.errorf(first.line, "no header has the columns %v; the file starts with %s", r.Columns, text)
		return layout{}, false
	}
	for _, delimiter := range delimiters {
		cells := first.cells(delimiter)
		names := usualOrder(cells)
		if r.Columns.numbered() {
			names = columnNumbers(top, delimiter)
		}
		// Split at its commas, "1,5 200,5" would show a spaced 5200.
		l := r.layout(delimiter, record{cells: names})
		if !l.fits(cells) || delimiter == ',' && slices.ContainsFunc(cells, spaced.MatchString) {
			continue
		}
		if r.Units == Degrees && !r.Columns.numbered() {
			r.errorf(first.line, "without a header, either latitude or longitude may come first; say which, as in --columns id=1,lat=2,lon=3")
			return layout{}, false
		}
		return l, true
	}
	if r.Columns.numbered() {
		r.errorf(first.line, "%s has no position in the columns %v; if it is a header, give the columns by name", text, r.Columns)
	} else {
		r.errorf(first.line, "cannot tell which columns of %s are x and y; %s, or by number if there is no header", text, nameThem)
	}
	return layout{}, false
}

// usualOrder returns the names that a row of that length has by custom, if any.
func usualOrder(cells []string) []string {
	names := []string{"id", "x", "y", "class", "min_radius", "max_radius", "energy_mah"}
	switch n := len(cells); {
	case n == 2:
		return names[1:3]
	case n == 3:
		return names[:3]
	case n < 2 || n > len(names) || !isClass(cells[3]):
		return nil
	}
	return names
}

// columnNumbers returns "1", "2" and so on, for the widest of the lines.
func columnNumbers(top []topLine, delimiter byte) (names []string) {
	for _, t := range top {
		for width := len(t.cells(delimiter)); len(names) < width; {
			names = append(names, strconv.Itoa(len(names)+1))
		}
	}
	return names
}

func isClass(cell string) bool {
	class := field.Class(strings.ToLower(cell))
	return class == field.Adjustable || class == field.Fixed
}

// confirmIDs tells "id x y" from "x y z" where a file has no header. The first
// column must hold text, or count the rows as no coordinate would: upward,
// mostly by one, and beside a last column that is not one height for all.
func (r reader) confirmIDs(l layout, records []record) bool {
	isText := func(rec record) bool {
		id := rec.cells[0]
		padded := len(id) > 1 && id[0] == '0' && strings.Trim(id, "0123456789") == ""
		return padded || !isBlank(id) && !isNumber(id)
	}
	if len(l.header.cells) != 3 || len(records) == 0 || slices.ContainsFunc(records, isText) {
		return true
	}
	last, ones, level, rising := int64(-1), 0, true, true
	for i, rec := range records {
		id, err := strconv.ParseInt(rec.cells[0], 10, 64)
		if i > 0 && id == last+1 {
			ones++
		}
		level = level && rec.cells[len(rec.cells)-1] == records[0].cells[len(records[0].cells)-1]
		last, rising = id, rising && err == nil && id > last
	}
	if !rising || level || 2*ones < len(records) {
		r.errorf(records[0].line, "three columns of numbers may be id, x, y or x, y, z; add a header, or give --columns id=1,x=2,y=3 or --columns x=1,y=2")
		return false
	}
	r.warnf(0, "there is no header, and the first column counts the rows, so the columns were read as id, x, y")
	return true
}
