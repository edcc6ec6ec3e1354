package nodefile

import (
	"regexp"
	"slices"
	"strings"

	"saraband/internal/say"
	"saraband/internal/yamlfile/source"
)

// maxPreamble is how many non-blank lines are searched for a header.
const maxPreamble = 200

// layout says how delimited text is to be split.
type layout struct {
	delimiter byte
	header    record // its line is 0 if the file has no header
	angles    bool   // the position is latitude and longitude
	position  []int  // the indexes of the position columns
}

func (r *reader) layout(delimiter byte, header record) layout {
	l := layout{delimiter: delimiter, header: header}
	for i, name := range header.cells {
		if col := r.Columns.lookUp(name).column; col.isPosition() {
			l.position, l.angles = append(l.position, i), l.angles || geographic.has(col)
		}
	}
	return l
}

// delimited turns CSV and its relatives into a table.
func (r *reader) delimited(text string) (table, *fatalError) {
	top := preamble(text)
	if len(top) == 0 {
		return table{}, fatalf(0, "the file is empty; it needs a row for each node, with its position")
	}
	l, found := r.findHeader(top)
	if !found && r.guessColumns(top) {
		l, found = r.findHeader(top)
	}
	if !found {
		var err *fatalError
		if l, err = r.withoutHeader(top); err != nil {
			return table{}, err
		}
	}
	for _, above := range top {
		if above.line < l.header.line && !above.comment && l.fits(above.cells(l.delimiter)) {
			r.errorf(above.line, "this looks like a node, but the header is below it on line %d; move the header up", l.header.line)
		}
	}
	records, err := r.records(text, l)
	if err == nil && l.header.line == 0 && !r.Columns.numbered() {
		err = r.checkIDColumn(l, records)
	}
	t := table{header: l.header, records: records, semicolons: l.delimiter == ';'}
	for _, above := range top {
		if parts := statement.FindStringSubmatch(above.text); parts != nil && len(records) > 0 && above.line < records[0].line && above.line != l.header.line {
			t.note(parts[1], parts[2])
		}
	}
	return t, err
}

// statement matches a line above the table such as "Units: feet".
var statement = regexp.MustCompile(`^[\s"]*([\w ]+?)\s*[:=][\s,;"]*(.*?)[\s,;"]*$`)

// guessColumns maps the position to names such as deploy_lat and deploy_long, if a line has just one such pair.
func (r *reader) guessColumns(top []headLine) bool {
	if r.Columns.has(planar) || r.Columns.has(geographic) {
		return false
	}
	for i, t := range top[:len(top)-1] {
		for _, delimiter := range delimiters {
			words := positionWords(t.cells(delimiter))
			for _, p := range []columnPair{geographic, planar} {
				east, north := words[p[0]], words[p[1]]
				if len(east) != 1 || len(north) != 1 || t.comment || slices.ContainsFunc(t.cells(delimiter), isNumber) {
					continue
				}
				with := reader{Options: Options{Columns: r.Columns.withPosition(p, east[0], north[0])}}
				if with.layout(delimiter, record{cells: t.cells(delimiter)}).fits(top[i+1].cells(delimiter)) {
					r.Columns = with.Columns
					r.warnf(t.line, "columns %s and %s are taken as %s and %s; to say so, give %s",
						source.Quote(east[0]), source.Quote(north[0]), p[0], p[1], r.advise(string(p[0]), east[0], string(p[1]), north[0]))
					return true
				}
			}
		}
	}
	return false
}

// headLine is one of the first lines of a file.
type headLine struct {
	line    int
	text    string // without the comment marker
	comment bool
}

func (t headLine) cells(delimiter byte) []string {
	cells, _, _ := splitRecord(t.text, delimiter) // a malformed line matches no layout
	return cells
}

func preamble(text string) []headLine {
	var top []headLine
	line := 0
	for s := range strings.Lines(text) {
		line++
		if strings.Trim(s, " \t\n,;") != "" {
			s, comment := uncomment(s)
			top = append(top, headLine{line, s, comment})
		}
		if len(top) == maxPreamble {
			break
		}
	}
	return top
}

// findHeader returns the last line above the first node that names position columns.
// The last is taken because a title may name them too ("x and y of all nodes"). A
// commented-out header is used only if there is no other.
func (r *reader) findHeader(top []headLine) (best layout, found bool) {
	if r.Columns.numbered() {
		return layout{}, false
	}
	plain := false
	for _, t := range top {
		if found && !t.comment && best.fits(t.cells(best.delimiter)) {
			break
		}
		for _, delimiter := range delimiters {
			names := t.cells(delimiter)
			if delimiter == spaces {
				names = joinUnits(names)
			}
			// In "x: 1 y: 2" the names label values, not columns.
			skip := t.comment && (plain || r.isProse(names, delimiter)) || delimiter == spaces && len(label.FindAllString(t.text, 2)) == 2
			if !skip && r.Columns.namesPosition(names) {
				best, found, plain = r.layout(delimiter, record{t.line, names}), true, !t.comment
				break
			}
		}
	}
	return best, found
}

// joinUnits joins a name and its unit, as in "x (m)", that were split at a space.
func joinUnits(words []string) []string {
	var names []string
	for _, word := range words {
		if len(names) > 0 && strings.IndexAny(word, "([") == 0 {
			names[len(names)-1] += " " + word
		} else {
			names = append(names, word)
		}
	}
	return names
}

// isProse is true of a comment such as "# x and y in metres", and false of a header
// such as "# id x y z".
func (r *reader) isProse(words []string, delimiter byte) bool {
	return delimiter == spaces && slices.ContainsFunc(words, func(word string) bool {
		return lookUp(word).column == ignored && r.Columns.lookUp(word).column == ignored && !strings.EqualFold(word, "z")
	})
}

// fits reports whether cells have numbers where the header has a position.
func (l layout) fits(cells []string) bool {
	numbers := 0
	for _, i := range l.position {
		if i < len(cells) && (isNumber(cells[i]) || angle.MatchString(cells[i]) && (l.angles || strings.Trim(cells[i], "0123456789.,-: ") != "")) {
			numbers++
		}
	}
	return numbers >= 2
}

// hashPrefixed reports whether a line that starts with # could also be a node whose
// first cell starts with #, as in "#12,3,4".
func (l layout) hashPrefixed(line string) bool {
	bare, ok := strings.CutPrefix(strings.TrimLeft(line, " "), "#")
	return ok && !strings.HasPrefix(bare, " ") && !strings.HasPrefix(bare, "\t") && !strings.HasPrefix(bare, "#") &&
		!slices.Contains(l.position, 0) && l.fits(headLine{text: bare}.cells(l.delimiter))
}

// allCommented reports whether every row looks like a comment. Such rows may be read as
// nodes, since the file would otherwise have none.
func (l layout) allCommented(text string) bool {
	line := 0
	for s := range strings.Lines(text) {
		line++
		if _, comment := uncomment(s); !comment && line > l.header.line && strings.Trim(s, " \t\n,;") != "" {
			return false
		}
	}
	return true
}

// records splits the lines below the header.
func (r *reader) records(text string, l layout) ([]record, *fatalError) {
	var records []record
	total, allCommented := 0, l.allCommented(text)
	for line := 1; text != ""; line++ {
		first, rest, _ := strings.Cut(text, "\n")
		_, comment := uncomment(first)
		hashPrefixed := comment && line > l.header.line && l.hashPrefixed(first)
		if hashPrefixed && !allCommented {
			r.errorf(line, "this may be a comment or a node whose id starts with #; put a space after the # of a comment, or double quotes around the id")
		}
		if comment && (!hashPrefixed || !allCommented) || line <= l.header.line || first == "" {
			text = rest
			continue
		}

		cells, rest, err := splitRecord(text, l.delimiter)
		if err != nil {
			return nil, fatalf(line, "%v", err)
		}
		if rec := (record{line, cells}); r.checkRecord(rec, l) {
			records, total = append(records, rec), total+cap(cells)
		}
		if len(records) > MaxNodes || total > maxCells {
			return nil, tooMany(line)
		}
		line += strings.Count(strings.TrimSuffix(text[:len(text)-len(rest)], "\n"), "\n")
		text = rest
	}
	return records, nil
}

// checkRecord reports whether a record is a node whose cells match the header.
func (r *reader) checkRecord(rec record, l layout) bool {
	switch have, want := len(rec.cells), len(l.header.cells); {
	case have == 0 || l.header.line > 0 && slices.Equal(rec.cells, l.header.cells): // concatenated files repeat the header
	case have == want+1 && l.angles && slices.Contains([]string{"N", "S", "E", "W"}, rec.cells[want]): // a hemisphere without a name
		return true
	case have > want:
		r.errorf(rec.line, "the row has %d cells, but there %s %s; put double quotes around a cell that holds %q",
			have, say.Agree(want, "is", "are"), say.Count(want, "column"), string(l.delimiter))
	case have < want && have > 1 && l.delimiter == spaces:
		r.errorf(rec.line, "the row has %d cells, but there are %d columns; write - for a missing value", have, want)
	default:
		return true
	}
	return false
}
