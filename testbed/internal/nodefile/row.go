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

	At source.Place
	// Item is the place in the list, from 1, of a node that shares its line.
	Item int
	// Garbled says that a value was unreadable, and has been reported as such.
	Garbled bool
}

// Errorf records a fault of the row.
func (row Row) Errorf(report *source.Report, format string, args ...any) {
	if row.Item > 0 {
		format = "node " + strconv.Itoa(row.Item) + " in the file: " + format
	}
	report.Errorf(row.At, format, args...)
}

// Check reports what is wrong with rows, and numbers those without an id.
func Check(rows []Row, report *source.Report) {
	lineOf := make(map[field.NodeID]int, len(rows))
	for _, row := range rows {
		blame := func(key, fault string) { row.Errorf(report, "%s: %s", key, fault) }
		row.checkID(lineOf, blame)
		row.checkPosition(blame)
		row.checkPlace(blame)
		row.Check(blame)
	}

	warned := len(lineOf) == 0 // a list with no ids at all is no surprise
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
// The padding makes the order of the ids that of the list.
func Number(i, count int) field.NodeID {
	return field.NodeID(fmt.Sprintf("n%0*d", len(strconv.Itoa(count)), i+1))
}

func (row Row) checkID(lineOf map[field.NodeID]int, blame func(key, fault string)) {
	id := string(row.ID)
	switch first, repeated := lineOf[row.ID]; {
	case id == "":
	case len(id) > field.MaxIDLength:
		blame("id", fmt.Sprintf("%s is longer than %d bytes", source.Quote(id), field.MaxIDLength))
	case !utf8.ValidString(id) || strings.ContainsFunc(id, unicode.IsControl):
		blame("id", source.Quote(id)+" holds a control character or is not valid text")
	case repeated:
		blame("id", fmt.Sprintf("%s is already used on line %d; each node needs its own", source.Quote(id), first))
	default:
		lineOf[row.ID] = row.At.Line
	}
}

func (row Row) checkPosition(blame func(key, fault string)) {
	check := func(key string, value, other *geom.Metres) {
		switch {
		case value == nil && other != nil && !row.Garbled:
			blame(key, "is missing; give both x and y, or neither to leave the node out")
		case value != nil && math.Abs(float64(*value)) > float64(field.MaxCoordinate):
			blame(key, fmt.Sprintf("must be within %g m of 0, not %g", field.MaxCoordinate, *value))
		}
	}
	check("x", row.X, row.Y)
	check("y", row.Y, row.X)
}

func (row Row) checkPlace(blame func(key, fault string)) {
	const missing = "is missing; give both lat and lon, or neither to leave the node out"
	switch {
	case row.Lat == nil && row.Lon == nil, row.Garbled && (row.Lat == nil || row.Lon == nil):
	case row.X != nil || row.Y != nil:
		blame("lat", "give either x and y, or lat and lon")
	case row.Lat == nil:
		blame("lat", missing)
	case row.Lon == nil:
		blame("lon", missing)
	case geo.LatLon{Lat: *row.Lat, Lon: *row.Lon}.Valid():
	case geo.LatLon{Lat: *row.Lon, Lon: *row.Lat}.Valid():
		blame("lat", fmt.Sprintf("must be from -90 to 90, not %g; latitude and longitude may be swapped, or be metres (--frame metres)", *row.Lat))
	default:
		blame("lat, lon", fmt.Sprintf("%.10g, %.10g is not a place on the Earth; if the file is in metres, give --frame metres", *row.Lat, *row.Lon))
	}
}
