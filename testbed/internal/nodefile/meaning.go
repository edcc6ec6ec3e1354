package nodefile

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
)

// meaning is what a file says about the numbers of a position. A header, a row of units, a
// note above the table and a column may all say it, in the same words.
type meaning struct {
	scale   float64 // metres per unit, or 0 if no length is named
	degrees bool
	crs     geo.EPSG
	zone    int    // of UTM
	band    string // a letter of UTM, which may also be a hemisphere
	ns, ew  string // a hemisphere's letter
}

var (
	lengths = []struct {
		names  *regexp.Regexp
		metres float64
	}{
		{regexp.MustCompile(`^(m|met(re|er)s?)$`), 1},
		{regexp.MustCompile(`^(international|intl|i)?(ft|feet|foot)$`), 0.3048},
		{regexp.MustCompile(`^((us|s|survey|ussurvey)(ft|feet|foot)|(ft|feet|foot)us)$`), 1200.0 / 3937},
		{regexp.MustCompile(`^(yd|yards?)$`), 0.9144},
		{regexp.MustCompile(`^(in|inch|inches)$`), 0.0254},
		{regexp.MustCompile(`^(km|kilomet(re|er)s?)$`), 1000},
		{regexp.MustCompile(`^(cm|centimet(re|er)s?)$`), 0.01},
		{regexp.MustCompile(`^(mm|millimet(re|er)s?)$`), 0.001},
	}
	degreeWords = regexp.MustCompile(`^(dd|dms|ddm|decimal|(?:decimal)?deg(?:rees?)?)?(n|s|e|w|north|south|east|west)?(?:ern)?$`)
	// compassWords are in the names of columns whose N and S are no hemispheres.
	compassWords = regexp.MustCompile(`(?i)aspect|side|wind|slope|exposure|bank`)
	zoneWords    = regexp.MustCompile(`^(?:.*utm)?(?:zone)?(0?[1-9]|[1-5]\d|60)?(?:(north|south)|([c-hj-np-x]))?$`)
)

// parseMeaning parses a unit, a hemisphere, a UTM zone or a crs. The column tells
// 32 N, a zone, from 32632, a code, and M, a band, from m, a unit.
func parseMeaning(text string, col column) (m meaning, ok bool) {
	word := normaliseName(text)
	if parts := zoneWords.FindStringSubmatch(word); parts != nil && word != "" && (col == colZone || col == colBand || strings.Contains(word, "utm")) {
		m.zone, _ = strconv.Atoi(parts[1])
		m.ns, m.band = parts[2][:min(len(parts[2]), 1)], parts[3]
		if m.band == "s" && strings.Contains(text, "/") { // in the name of a crs, S is south
			m.ns, m.band = "s", ""
		}
		return m, true
	}
	for _, length := range lengths {
		if length.names.MatchString(word) {
			return meaning{scale: length.metres}, true
		}
	}
	if parts := degreeWords.FindStringSubmatch(word); parts != nil && (word != "" || text == "°") {
		m.degrees = parts[1] != "" || strings.Contains(text, "°")
		if letter := parts[2][:min(len(parts[2]), 1)]; letter == "n" || letter == "s" {
			m.ns = letter
		} else {
			m.ew = letter
		}
		return m, true
	}
	if m.crs = geo.ParseEPSG(text); m.crs != 0 && (col == colCRS || !isNumber(text)) {
		return m, true
	}
	if col.isPosition() && oldDatum(text) != nil { // it says nothing of the unit
		return meaning{}, true
	}
	if parts := bracketedUnit.FindStringSubmatch(text); parts != nil && col == colCRS { // as in "Illinois West (ftUS)"
		return parseMeaning(text[strings.LastIndexAny(text, "([")+1:len(text)-1], colUnit)
	}
	return meaning{}, false
}

// Length returns the metres in a unit of length, such as ft, or 0 for other text.
func Length(unit string) geom.Metres {
	m, _ := parseMeaning(unit, colUnit)
	return geom.Metres(m.scale)
}

// with adds what another source says. It reports false if the two contradict each other.
func (m meaning) with(o meaning) (_ meaning, agree bool) {
	fill := func(a, b meaning) meaning {
		return meaning{cmp.Or(a.scale, b.scale), a.degrees || b.degrees, cmp.Or(a.crs, b.crs), cmp.Or(a.zone, b.zone), cmp.Or(a.band, b.band), cmp.Or(a.ns, b.ns), cmp.Or(a.ew, b.ew)}
	}
	one, other := fill(m, o), fill(o, m)
	if one.scale > 0 && one.scale/other.scale > 0.999 && one.scale/other.scale < 1.001 {
		other.scale = one.scale // the two feet
	}
	return one, one == other
}

// suits reports whether a column of a kind can say this.
func (m meaning) suits(col column) bool {
	switch {
	case col == colLat, col == colLon:
		return m.scale == 0 && m.zone == 0 && (m.crs == 0 || m.crs.InDegrees()) && (col == colLat && m.ew == "" || col == colLon && m.ns == "")
	case col == colNS, col == colEW:
		return m == meaning{ns: m.ns} && (col == colNS) || m == meaning{ew: m.ew} && col == colEW
	case col == colUnit, planar.has(col):
		return m.degrees || m.ns != "s" && m.ew != "w" || m.zone != 0
	}
	return true
}

// A qualifier gives each record's text for one source of meaning.
type qualifier struct {
	name  string
	kind  column
	index int    // of its column, or -1
	text  string // if it is the same for every record
}

func (q qualifier) of(rec record) string {
	if q.index < 0 {
		return q.text
	}
	return rec.cell(q.index)
}

// fits reports whether the qualifier says something, and nothing but what its kind can say.
// Otherwise it returns the first text that does not fit, if any.
func (q qualifier) fits(t table) (misfit string, ok bool) {
	last := ""
	for _, rec := range t.records {
		if text := q.of(rec); text != last && !isBlank(text) {
			if m, ok := parseMeaning(text, q.kind); !ok || !m.suits(q.kind) {
				return text, false
			}
			last = text
		}
	}
	return "", last != ""
}

// qualifiers finds what speaks of the positions. A name such as unit or zone has other
// uses, so a column counts only if all of its values fit.
func (c cellReader) qualifiers(t table) (all []qualifier) {
	if c.fixedByFormat(t) || len(t.records) == 0 {
		return nil
	}
	_, inDegrees := c.index[colLat]
	for _, q := range c.candidates(t) {
		named := slices.Contains(qualifierColumns, q.kind)
		misfit, fits := "", false
		if named {
			misfit, fits = q.fits(t)
		}
		switch {
		case q.kind == ignored && inDegrees && likeTrait(q.name) == ignored && !compassWords.MatchString(q.name), q.kind == colNS, q.kind == colEW:
			if found, ok := c.hemisphere(t, q, named); ok {
				all = append(all, found)
			} else if named && inDegrees && misfit != "" {
				c.warnf(t.header.line, "column %s is ignored, since it holds more than N and S, or E and W", source.Quote(q.name))
			}
		case !named, inDegrees, q.kind == colDatum, q.kind == colCRS && c.CRS != 0, c.CRS.InMetres():
		case fits:
			all = append(all, q)
			if m, _ := parseMeaning(q.of(t.records[0]), q.kind); q.kind == colUnit && q.index >= 0 && m.scale != 1 && c.Columns[colUnit] == "" {
				c.warnf(t.header.line, "column %s is taken as the unit of x and y; if it is not, give %s", source.Quote(q.name), c.advise("unit", unused))
			}
		case c.Columns[q.kind] != "" && q.index >= 0:
			all = append(all, q) // the user has named it, so its values are errors
		case c.Units == "" && misfit != "" && (q.kind != colZone && q.kind != colBand || c.couldBeUTM(t.records[0])):
			c.warnf(t.header.line, "%s holds %s, which is not understood as a %s, so it is ignored; if x and y are plain metres, give --frame metres",
				source.Quote(q.name), source.Quote(misfit), q.kind)
		}
	}
	return all
}

// candidates returns the notes that the user has not replaced, and all columns.
func (c cellReader) candidates(t table) []qualifier {
	all := slices.DeleteFunc(slices.Clone(t.notes), func(q qualifier) bool { return c.Columns[q.kind] != "" })
	for i := range len(t.header.cells) + 1 { // the last column of hemispheres may have no name
		name := t.header.cell(i)
		all = append(all, qualifier{name: name, kind: c.Columns.lookUp(name).column, index: i})
	}
	return all
}

// fixedByFormat reports whether the format itself says what its degrees mean.
func (c cellReader) fixedByFormat(t table) bool {
	_, inDegrees := c.index[colLat]
	return inDegrees && t.points && c.Columns[colLat] != c.given[colLat]
}

func (c cellReader) couldBeUTM(rec record) bool {
	x, _, _ := parseNumber(c.text(rec, colX))
	y, _, _ := parseNumber(c.text(rec, colY))
	return geo.CouldBeUTM(geom.Point{X: geom.Metres(x), Y: geom.Metres(y)})
}

// hemisphere takes a column of N and S, or of E and W, if its name or its place beside the angle says so.
func (c cellReader) hemisphere(t table, q qualifier, named bool) (_ qualifier, ok bool) {
	for _, axis := range [][2]column{{colNS, colLat}, {colEW, colLon}} {
		q.kind = axis[0]
		if _, fits := q.fits(t); !fits || c.Columns[q.kind] == unused {
			continue
		}
		signed := slices.ContainsFunc(t.records, func(rec record) bool { return strings.HasPrefix(c.text(rec, axis[1]), "-") })
		turns := slices.ContainsFunc(t.records, func(rec record) bool { return strings.IndexAny(q.of(rec), "SsWw") == 0 })
		switch apart := q.index - c.index[axis[1]]; {
		case named:
			return q, true
		case signed || !turns || c.Columns[q.kind] != "":
		case apart == 1 || apart == -1:
			c.warnf(t.header.line, "the column beside %s is taken as its hemisphere; if it is not, give %s", axis[1], c.advise(string(q.kind), unused))
			return q, true
		default:
			c.warnf(t.header.line, "column %s is ignored; if it is the hemisphere of %s, give %s", source.Quote(q.name), axis[1], c.advise(string(q.kind), q.name))
		}
	}
	return q, false
}

// meaningOf gathers what is said about one axis of a record's position.
func (c cellReader) meaningOf(row *Row, rec record, col column) meaning {
	m := c.stated[col]
	for _, q := range c.qualifying {
		text := q.of(rec)
		if isBlank(text) {
			c.once(c.warnf, row, "the %s is blank here, but not in other rows; this position is taken as it is written", q.kind)
			continue
		}
		said, ok := c.parsed[qualifier{kind: q.kind, text: text}]
		if !ok {
			if said, ok = parseMeaning(text, q.kind); ok {
				c.parsed[qualifier{kind: q.kind, text: text}] = said
			}
		}
		both, agree := m.with(said)
		if m = both; (!ok || !agree) && !row.Garbled {
			row.Garbled = true
			row.Errorf(c.report, "%s: %s is not understood, or contradicts what else the file says of %s; correct it, or give %s",
				q.kind, source.Quote(text), col, c.advise(string(q.kind), unused))
		}
	}
	return m
}

// place gives a row, whose x and y are as written, the units and the system that are stated for them.
func (c cellReader) place(row *Row, east, north meaning) {
	*row.X, *row.Y = *row.X*geom.Metres(cmp.Or(east.scale, north.scale, 1)), *row.Y*geom.Metres(cmp.Or(north.scale, east.scale, 1))
	m, _ := north.with(east)
	at, crs := geom.Point{X: *row.X, Y: *row.Y}, cmp.Or(c.CRS, m.crs)
	asDegrees := geo.LatLon{Lat: geo.Degrees(at.Y), Lon: geo.Degrees(at.X)}
	switch {
	case at == geom.Point{} && m.zone != 0 && m.band != "":
		row.X, row.Y = nil, nil // a receiver without a fix
		return
	case crs.IsMercator():
		row.CRS = crs
		c.once(c.errorf, row, "EPSG:%d is Mercator, which distorts distances; export the nodes as EPSG:4326", crs)
	case m.degrees || crs.InDegrees():
		// Beside latitude and longitude, or UTM, "WGS 84" says nothing of x and y.
		if c.Units == "" && !c.twoKinds && asDegrees.Wrapped().Valid() {
			row.X, row.Y, row.Lat, row.Lon = nil, nil, &asDegrees.Lat, &asDegrees.Lon
			return
		}
	case crs != 0:
		if row.CRS = crs; !crs.InMetres() && m.scale == 0 && c.Units == "" {
			c.once(c.warnf, row, "the unit of EPSG:%d is not known, so x and y are taken as metres; if they are, give --frame metres", crs)
		}
		return
	}
	if m.zone == 0 || !geo.CouldBeUTM(at) {
		return
	}
	zone := geo.UTM{Zone: m.zone, South: m.ns == "s" || m.ns == "" && m.band != "" && (m.band < "n" || m.band == "s")}
	// Band S lies from 32 to 40 degrees north, at these northings.
	if inBandS := m.band == "s" && at.Y > 3_500_000 && at.Y < 4_500_000; m.ns == "" && (inBandS || m.band == "") {
		zone.South = false
		c.once(c.warnf, row, "the UTM zones are taken to be north of the equator; if they are not, write them as \"%d south\"", m.zone)
	}
	row.CRS = zone.EPSG()
}

// once reports a problem of the whole file at the first row that has it.
func (c cellReader) once(report func(int, string, ...any), row *Row, format string, args ...any) {
	if !c.reported[format] {
		c.reported[format] = true
		report(row.At.Line, format, args...)
	}
}
