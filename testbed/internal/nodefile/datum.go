package nodefile

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
)

// A datum is an old one, up to hundreds of metres from WGS 84.
type datum struct {
	name      string
	code      geo.EPSG // of its latitudes and longitudes
	spellings *regexp.Regexp
}

var datums = []datum{
	{"NAD27", 4267, regexp.MustCompile(`(nad|northamerican(datum)?(of)?)(19)?27`)},
	{"ED50", 4230, regexp.MustCompile(`(ed|european(datum)?)(19)?50`)},
	{"AGD66", 4202, regexp.MustCompile(`agd(19)?66`)},
	{"AGD84", 4203, regexp.MustCompile(`agd(19)?84`)},
	{"SAD69", 4618, regexp.MustCompile(`sad(19)?69`)},
	{"PSAD56", 4248, regexp.MustCompile(`psad(19)?56`)},
	{"Arc 1950", 4209, regexp.MustCompile(`arc1950`)},
	{"Arc 1960", 4210, regexp.MustCompile(`arc1960`)},
	{"OSGB36", 4277, regexp.MustCompile(`osgb`)},
	{"Tokyo", 4301, regexp.MustCompile(`^tokyo`)},
}

// oldDatum returns the datum that a text names, or nil.
func oldDatum(text string) *datum {
	word, code := normaliseName(text), geo.ParseEPSG(text)
	if i := slices.IndexFunc(datums, func(d datum) bool { return d.code == code || d.spellings.MatchString(word) }); i >= 0 {
		return &datums[i]
	}
	return nil
}

// findDatums gives each row the old datum that the file names for it: in a column or a note,
// or in the name or the unit of its position. A column such as original_datum may be history,
// and so may any in a format that is always WGS 84, so those count only if the user says so.
func (c cellReader) findDatums(t table, units record, rows []Row) {
	if c.Columns[colDatum] == unused {
		return
	}
	_, inDegrees := c.index[colLat]
	for _, q := range c.candidates(t) {
		// A crs beside both kinds of position is that of x and y.
		counts := (q.kind == colDatum || q.kind == colCRS && (!inDegrees || !c.twoKinds)) && (q.index < 0 || !c.fixedByFormat(t) || c.Columns[q.kind] != "")
		if q.kind.isPosition() && slices.Contains(slices.Collect(maps.Values(c.index)), q.index) {
			q, counts = qualifier{index: -1, text: q.name + units.cell(q.index)}, true
		}
		if !counts && (c.Columns[colDatum] != "" || q.index < 0 || q.kind != colCRS && !strings.Contains(normaliseName(q.name), "datum")) {
			continue
		}
		text, named := "", (*datum)(nil)
		for i, rec := range t.records {
			if q.of(rec) != text {
				text, named = q.of(rec), oldDatum(q.of(rec))
			}
			if counts {
				rows[i].datum = cmp.Or(rows[i].datum, named)
			} else if named != nil {
				c.once(c.warnf, &rows[i], "column %s is ignored; if the positions are on %s, give %s", source.Quote(q.name), named.name, c.advise("datum", q.name))
			}
		}
	}
}

// onOldDatum returns a row's position and GDAL's name for its system, if that is on an old datum.
// Metres in no known zone are a plan, which no datum changes.
func (row Row) onOldDatum() (system string, at geom.Point) {
	switch {
	case row.datum == nil:
	case row.Lat != nil && row.Lon != nil && row.Place().Valid() && !row.Place().NearZero():
		return fmt.Sprint("EPSG:", int(row.datum.code)), geom.Point{X: geom.Metres(row.Place().Lon), Y: geom.Metres(*row.Lat)}
	case row.CRS.IsUTM() && row.X != nil && row.Y != nil:
		// The register has codes for only some zones of each datum. 4400 is the axes, 160NN a
		// northern zone and 161NN a southern one.
		projection := 16000 + int(row.CRS-geo.UTM{}.EPSG())
		return fmt.Sprintf("urn:ogc:def:crs,crs:EPSG::%d,cs:EPSG::4400,coordinateOperation:EPSG::%d", row.datum.code, projection), geom.Point{X: *row.X, Y: *row.Y}
	}
	return "", at
}

// toWGS84 turns the positions on old datums into latitude and longitude on WGS 84.
func (r *reader) toWGS84(rows []Row) {
	members, points := map[string][]*Row{}, map[string][]geom.Point{}
	for i := range rows {
		if system, at := rows[i].onOldDatum(); system != "" {
			members[system], points[system] = append(members[system], &rows[i]), append(points[system], at)
		}
	}
	for _, system := range slices.Sorted(maps.Keys(members)) {
		first, moved, err := members[system][0], points[system], ErrNoGDAL
		if r.GDAL {
			moved, err = Transform(moved, system, "EPSG:4326")
		}
		said := fmt.Sprintf("positions are on %s, which can be hundreds of metres from WGS 84", first.datum.name)
		asWritten := "to take them as they are written, give " + r.advise("datum", unused)
		switch {
		case err != nil:
			r.errorf(first.At.Line, "%s; %v, or, %s", said, err, asWritten)
			return
		case moved[0].Sub(points[system][0]).Norm() < 1e-9: // PROJ's answer where it knows no shift
			r.warnf(first.At.Line, "%s, but lie outside its region; check their signs, or, %s", said, asWritten)
		default:
			r.warnf(first.At.Line, "%s, so GDAL converted them; %s", said, asWritten)
		}
		for i, row := range members[system] {
			row.X, row.Y, row.CRS, row.Lon, row.Lat = nil, nil, 0, (*geo.Degrees)(&moved[i].X), (*geo.Degrees)(&moved[i].Y)
		}
	}
}
