package weather

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"saraband/internal/say"
	"saraband/internal/yamlfile/source"
)

// The bounds of a believable value. A pyranometer reads a little below zero at night, which
// counts as zero. Beyond these, a number marks a missing value or is in another unit.
const minIrradiance, maxIrradiance = -50, 2000

type kind int

const (
	unknown kind = iota // no header has been found yet
	plain
	pvgisHourly
	pvgisTypical
	epw
	nsrdb
)

type sample struct {
	at    time.Time
	value Irradiance
	line  int
}

// reader turns the rows of a table into samples. Its methods return false after an error.
type reader struct {
	name   string
	report *source.Report

	kind         kind
	delimiter    rune
	width        int   // how many cells a row may have; zero means any number
	timeColumns  []int // one; a date and a time of day; or NSRDB's five
	valueColumns []int // their sum is the irradiance
	above        []row // the last two rows before the table
	zone         *int  // the first row's offset from UTC, in seconds
	perHour      int   // of an EPW file's rows
	samples      []sample

	// Among decimal commas, a point may separate thousands.
	decimalComma bool
	pointed      row // the first value like 1.020, as its only cell
}

type row struct {
	cells []string
	line  int
}

func (w row) cell(i int) string {
	if i < 0 || i >= len(w.cells) {
		return ""
	}
	return w.cells[i]
}

func (r *reader) fail(line int, format string, args ...any) bool {
	r.report.Errorf(source.Place{Name: r.name, Line: line}, format, args...)
	return false
}

func (r *reader) read(text string) bool {
	read := r.readTable
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		read = r.readJSON
	}
	return read(text) && (r.kind != unknown || r.fail(0, "no table of sunlight was found; give an hourly or typical-year file from PVGIS, "+
		"an EPW or NSRDB file, or a CSV file with the header time,W/m2 and rows such as 2025-06-01 12:00,850"))
}

func (r *reader) readTable(text string) bool {
	r.delimiter = delimiter(text)
	table := csv.NewReader(strings.NewReader(text))
	table.Comma, table.Comment, table.FieldsPerRecord, table.LazyQuotes = r.delimiter, '#', -1, true
	for {
		cells, err := table.Read()
		if err != nil { // with these options, and text in memory, only the end is an error
			return true
		}
		line, _ := table.FieldPos(0)
		if !r.add(row{cells, line}) {
			return false
		}
	}
}

// delimiter is that of the last line that starts with a digit, since titles and legends may hold anything.
func delimiter(text string) rune {
	found := ','
	for line := range strings.Lines(text) {
		switch line = strings.Trim(line, "\" \n"); {
		case !startsWithDigit(line):
		case strings.Contains(line, ";"):
			found = ';'
		case strings.Contains(line, "\t"):
			found = '\t'
		case strings.Contains(line, ","):
			found = ','
		}
	}
	return found
}

func startsWithDigit(s string) bool { return s != "" && s[0] >= '0' && s[0] <= '9' }

// readJSON reads PVGIS's JSON, whose objects have the names of its table's columns as keys.
func (r *reader) readJSON(text string) bool {
	before, _, _ := strings.Cut(text, "{")
	doc := source.JSON{Text: strings.TrimSpace(text), Line: 1 + strings.Count(before, "\n")}
	if line, err := doc.Check(); err != nil {
		return r.fail(line, "%v; download the file again", err)
	}
	hours := doc.Get("outputs").Get("hourly")
	if !hours.IsList() {
		hours = doc.Get("outputs").Get("tmy_hourly")
	}
	var names []string
	for _, hour := range hours.Parts() {
		if names == nil {
			for name := range hour.Parts() {
				names = append(names, name)
			}
			if !r.add(row{slices.Clone(names), hour.Line}) {
				return false
			}
		}
		cells := make([]string, len(names))
		for name, v := range hour.Parts() {
			if i := slices.Index(names, name); i >= 0 {
				cells[i] = v.String()
			}
		}
		if !r.add(row{cells, hour.Line}) {
			return false
		}
	}
	return true
}

func (r *reader) add(w row) bool {
	for i, cell := range w.cells {
		w.cells[i] = strings.Trim(strings.TrimSpace(cell), `"`)
	}
	for len(w.cells) > 0 && w.cells[len(w.cells)-1] == "" {
		w.cells = w.cells[:len(w.cells)-1]
	}
	switch {
	case len(w.cells) == 0:
		return true
	case r.kind == unknown:
		return r.findHeader(w)
	case r.kind != plain && !startsWithDigit(w.cell(r.timeColumns[0])):
		return r.checkLegend(w) // a damaged row among the others shows as a gap
	case len(r.samples) > maxRows:
		return true // series reports it
	case r.width > 0 && len(w.cells) > r.width:
		return r.fail(w.line, "the row has %s, and the table has %s; write decimals with a point, or remove the extra cells",
			say.Count(len(w.cells), "cell"), say.Count(r.width, "column"))
	}
	at, ok := r.time(w)
	if !ok {
		return false
	}
	value, ok := r.value(w)
	r.samples = append(r.samples, sample{at, value, w.line})
	return ok
}

func (r *reader) time(w row) (time.Time, bool) {
	var text string
	var shift time.Duration
	switch r.kind {
	case epw: // it stamps the end of each step, so hour 1 starts at 00:00
		hour, err := strconv.Atoi(w.cell(3))
		if err != nil || hour < 1 || hour > 24 {
			return time.Time{}, r.fail(w.line, "the hour is %s; in an EPW file it must be from 1 to 24", source.Quote(w.cell(3)))
		}
		text, shift = strings.Join(w.cells[:3], "-"), time.Duration(hour-1)*time.Hour
		if minute, _ := strconv.Atoi(w.cell(4)); r.perHour > 1 && minute > 0 && minute <= 60 {
			shift += time.Duration(minute-60/r.perHour) * time.Minute
		}
	case nsrdb:
		part := func(i int) string { return strings.TrimSuffix(w.cell(r.timeColumns[i]), ".0") }
		text = fmt.Sprintf("%s-%s-%s %s:%02s", part(0), part(1), part(2), part(3), part(4))
	default:
		text = w.cell(r.timeColumns[0])
		if len(r.timeColumns) > 1 {
			text += " " + w.cell(r.timeColumns[1])
		}
	}
	at, ok := ParseTime(text)
	if !ok {
		return at, r.fail(w.line, "%s is not a time that can be read; write it with the year first, as in 2025-06-01 12:00", source.Quote(text))
	}
	if r.zone == nil {
		_, offset := at.Zone()
		r.zone = &offset
	}
	return at.UTC().Add(time.Duration(*r.zone)*time.Second + shift), true
}

func (r *reader) value(w row) (Irradiance, bool) {
	sum := 0.0
	for _, column := range r.valueColumns {
		text := w.cell(column)
		v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
		if len(text) == len("1.020") && strings.HasPrefix(text, "1.") && r.pointed.cells == nil {
			r.pointed = row{[]string{text}, w.line}
		}
		r.decimalComma = r.decimalComma || strings.Contains(text, ",")
		switch {
		case text == "":
			return 0, r.fail(w.line, "the irradiance is missing; fill it in, with 0 for no sun")
		case err != nil || math.IsNaN(v):
			return 0, r.fail(w.line, "the irradiance is %s, which is not a number; fill it in, with 0 for no sun", source.Quote(text))
		case len(text) == len("1,020") && strings.HasPrefix(text, "1,") && r.delimiter != ';':
			return 0, r.fail(w.line, "%s could be 1%s or 1.%[2]s; write one of those", source.Quote(text), text[2:])
		case r.decimalComma && r.pointed.cells != nil:
			return 0, r.fail(r.pointed.line, "%q could be above 1000 or below 2, since other rows have decimal commas; write no thousands separators, and one decimal mark", r.pointed.cells[0])
		case (v < minIrradiance || v > maxIrradiance) && strings.Trim(text, "-9.0") == "" && strings.Contains(text, "99"):
			return 0, r.fail(w.line, "the irradiance is %s, which marks a missing value; fill it in, with 0 for no sun", text)
		}
		sum += v
	}
	if !(sum >= minIrradiance && sum <= maxIrradiance) {
		return 0, r.fail(w.line, "an irradiance of %g W/m² is not sunlight, which is from 0 to %d; correct it, or convert the column to W/m²", sum, maxIrradiance)
	}
	return Irradiance(max(sum, 0)), true // max also turns -0 into 0
}
