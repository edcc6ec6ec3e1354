// Package nodefile parses lists of nodes in the formats that users already have,
// and writes CSV that reads back exactly.
//
// Parsing has stages: bytes are decoded to text, the text is split into a table of
// cells with line numbers, each record becomes a [Row], and [Check] validates the
// rows. Only the second stage differs between delimited text, JSON, GeoJSON and GPX.
// [Open] first converts every other format to one of those, for areas and walls too.
// A row holds only what the file says; the caller applies defaults and projection.
package nodefile

import (
	"fmt"
	"regexp"
	"strings"

	"saraband/internal/yamlfile/source"
)

// Limits on a node file.
const (
	MaxSize  = 128 * source.MiB
	MaxNodes = 200_000
	// maxColumns and maxCells bound the memory of a table.
	maxColumns = 1000
	maxCells   = 50 * MaxNodes
	// maxDepth bounds the nesting of JSON and XML.
	maxDepth = 32
)

var (
	jsonStart = regexp.MustCompile(`^(\{|\[\s*([\[\]{"]|null|$))`)
	xmlStart  = regexp.MustCompile(`^\s*<[?!a-zA-Z]`)
)

// Parse returns the validated rows of a node file, in the file's order. It detects the
// format from the content. It returns an error only if the file is not text; all other
// errors go to the report.
func Parse(name, data string, o Options, report *source.Report) ([]Row, error) {
	data = decodeXMLCharset(data)
	guessed := needsCodePage(data)
	text, err := source.Text(name, data, report)
	if err != nil {
		return nil, err
	}
	text = stripCodeFence(text)
	r := &reader{name: name, Options: o, report: report, given: o.Columns}
	read := r.delimited
	switch {
	case isJSON(text):
		read = r.json
	case xmlStart.MatchString(text):
		read = r.gpx
	}
	t, fatal := read(text)
	if fatal != nil {
		r.errorf(fatal.line, "%s", fatal.text)
		return nil, nil
	}
	rows := r.rows(t)
	r.toWGS84(rows)
	if guessed {
		r.checkCodePage(rows)
	}
	check(rows, report, r.repeats, "if they are metres, give --frame metres")
	return rows, nil
}

// stripCodeFence removes a Markdown code fence around the text, and preserves line numbers.
func stripCodeFence(text string) string {
	if !strings.HasPrefix(text, "```") {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text[indexOrEnd(text, "\n"):], " \n"), "```")
}

// reader is the state that the stages share. GeoJSON and GPX add their own position
// columns to its options.
type reader struct {
	name string
	Options
	report   *source.Report
	given    ColumnMap // the user's own columns
	twoKinds bool      // the file has both x and y, and latitude and longitude
	repeats  string    // advice on a repeated id
}

func (r *reader) at(line int) source.Place { return source.Place{Name: r.name, Line: line} }

func (r *reader) errorf(line int, format string, args ...any) {
	r.report.Errorf(r.at(line), format, args...)
}

func (r *reader) warnf(line int, format string, args ...any) {
	r.report.Warnf(r.at(line), format, args...)
}

// A fatalError stops a parser. Errors that it can continue after go straight to
// the report.
type fatalError struct {
	line int
	text string
}

func fatalf(line int, format string, args ...any) *fatalError {
	return &fatalError{line, fmt.Sprintf(format, args...)}
}

func tooMany(line int) *fatalError {
	return fatalf(line, "the file exceeds the limit of %d nodes or %d cells", MaxNodes, maxCells)
}

func tooDeep(line int) *fatalError {
	return fatalf(line, "the file is nested deeper than the limit of %d levels", maxDepth)
}
