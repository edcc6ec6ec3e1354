package nodefile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	features "github.com/peterstace/simplefeatures/geom"

	"saraband/internal/yamlfile/source"
)

// wktStart matches well-known text, with the SRID that PostGIS may put before it.
var wktStart = regexp.MustCompile(`(?i)^(?:SRID=(\d+); *)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\pZ*(Z|M|ZM)? *(\(|EMPTY)`)

// A wktLayout says where a table has its WKT.
type wktLayout struct {
	layout
	columns []int // those that hold WKT in the first row with any
}

// findWKT looks for WKT in the first rows. The header is the row above it that has
// most cells. Nodes whose header names another position take that one.
func (c *converter) findWKT(text string) (l wktLayout, found bool) {
	if c.Subject == Nodes && (c.headerWidth(text) > 0 || c.Columns.numbered()) {
		return l, false
	}
	top := slices.DeleteFunc(preamble(text), func(t headLine) bool { return t.comment })
	for n, t := range top {
		for _, delimiter := range []byte{'\t', ';', ',', '|', wholeLine} {
			l = wktLayout{layout: layout{delimiter: delimiter}}
			cells := t.cells(delimiter)
			for i, cell := range cells {
				whole := strings.HasSuffix(cell, ")") && strings.Count(cell, "(") == strings.Count(cell, ")")
				if wktStart.MatchString(cell) && whole && (i == 0 || !strings.Contains(strings.ToUpper(cells[i-1]), "SRID=")) {
					l.columns = append(l.columns, i)
				}
			}
			if l.columns == nil || len(cells) == 1 && delimiter != wholeLine && !slices.ContainsFunc(top[:n], func(h headLine) bool { return len(h.cells(delimiter)) > 1 }) {
				continue
			}
			for _, above := range top[:n] {
				if names := above.cells(delimiter); len(names) > len(l.header.cells) || delimiter == wholeLine {
					l.header = record{line: above.line, cells: names}
				}
			}
			return l, true
		}
	}
	return l, false
}

// wholeLine is the delimiter of a file with one geometry on each line, and nothing else.
const wholeLine = '\n'

// wkt converts a table with a column of WKT to GeoJSON. It returns no data for other text.
func (c *converter) wkt(name, text string) (File, error) {
	l, found := c.findWKT(text)
	if !found {
		return File{}, nil
	}
	if l.header.line == 0 {
		for i := range maxColumns {
			l.header.cells = append(l.header.cells, strconv.Itoa(i+1))
		}
	}
	r := &reader{name: name, Options: c.Options, report: c.report}
	records, fatal := r.records(text, l.layout)
	if fatal != nil {
		return File{}, fatal.in(name)
	}
	at, fatal := c.wktColumn(l, records)
	if fatal != nil {
		return File{}, fatal.in(name)
	}
	// GeoJSON has a decimal point, so the table's own numbers must settle its mark here.
	numbers := cellReader{reader: r, index: map[column]int{}}
	for i, name := range l.header.cells {
		if col := c.Columns.lookUp(name).column; slices.Contains(numberColumns, col) {
			numbers.index[col] = i
		}
	}
	format := numbers.detectFormat(table{header: l.header, records: records, semicolons: l.delimiter == ';'})

	var w jsonWriter
	crs := ""
	for _, rec := range records {
		geometry, properties := "null", []property(nil)
		for i, cell := range rec.cells {
			var err error
			switch {
			case i == at && !isBlank(cell):
				var srid string
				if geometry, srid, err = wktToGeoJSON(cell); srid != "" && crs != "" && crs != "EPSG:"+srid {
					r.errorf(rec.line, "the SRID is %s, but an earlier row is in %s; use one for the whole file", srid, crs)
				} else if srid != "" {
					crs = "EPSG:" + srid
				}
			case i == at || c.Subject != Nodes:
			case ambiguous.MatchString(cell) && slices.Contains(numberColumns, c.Columns.lookUp(l.header.cells[i]).column):
				var value float64
				value, err = format.read(cell)
				properties = append(properties, property{l.header.cells[i], strconv.FormatFloat(value, 'e', -1, 64)})
			default:
				properties = append(properties, property{l.header.cells[i], cell})
			}
			if err != nil {
				return File{}, fatalf(rec.line, "%s %.200v", source.Quote(cell), err).in(name)
			}
		}
		w.feature(rec.line, properties)
		w.WriteString(geometry + "}")
		if w.Len() > 2*c.Limit {
			return File{}, tooMany(rec.line).in(name)
		}
	}
	return File{Name: name, Data: w.collection(crs)}, nil
}

// wktColumn returns the index of the one column whose geometry the subject uses.
func (c *converter) wktColumn(l wktLayout, records []record) (int, *fatalError) {
	fitting := slices.DeleteFunc(slices.Clone(l.columns), func(i int) bool {
		return !slices.ContainsFunc(records, func(rec record) bool {
			kind, _, _ := strings.Cut(rec.cells[min(i, len(rec.cells)-1)], "(")
			return i < len(rec.cells) && c.Subject.uses(kind)
		})
	})
	switch len(fitting) {
	case 0:
		return 0, fatalf(l.header.line, "no column has %s as WKT", c.Subject)
	case 1:
		return fitting[0], nil
	}
	return 0, fatalf(l.header.line, "columns %d and %d both have %s as WKT; remove one", fitting[0]+1, fitting[1]+1, c.Subject)
}

var (
	// wktThird matches the height of a point that has no Z to announce it, as PostGIS writes it.
	wktThird  = regexp.MustCompile(`^[\s(]*[^\s(),]+\s+[^\s(),]+\s+[^\s(),]`)
	errNotWKT = errors.New("is not WKT such as POINT (8.54 47.37), with the longitude first")
)

func wktToGeoJSON(cell string) (geometry, srid string, err error) {
	cell = strings.Join(strings.Fields(cell), " ") // text from a web page has no-break spaces
	match := wktStart.FindStringSubmatch(cell)
	// The library recurses into each collection.
	if match == nil || strings.Count(strings.ToUpper(cell), "COLLECTION") > maxDepth {
		return "", "", errNotWKT
	}
	dimensions, body := strings.ToUpper(match[3]), cell[len(match[0])-len(match[4]):]
	if dimensions == "" && match[4] == "(" && wktThird.MatchString(body) && !strings.EqualFold(match[2], "GeometryCollection") {
		dimensions = "Z"
	}
	g, err := features.UnmarshalWKT(match[2]+" "+dimensions+" "+body, features.NoValidate{})
	if err != nil {
		return "", "", fmt.Errorf("%w: %w", errNotWKT, err)
	}
	text, err := g.Force2D().MarshalJSON()
	return string(text), strings.TrimLeft(match[1], "0"), err
}
