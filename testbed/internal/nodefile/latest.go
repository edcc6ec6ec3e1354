package nodefile

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"saraband/internal/yamlfile/source"
)

// dateLayouts are the ways to write a day. The empty one is a plain number, such as a year.
var dateLayouts = []string{"", "2006-1-2", "2006/1/2", "2/1/2006", "1/2/2006", "2/1/06", "1/2/06", "2.1.2006", "2-1-2006", "2-Jan-2006", "2-Jan-06", "2 Jan 2006", "Jan 2, 2006"}

// parseWhen returns a number that grows with time. A blank is before all others.
func parseWhen(cell, layout string) (float64, bool) {
	if isBlank(cell) {
		return -1e300, true
	}
	if layout == "" {
		value, _, ok := parseNumber(cell)
		return value, ok
	}
	for _, clock := range []string{"", " 15:04", " 15:04:05", " 15:04Z07:00", " 15:04:05Z07:00", " 15:04:05Z07", " 15:04:05Z0700", " 3:04 PM", " 3:04:05 PM"} {
		if t, err := time.Parse(layout+clock, strings.Replace(cell, "T", " ", 1)); err == nil {
			return float64(t.UnixMilli()), true
		}
	}
	return 0, false
}

// latestOf keeps the latest record of each id by a column, or of equals the last. It reports false
// unless the column holds dates or numbers, and every way to read them gives the same records.
func latestOf(records []record, id, when int) (kept []record, ok bool) {
layouts:
	for _, layout := range dateLayouts {
		times, best := make([]float64, len(records)), map[string]int{}
		for i, rec := range records {
			var fits bool
			if times[i], fits = parseWhen(rec.cell(when), layout); !fits {
				continue layouts
			}
			if earlier, seen := best[rec.cell(id)]; !seen || times[i] >= times[earlier] {
				best[rec.cell(id)] = i
			}
		}
		var these []record
		for i, rec := range records {
			if rec.cell(id) == "" || best[rec.cell(id)] == i {
				these = append(these, rec)
			}
		}
		if ok && !slices.EqualFunc(kept, these, func(a, b record) bool { return slices.Equal(a.cells, b.cells) }) {
			return nil, false
		}
		kept, ok = these, true
	}
	return kept, ok
}

// latest drops all but the latest record of each station, if the user has asked for that.
// Otherwise it says how to, if stations repeat.
func (c cellReader) latest(t table) []record {
	id, hasID := c.index[colID]
	if _, escaped := c.index[colEscapedID]; escaped {
		return t.records
	}
	when, dated := c.index[colLatest]
	switch {
	case !hasID:
		c.adviseID(t)
	case c.Columns[colLatest] != "":
		if !dated {
			when = -1
		}
		if kept, ok := latestOf(t.records, id, when); ok {
			return kept
		}
		c.errorf(t.header.line, "column %s does not show which row is the latest; write its dates as 2025-05-31, or keep the last row of each id with %s",
			source.Quote(c.Columns[colLatest]), c.advise("latest", unused))
		return nil
	case t.distinct(id) < len(t.records):
		c.repeats = ", or keep the latest row of each with " + c.advise("latest", c.dateColumn(t, id))
	}
	return t.records
}

// dateColumn returns the name of the first column of dates, or else unused.
func (c cellReader) dateColumn(t table, id int) string {
	for i, name := range t.header.cells {
		if c.Columns.lookUp(name).column != ignored || t.distinct(i) < 2 || isNumber(t.records[0].cell(i)) && !strings.Contains(strings.ToLower(name), "year") {
			continue
		}
		if _, ok := latestOf(t.records, id, i); ok {
			return name
		}
	}
	return unused
}

// adviseID warns that the nodes are numbered, if a column could name them. One
// that has a name for each spot shows stations that were deployed again.
func (c cellReader) adviseID(t table) {
	east, north := cmp.Or(c.index[colX], c.index[colLon]), cmp.Or(c.index[colY], c.index[colLat])
	spots, advice := t.distinct(east, north), ""
	for i, name := range t.header.cells {
		if c.Columns[colID] != "" || name == "" || c.Columns.lookUp(name).column != ignored || !t.filled(i) {
			continue
		}
		switch names := t.distinct(i); {
		case names == spots && spots > 1 && spots < len(t.records) && t.distinct(i, east, north) == spots && !isNumber(t.records[0].cell(i)):
			c.warnf(t.header.line, "the %d rows are %d nodes on %d spots; to keep the latest row of each station, give %s",
				len(t.records), len(t.records), spots, c.advise("id", name, "latest", c.dateColumn(t, i)))
			return
		case names == len(t.records) && advice == "":
			advice = c.advise("id", name)
		}
	}
	if advice != "" {
		c.warnf(t.header.line, "no column is named id, so the nodes are numbered; to use a column, give %s", advice)
	}
}

// distinct counts the different values that some columns have together.
func (t table) distinct(columns ...int) int {
	seen := map[string]bool{}
	for _, rec := range t.records {
		var key strings.Builder
		for _, i := range columns {
			key.WriteString(rec.cell(i))
			key.WriteByte(0)
		}
		seen[key.String()] = true
	}
	return len(seen)
}
