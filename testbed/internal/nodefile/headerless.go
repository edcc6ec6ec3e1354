package nodefile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"saraband/field"
	"saraband/internal/shell"
	"saraband/internal/yamlfile/source"
)

// withoutHeader returns the layout of a file with no header: the columns that the user
// has numbered, or else a default layout that fits the first row.
func (r *reader) withoutHeader(top []headLine) (layout, *fatalError) {
	top = slices.DeleteFunc(slices.Clone(top), func(t headLine) bool { return t.comment })
	if len(top) == 0 {
		return layout{}, fatalf(0, "the file starts with nothing but comments; it needs a header such as id,x,y and a row for each node")
	}
	first, text := top[0], source.Quote(strings.TrimSpace(top[0].text))
	if !r.Columns.numbered() && (r.Columns.has(planar) || r.Columns.has(geographic)) {
		return layout{}, fatalf(first.line, "no header has the columns %v; the file starts with %s", r.Columns, text)
	}
	for _, delimiter := range delimiters {
		cells := first.cells(delimiter)
		names := defaultColumns(cells)
		if r.Columns.numbered() {
			names = columnNumbers(top, delimiter)
		}
		// If "1,5 200,5" were split at its commas, "5 200" would be read as 5200.
		l := r.layout(delimiter, record{cells: names})
		if !l.fits(cells) || delimiter == ',' && slices.ContainsFunc(cells, spaced.MatchString) {
			continue
		}
		if r.Units == Degrees && !r.Columns.numbered() {
			id, one, two := []string{"id", "1"}, "2", "3"
			if len(names) == 2 {
				id, one, two = nil, "1", "2"
			}
			return layout{}, fatalf(first.line, "without a header, either latitude or longitude may come first; give %s or %s",
				r.advise(append(id, "lat", one, "lon", two)...), r.advise(append(id, "lon", one, "lat", two)...))
		}
		return l, nil
	}
	if r.Columns.numbered() {
		return layout{}, fatalf(first.line, "%s has no position in the columns %v; if it is a header, give the columns by name", text, r.Columns)
	}
	var head strings.Builder
	for _, t := range top {
		head.WriteString(t.text)
	}
	if labels := label.FindAllStringSubmatch(head.String(), 4); len(labels) == 4 {
		one, other := "x", "y"
		if strings.EqualFold(labels[0][1], other) {
			one, other = other, one
		}
		script := fmt.Sprintf(`print "%s,%s\n"; print "$1,$2\n" while /\b%[1]s%[3]s.*?\b%[2]s%[3]s/gis`, one, other, labelledValue)
		return layout{}, fatalf(first.line, "this is a script, not a table; use the file of its positions that this writes: perl -0ne %s < %s > %s",
			shell.Quote(script), shell.Quote(r.name), shell.Quote(r.name+".csv"))
	}
	return layout{}, fatalf(first.line, "cannot tell which columns of %s are x and y; %s", text, r.positionAdvice(sample(top)))
}

// labelledValue matches what follows x or y in a program, as in "set X_ 1.5" or "{'x': 1.5". Perl reads it alike.
const labelledValue = `_?[\x22\x27]?[ :=]+(-?[\d.]+(?:e[-+]?\d+)?)`

var label = regexp.MustCompile(`(?i)\b([xy])` + labelledValue)

// sample returns the lines as a table, at the first delimiter that gives them all one width. Its
// header is the first line if that has no numbers, and else the columns' numbers.
func sample(top []headLine) (t table) {
	for _, delimiter := range delimiters {
		t = table{header: record{cells: columnNumbers(top, delimiter)}}
		for _, line := range top {
			t.records = append(t.records, record{cells: line.cells(delimiter)})
		}
		width := len(t.header.cells)
		if width < 2 || slices.ContainsFunc(t.records, func(rec record) bool { return 2*len(rec.cells) <= width }) {
			continue
		}
		if len(t.records) > 1 && !slices.ContainsFunc(t.records[0].cells, isNumber) {
			t.header, t.records = t.records[0], t.records[1:]
		}
		return t
	}
	return table{}
}

// defaultColumns returns the default columns for a row of that length, if there are any.
func defaultColumns(cells []string) []string {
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
func columnNumbers(top []headLine, delimiter byte) (names []string) {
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

// checkIDColumn rejects a file without a header that could be "x y z" as well as "id x
// y". The first column must either hold text, or rise mostly in steps of one while the
// last column, unlike a height, is not constant.
func (r *reader) checkIDColumn(l layout, records []record) *fatalError {
	isName := func(rec record) bool { return isText(rec.cells[0]) || zeroPadded.MatchString(rec.cells[0]) }
	if len(l.header.cells) != 3 || len(records) == 0 || slices.ContainsFunc(records, isName) {
		return nil
	}
	last, ones, constant, rising := int64(-1), 0, true, true
	for i, rec := range records {
		id, err := strconv.ParseInt(rec.cells[0], 10, 64)
		if i > 0 && id == last+1 {
			ones++
		}
		constant = constant && rec.cells[len(rec.cells)-1] == records[0].cells[len(records[0].cells)-1]
		last, rising = id, rising && err == nil && id > last
	}
	if !rising || constant || 2*ones < len(records) {
		return fatalf(records[0].line, "three columns of numbers may be id, x, y or x, y, z; add a header, or give --columns id=1,x=2,y=3 or --columns x=1,y=2")
	}
	r.warnf(0, "there is no header, and the first column counts the rows, so the columns were read as id, x, y")
	return nil
}
