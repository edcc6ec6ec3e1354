package weather

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"saraband/internal/yamlfile/source"
)

// epwGlobal is the index of an EPW row's global horizontal radiation.
const epwGlobal = 13

// These match names in lower case.
var (
	timeName = regexp.MustCompile(`^(date|time|timestamp|date[ _/]?time)([ _]?\(.*\)|[ _]utc)?$`)
	// sunName is a name that means sunlight, and states no unit.
	sunName = regexp.MustCompile(`^((ghi|poa|sun|solar|global|horizontal|irradiance|radiation)[ _]?)+$`)
	// wattsUnit ends a name that is in W/m², and not in kW/m² or Wh/m².
	wattsUnit  = regexp.MustCompile(`(^|[ _(\[])w[ _/]?(per_)?m(\^?-?2|²|⁻²)[)\]]?$`)
	legendLine = regexp.MustCompile(`^G[bdr]?\([hi]\): .*\(([^()]*/[^()]*)\)$`)
)

// findHeader takes a row that comes before the table, and notes the columns if it is the header.
func (r *reader) findHeader(w row) bool {
	names := make([]string, len(w.cells))
	for i, cell := range w.cells {
		names[i] = strings.ToLower(cell)
	}
	column := func(name string) int { return slices.Index(names, name) }
	r.timeColumns, r.width = matching(names, timeName), len(names)
	parts := []int{column("gb(i)"), column("gd(i)"), column("gr(i)")}
	calendar := []int{column("year"), column("month"), column("day"), column("hour"), column("minute")}
	_, isTime := ParseTime(w.cells[0])
	switch {
	case names[0] == "data periods":
		r.kind, r.timeColumns, r.valueColumns, r.width = epw, []int{0}, []int{epwGlobal}, 0
		r.perHour, _ = strconv.Atoi(w.cell(2))
	case !slices.Contains(calendar, -1):
		r.kind, r.timeColumns, r.valueColumns = nsrdb, calendar, []int{column("ghi")}
		return r.checkNSRDB(w)
	case isTime && len(names) == 2 && r.above == nil: // there is no header
		r.kind, r.timeColumns, r.valueColumns = plain, []int{0}, []int{1}
		return r.add(w)
	case isTime && len(names) > 1:
		return r.fail(w.line, "no header above this row names its columns; add one, such as time,W/m2")
	case len(r.timeColumns) == 0 || len(r.timeColumns) == len(names) || slices.ContainsFunc(names, startsWithDigit):
		r.above = append(r.above[max(len(r.above)-1, 0):], w)
	case column("g(h)") >= 0:
		r.kind, r.valueColumns = pvgisTypical, []int{column("g(h)")}
	case column("g(i)") >= 0:
		r.kind, r.valueColumns = pvgisHourly, []int{column("g(i)")}
	case !slices.Contains(parts, -1):
		r.kind, r.valueColumns = pvgisHourly, parts
	default:
		return r.plainHeader(w, names)
	}
	return true
}

func (r *reader) plainHeader(w row, names []string) bool {
	if date, clock := slices.Index(names, "date"), slices.Index(names, "time"); date >= 0 && clock >= 0 {
		r.timeColumns = []int{date, clock}
	} else {
		r.timeColumns = r.timeColumns[:1]
	}
	r.kind, r.valueColumns = plain, append(matching(names, wattsUnit), matching(names, sunName)...)
	switch {
	case len(r.valueColumns) > 1:
		return r.fail(w.line, "both %s and %s could be the sunlight on the panel; remove or rename one",
			source.Quote(w.cells[r.valueColumns[0]]), source.Quote(w.cells[r.valueColumns[1]]))
	case len(r.valueColumns) == 1:
		return true
	case len(names) == 2:
		return r.fail(w.line, "the unit of %s is unknown; convert the column to W/m² if it is in another, and name it W/m2", source.Quote(w.cells[1-r.timeColumns[0]]))
	}
	return r.fail(w.line, "no column is known to be sunlight in W/m²; convert it if it is in another unit, and name it W/m2")
}

func matching(names []string, pattern *regexp.Regexp) (columns []int) {
	for i, name := range names {
		if pattern.MatchString(name) {
			columns = append(columns, i)
		}
	}
	return columns
}

// checkNSRDB checks the header, and the unit in the two rows above it.
func (r *reader) checkNSRDB(header row) bool {
	if r.valueColumns[0] < 0 {
		return r.fail(header.line, "there is no column GHI; download the file again with that attribute")
	}
	if len(r.above) < 2 {
		return true
	}
	return r.checkUnit(r.above[1].line, r.above[1].cell(slices.Index(r.above[0].cells, "GHI Units")))
}

// checkLegend checks the unit that a line under PVGIS's table may give.
func (r *reader) checkLegend(w row) bool {
	match := legendLine.FindStringSubmatch(strings.Join(w.cells, ","))
	return match == nil || r.checkUnit(w.line, match[1])
}

func (r *reader) checkUnit(line int, unit string) bool {
	return unit == "" || wattsUnit.MatchString(strings.ToLower(unit)) ||
		r.fail(line, "the unit %s is unknown; convert the irradiance to W/m², and write W/m2 here", source.Quote(unit))
}
