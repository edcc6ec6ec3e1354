package nodefile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"saraband/field"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
)

// Row is what a user wrote about one node. Nil or empty means not given.
type Row struct {
	ID     field.NodeID `yaml:"id"`
	X      *geom.Metres `yaml:"x"`
	Y      *geom.Metres `yaml:"y"`
	Lat    *geo.Degrees `yaml:"lat"`
	Lon    *geo.Degrees `yaml:"lon"`
	Device string       `yaml:"device"`
	Traits

	// CRS is the system of X and Y, if the file or the user names one.
	CRS geo.EPSG
	At  source.Place
	// Item is the index, from 1, of a node that shares its line with another.
	Item int
	// Garbled means that a value could not be parsed, and that this was reported.
	Garbled bool

	datum *datum // nil for WGS 84, and those near it
}

// Errorf reports an error in the row.
func (row Row) Errorf(report *source.Report, format string, args ...any) {
	if row.Item > 0 {
		format = "node " + strconv.Itoa(row.Item) + " in the file: " + format
	}
	report.Errorf(row.At, format, args...)
}

// Check reports what is wrong with rows, and numbers those without an id.
func Check(rows []Row, report *source.Report) {
	check(rows, report, "", "if they are metres, write them as x and y")
}

// Place returns the latitude and longitude of a row that has both.
func (row Row) Place() geo.LatLon { return geo.LatLon{Lat: *row.Lat, Lon: *row.Lon}.Wrapped() }

func check(rows []Row, report *source.Report, ifRepeated, ifMetres string) {
	lineOf := make(map[field.NodeID]int, len(rows))
	for _, row := range rows {
		fail := func(key, problem string) { row.Errorf(report, "%s: %s", key, problem) }
		row.checkID(lineOf, ifRepeated, fail)
		row.checkPosition(fail)
		row.checkLatLon(ifMetres, fail)
		row.Check(fail)
	}

	warned := len(lineOf) == 0 // no warning if the list has no ids at all
	for i := range rows {
		if rows[i].ID != "" {
			continue
		}
		id := Number(i, len(rows))
		for lineOf[id] != 0 {
			id += "_"
		}
		rows[i].ID = id
		if !warned {
			warned = true
			report.Warnf(rows[i].At, "nodes without an id are named by their place in the list; this one is %s", id)
		}
	}
}

// Number returns the id of node i, from 0, of count: n001 for the first of 100.
// The padding makes the ids sort in the order of the list.
func Number(i, count int) field.NodeID {
	return field.NodeID(fmt.Sprintf("n%0*d", len(strconv.Itoa(count)), i+1))
}

func (row Row) checkID(lineOf map[field.NodeID]int, ifRepeated string, fail func(key, problem string)) {
	id := string(row.ID)
	switch first, repeated := lineOf[row.ID]; {
	case id == "":
	case len(id) > field.MaxIDLength:
		fail("id", fmt.Sprintf("%s is longer than %d bytes", source.Quote(id), field.MaxIDLength))
	case !utf8.ValidString(id) || strings.ContainsFunc(id, unicode.IsControl):
		fail("id", source.Quote(id)+" holds a control character or is not valid text")
	case repeated:
		fail("id", fmt.Sprintf("%s is already used on line %d; each node needs its own%s", source.Quote(id), first, ifRepeated))
	default:
		lineOf[row.ID] = row.At.Line
	}
}

func (row Row) checkPosition(fail func(key, problem string)) {
	check := func(key string, value, other *geom.Metres) {
		switch {
		case value == nil && other != nil && !row.Garbled:
			fail(key, "is missing; give both x and y, or neither to leave the node out")
		case value != nil && math.Abs(float64(*value)) > float64(field.MaxCoordinate):
			fail(key, fmt.Sprintf("must be within %g m of 0, not %g", field.MaxCoordinate, *value))
		}
	}
	check("x", row.X, row.Y)
	check("y", row.Y, row.X)
}

func (row Row) checkLatLon(ifMetres string, fail func(key, problem string)) {
	const missing = "is missing; give both lat and lon, or neither to leave the node out"
	switch {
	case row.Lat == nil && row.Lon == nil, row.Garbled && (row.Lat == nil || row.Lon == nil):
	case row.X != nil || row.Y != nil:
		fail("lat", "give either x and y, or lat and lon")
	case row.Lat == nil:
		fail("lat", missing)
	case row.Lon == nil:
		fail("lon", missing)
	case row.Place().Valid():
	case geo.LatLon{Lat: *row.Lon, Lon: *row.Lat}.Valid():
		fail("lat", fmt.Sprintf("must be from -90 to 90, not %g; latitude and longitude may be swapped, or be metres; %s", *row.Lat, ifMetres))
	default:
		fail("lat, lon", fmt.Sprintf("%.10g, %.10g is not a place on the Earth; %s", *row.Lat, *row.Lon, ifMetres))
	}
}
