package nodefile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// column is the canonical name of a column, as in the documentation.
type column string

const (
	ignored      column = ""
	colID        column = "id"
	colEscapedID column = "escaped_id"
	colX         column = "x"
	colY         column = "y"
	colClass     column = "class"
	colDevice    column = "device"
	colLat       column = "lat"
	colLon       column = "lon"

	colBeamAngles column = "beam_angles"

	// colLatest orders the rows of a station. It has no usual name.
	colLatest column = "latest"

	colUnit column = "unit"
	colZone column = "zone"
	colBand column = "band"
	colCRS  column = "crs"
	colNS   column = "ns"
	colEW   column = "ew"

	colDatum column = "datum"
)

// qualifierColumns say what the positions mean.
var qualifierColumns = []column{colUnit, colZone, colBand, colCRS, colNS, colEW, colDatum}

// formatID is the column name for an id that is not among a node's fields: the key in a
// JSON object, or the id of a GeoJSON feature.
const formatID = "@id"

// columnPair is the columns of a position: eastward, then northward.
type columnPair [2]column

var (
	planar     = columnPair{colX, colY}
	geographic = columnPair{colLon, colLat}
)

func (p columnPair) has(c column) bool { return c == p[0] || c == p[1] }

func (c column) isPosition() bool { return planar.has(c) || geographic.has(c) }

// unit is a column's unit of measurement. The zero unit means that it has none.
type unit struct {
	symbol    string
	spellings []string // in lower case; "" lets a header omit the unit
}

var (
	metres        = unit{"m", []string{"", "m", "metres", "meters", "metre", "meter"}}
	degrees       = unit{"degrees", []string{"", "degrees", "degree", "deg", "dd", "decimal", "decimal degrees", "dms", "wgs84", "wgs 84", "°", "°n", "°e"}}
	bearing       = unit{"degrees", []string{"", "degrees", "degree", "deg", "°"}}
	milliampHours = unit{"mAh", []string{"", "mah"}}
	watts         = unit{"W", []string{"", "w", "wp", "watt", "watts"}}
)

type knownColumn struct {
	column column
	names  []string // in lower-case letters and digits, without the unit
	unit   unit
}

// knownColumns lists every column that is read. If a file has several id columns,
// the one whose name comes first here is used.
var knownColumns = append([]knownColumn{
	{colID, []string{
		"id", "nodeid", "moteid", "sensorid", "deviceid", "stationid", formatID, "node", "mote", "sensor", "station",
		"name", "nodename", "label", "networkaddress", "hostname", "mac", "macaddress", "deveui", "uid",
	}, unit{}},
	{colEscapedID, []string{"escapedid"}, unit{}},
	{colX, []string{"x", "xlocation", "xloc", "locationx", "xposition", "positionx", "xpos", "posx", "xcoord", "xcoordinate", "easting", "east"}, metres},
	{colY, []string{"y", "ylocation", "yloc", "locationy", "yposition", "positiony", "ypos", "posy", "ycoord", "ycoordinate", "northing", "north"}, metres},
	{colLat, []string{"lat", "latitude", "gpslat", "gpslatitude", "decimallatitude"}, degrees},
	{colLon, []string{"lon", "lng", "long", "longitude", "gpslon", "gpslng", "gpslongitude", "decimallongitude"}, degrees},
	{colUnit, []string{"unit", "units", "uom", "xyunit", "xyunits", "coordunits", "coordinateunits", "linearunit", "lengthunit"}, unit{}},
	{colZone, []string{"zone", "utm", "utmzone", "zoneutm", "gridzone", "zonenumber"}, unit{}},
	{colBand, []string{"band", "utmband", "latband", "latitudeband", "zoneletter", "utmletter"}, unit{}},
	{colCRS, []string{"crs", "srs", "srid", "epsg", "epsgcode", "csname", "coordinatesystem", "projection"}, unit{}},
	{colNS, []string{"ns", "hemisphere", "hemi", "utmhemisphere", "lathem", "lathemisphere", "latdir", "latref", "latns", "latituderef", "gpslatituderef"}, unit{}},
	{colEW, []string{"ew", "we", "lonhem", "lonhemisphere", "londir", "longdir", "lonref", "lonew", "longituderef", "gpslongituderef"}, unit{}},
	{colDatum, []string{"datum", "geodeticdatum", "horizontaldatum", "hdatum", "mapdatum", "gpsdatum", "utmdatum"}, unit{}},
	{colClass, []string{"class"}, unit{}},
	{colDevice, []string{"device"}, unit{}},
	{colBeamAngles, []string{"beamangles"}, bearing},
}, eachTrait(func(tr trait) knownColumn { return tr.knownColumn })...)

var (
	traitNames    = append(eachTrait(func(tr trait) string { return string(tr.column) }), string(colBeamAngles))
	numberColumns = append([]column{colX, colY, colLat, colLon}, eachTrait(func(tr trait) column { return tr.column })...)
)

func eachTrait[T any](f func(trait) T) (all []T) {
	for _, tr := range traits {
		all = append(all, f(tr))
	}
	return all
}

// columnMatch is the column that a name in a header matches.
type columnMatch struct {
	column   column
	rank     int     // of several names for one column, the lowest is used
	said     meaning // what the name says of a position
	wantUnit string  // the required unit, if the name gives a different one
}

var (
	bracketedUnit = regexp.MustCompile(`^(.+?)[(\[](.*)[)\]]$`)
	// nestedKey matches the keys under which JSON nests a node's own fields.
	nestedKey = regexp.MustCompile(`(?i)^((position|pos|location|loc|coordinates|coords?|gps|geo|geometry|point)|properties|attributes)\.`)
	// unitSuffix matches the end of a name that is a unit, other than the usual one of its column.
	unitSuffix = regexp.MustCompile(`(?i)[ _(\[](ft|feet|usft|ftus|yd|inch|inches|mm|cm|km|px|rad|%|wh|mwh|ah|j|v|mv)[)\]]?$`)
	westSuffix = regexp.MustCompile(`(?i)^(lo\w+)[ _](w|west)$`)
)

// maxNameLength, in bytes, is longer than any known name with its unit.
const maxNameLength = 100

// lookUp matches a name in any letter case, as in "Max Radius (m)", "x_m"
// or "location.lat".
func lookUp(name string) columnMatch {
	if len(name) > maxNameLength {
		return columnMatch{}
	}
	if parts := nestedKey.FindStringSubmatch(name); parts != nil {
		m := lookUp(name[len(parts[0]):])
		if parts[2] != "" && !m.column.isPosition() {
			return columnMatch{} // the name of a location is not that of the node
		}
		return m
	}
	whole, unit := name, ""
	if parts := bracketedUnit.FindStringSubmatch(name); parts != nil {
		name, unit = parts[1], strings.ToLower(strings.TrimSpace(parts[2]))
	}
	if name != formatID {
		name = normaliseName(name)
	}
	for _, v := range knownColumns {
		for rank, known := range v.names {
			suffix, ok := strings.CutPrefix(name, known)
			if !ok || suffix != "" && !slices.Contains(v.unit.spellings, suffix) {
				continue
			}
			m := columnMatch{column: v.column}
			if v.column == colID {
				m.rank = rank
			}
			said, understood := parseMeaning(unit, v.column)
			switch {
			case v.unit.symbol == "" || slices.Contains(v.unit.spellings, unit):
			case v.column.isPosition() && understood && said.suits(v.column):
				m.said = said
			default:
				m.wantUnit = v.unit.symbol
			}
			return m
		}
	}
	// A position such as x_ft gives way to one in metres.
	if bracketed := westSuffix.ReplaceAllString(unitSuffix.ReplaceAllString(whole, "($1)"), "$1($2)"); unit == "" && bracketed != whole {
		if m := lookUp(bracketed); m.column.isPosition() && m.wantUnit == "" {
			m.rank = 1
			return m
		}
	}
	return columnMatch{}
}

func normaliseName(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) || c == '%' {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}
