package nodefile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"saraband/internal/yamlfile/source"
)

// Options are what a user states where a file leaves room for doubt. The zero
// Options leave everything to the file.
type Options struct {
	Columns Naming
	Units   Units
	// Decimal is the decimal mark, "." or ",", of numbers such as 1,840.
	Decimal string
}

// Units say what the numbers of a position are.
type Units string

// The units that a user can state.
const (
	Metres  Units = "metres"
	Degrees Units = "degrees"
)

// Naming holds the columns that are named outright. A file without a header
// has its columns named by number, from 1.
type Naming map[column]string

// unused is the name that keeps a column from being read.
const unused = "-"

var nameable = append([]string{"id", "x", "y", "lat", "lon", "class", "device"}, traitNames...)

// Set says that the file's column of that name gives what, such as "id".
func (n Naming) Set(what, name string) error {
	col, name := column(strings.ToLower(strings.TrimSpace(what))), strings.TrimSpace(name)
	switch earlier, taken := n.find(name); {
	case !slices.Contains(nameable, string(col)):
		return fmt.Errorf("%s is not something that a column gives; %s", source.Quote(what), source.Suggest(what, nameable))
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

func (n Naming) find(name string) (column, bool) {
	for col, given := range n {
		if given != unused && strings.EqualFold(given, name) {
			return col, true
		}
	}
	return ignored, false
}

func (n Naming) has(p pair) bool {
	return slices.ContainsFunc(p[:], func(col column) bool { return n[col] != "" && n[col] != unused })
}

// lookUp understands a name in a header. Named columns displace the usual ones.
func (n Naming) lookUp(name string) meaning {
	if col, ok := n.find(name); ok {
		m := meaning{column: col}
		if foreignUnit.MatchString(name) {
			m.needs = knownColumns[slices.IndexFunc(knownColumns, func(k knownColumn) bool { return k.column == col })].unit.symbol
		}
		return m
	}
	m := lookUp(name)
	displaced := n[m.column] != "" || m.column == colEscapedID && n[colID] != "" ||
		plan.has(m.column) && n.has(globe) || globe.has(m.column) && n.has(plan)
	if displaced {
		return meaning{}
	}
	return m
}

// namesPosition reports whether names could be a header.
func (n Naming) namesPosition(names []string) bool {
	has := map[column]bool{}
	for _, name := range names {
		has[n.lookUp(name).column] = true
	}
	return has[colX] && has[colY] || has[colLat] && has[colLon]
}

// numbered reports whether the position's columns are named by number.
func (n Naming) numbered() bool {
	return slices.ContainsFunc([]column{colX, colY, colLat, colLon}, func(col column) bool {
		_, err := strconv.Atoi(n[col])
		return err == nil
	})
}

// orElse adds a format's own position columns, unless the user has named others.
func (n Naming) orElse(p pair, east, north string) Naming {
	if n.has(plan) || n.has(globe) {
		return n
	}
	with := Naming{}
	maps.Copy(with, n)
	with[p[0]], with[p[1]] = east, north
	return with
}

// String returns the naming as the flag takes it.
func (n Naming) String() string {
	var parts []string
	for _, col := range slices.Sorted(maps.Keys(n)) {
		parts = append(parts, string(col)+"="+source.Quote(n[col]))
	}
	return strings.Join(parts, ",")
}
