package nodefile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"saraband/field/geo"
	"saraband/internal/yamlfile/source"
)

// Options are the user's settings for what a file leaves ambiguous. With the zero
// Options everything is detected from the file.
type Options struct {
	Columns ColumnMap
	Units   Units
	// Decimal is the decimal mark, "." or ",", of numbers such as 1,840.
	Decimal string
	// CRS is the system of x and y, if it is not 0.
	CRS geo.EPSG
	// GDAL allows GDAL's programs to convert positions on an old datum.
	GDAL bool
}

// Units say what the numbers of a position are.
type Units string

// The units that a user can state.
const (
	Metres  Units = "metres"
	Degrees Units = "degrees"
)

// ColumnMap maps columns to their names in a file. In a file without a header the names
// are numbers, from 1.
type ColumnMap map[column]string

// unused is the name that keeps a column from being read.
const unused = "-"

var mappable = append([]string{"id", "x", "y", "lat", "lon", "class", "device", "latest", "unit", "zone", "band", "crs", "datum", "ns", "ew"}, traitNames...)

// Set maps a column, such as "id", to its name in the file.
func (n ColumnMap) Set(what, name string) error {
	col, name := column(strings.ToLower(strings.TrimSpace(what))), strings.TrimSpace(name)
	switch earlier, taken := n.find(name); {
	case !slices.Contains(mappable, string(col)):
		return fmt.Errorf("%s is not a known column; %s", source.Quote(what), source.Suggest(what, mappable))
	case name == "":
		return fmt.Errorf("give the name of the column for %s, or %s for none", col, unused)
	case n[col] != "":
		return fmt.Errorf("%s is named twice", col)
	case taken:
		return fmt.Errorf("column %s cannot give both %s and %s", source.Quote(name), earlier, col)
	}
	n[col] = name
	return nil
}

func (n ColumnMap) find(name string) (column, bool) {
	for col, given := range n {
		if given != unused && strings.EqualFold(given, name) {
			return col, true
		}
	}
	return ignored, false
}

func (n ColumnMap) has(p columnPair) bool {
	return slices.ContainsFunc(p[:], func(col column) bool { return n[col] != "" && n[col] != unused })
}

// lookUp matches a name in a header. A mapped column disables its usual names.
func (n ColumnMap) lookUp(name string) columnMatch {
	if col, ok := n.find(name); ok {
		m := columnMatch{column: col}
		if parts := unitSuffix.FindStringSubmatch(name); parts != nil {
			if own := lookUp(string(col) + " (" + parts[1] + ")"); own.column == col {
				m.said, m.wantUnit = own.said, own.wantUnit
			}
		}
		return m
	}
	m := lookUp(name)
	replaced := n[m.column] != "" || m.column == colEscapedID && n[colID] != "" ||
		planar.has(m.column) && n.has(geographic) || geographic.has(m.column) && n.has(planar)
	if replaced {
		return columnMatch{}
	}
	return m
}

// namesPosition reports whether names could be a header.
func (n ColumnMap) namesPosition(names []string) bool {
	has := map[column]bool{}
	for _, name := range names {
		has[n.lookUp(name).column] = true
	}
	return has[colX] && has[colY] || has[colLat] && has[colLon]
}

// numbered reports whether the position's columns are named by number.
func (n ColumnMap) numbered() bool {
	return slices.ContainsFunc([]column{colX, colY, colLat, colLon}, func(col column) bool {
		_, err := strconv.Atoi(n[col])
		return err == nil
	})
}

// withPosition adds a format's own position columns, unless the user has mapped others.
func (n ColumnMap) withPosition(p columnPair, east, north string) ColumnMap {
	if n.has(planar) || n.has(geographic) {
		return n
	}
	with := ColumnMap{}
	maps.Copy(with, n)
	with[p[0]], with[p[1]] = east, north
	return with
}

// String returns the mapping in the syntax of --columns.
func (n ColumnMap) String() string {
	var parts []string
	for _, col := range slices.Sorted(maps.Keys(n)) {
		parts = append(parts, string(col)+"="+source.Quote(n[col]))
	}
	return strings.Join(parts, ",")
}
