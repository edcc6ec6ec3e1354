package nodefile

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"saraband/internal/input"
	"saraband/internal/shell"
	"saraband/internal/yamlfile/source"
)

// A Subject is what a file is read for.
type Subject int

// The subjects. One file may hold all three.
const (
	Nodes Subject = iota
	Area
	Walls
)

// String names the geometry that the subject is made of.
func (s Subject) String() string { return [...]string{"points", "polygons", "lines or polygons"}[s] }

// uses reports whether the subject is made of a type of geometry, as GeoJSON or GDAL names it.
func (s Subject) uses(kind string) bool {
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(strings.ToLower(kind), word) })
	}
	polygon := has("polygon", "surface")
	return has("geometry") || [...]bool{has("point"), polygon, polygon || has("line", "curve")}[s]
}

// A Request says how to open a file. The Units of an area or walls are those of the nodes.
type Request struct {
	Subject Subject
	Limit   int // in bytes, on the file and on what it unpacks or converts to
	Options
}

// A File is a user's file, in a format that [Parse] or the reader of GeoJSON takes.
type File struct {
	// Name is for messages. A line of Data is the line, row or feature of that number in the original.
	Name string
	Data string
	// Degrees means that the original leaves no doubt that it is in longitude and latitude.
	Degrees bool
}

// Open reads a file, and converts it if it is KML, KMZ, a workbook, a table of WKT, a
// Cooja simulation or a job for GDAL. A path that ends in #NAME picks a sheet, a layer,
// a folder or a placemark. It may run ogr2ogr, so the path must not come from a network.
func Open(path string, q Request, report *source.Report) (File, error) {
	c := converter{Request: q, report: report}
	c.path, c.part = splitPart(path)
	data, err := source.ReadString(c.path, q.Limit)
	if err != nil {
		return File{}, err
	}
	return c.convert(data)
}

// splitPart splits FILE#NAME. Either half may hold a # of its own.
func splitPart(path string) (file, part string) {
	for end := len(path); end > 0; end = strings.LastIndexByte(path[:end], '#') {
		if info, err := os.Stat(path[:end]); err == nil && !info.IsDir() {
			return path[:end], strings.TrimPrefix(path[end:], "#")
		}
	}
	return path, ""
}

type converter struct {
	Request
	path, part string
	report     *source.Report
}

var (
	kmlStart   = xmlRoot(`kml|Document|Folder|Placemark`)
	coojaStart = xmlRoot(`simconf`)
)

func xmlRoot(names string) *regexp.Regexp {
	return regexp.MustCompile(`(?is)^(\s|<\?[^>]*>|<!--.*?-->|<!DOCTYPE[^>]*>)*<(\w+:)?(` + names + `)[\s/>]`)
}

func (c *converter) convert(data string) (File, error) {
	switch {
	case strings.HasPrefix(data, "PK\x03\x04"):
		return c.archive(data)
	case strings.HasPrefix(data, "\xd0\xcf\x11\xe0"):
		return File{}, c.errorf("this is an old Excel workbook (.xls), or one with a password; save it as .xlsx without a password")
	case strings.HasPrefix(data, "SQLite format 3\x00"):
		return c.geoPackage()
	case strings.HasPrefix(data, "\x00\x00\x27\x0a"):
		return c.shapefile()
	case hasExtension(c.path, ".dbf", ".prj", ".cpg"):
		shp, _ := c.beside(".shp")
		return File{}, c.errorf("this is a part of a Shapefile; give %s", shell.Quote(shp))
	}
	// The readers decode an unconverted file again, and so give its warnings and errors.
	var decoding source.Report
	text, err := source.Text(c.path, decodeXMLCharset(data), &decoding)
	head, f := text[:min(len(text), 1<<14)], File{}
	switch {
	case err != nil:
		return File{}, err
	case kmlStart.MatchString(head):
		f, err = c.kml([]File{{Name: c.path, Data: text}})
	case c.part != "":
		return File{}, c.noParts()
	case coojaStart.MatchString(head) && c.Subject == Nodes:
		f, err = c.cooja(text)
	case isJSON(text):
		return c.reproject(File{Name: c.path, Data: data}, text)
	case !xmlStart.MatchString(head):
		f, err = c.wkt(c.path, stripCodeFence(text))
	}
	if f.Data == "" && err == nil {
		return File{Name: c.path, Data: data}, nil
	}
	c.report.Warnings = append(c.report.Warnings, decoding.Warnings...)
	return f, err
}

func (c *converter) errorf(format string, args ...any) error {
	return input.Errorf("%s: %s", c.path, fmt.Sprintf(format, args...))
}

func (c *converter) noParts() error {
	return c.errorf("the file has no sheets, layers or folders; remove %s from its name", source.Quote("#"+c.part))
}

// in returns the error as one of the named file.
func (e *fatalError) in(name string) error {
	return input.Errorf("%s: %s", source.Place{Name: name, Line: e.line}, e.text)
}

// choose returns the part that the user has named, or else the only one that fits the subject.
func (c *converter) choose(kind string, all, fitting []string) (string, error) {
	named := slices.IndexFunc(all, func(name string) bool { return strings.EqualFold(name, c.part) })
	switch {
	case c.part != "" && named >= 0:
		return all[named], nil
	case c.part != "":
		return "", c.errorf("there is no %s %s; there are %s", kind, source.Quote(c.part), quoteList(all))
	case len(fitting) == 1:
		return fitting[0], nil
	case len(fitting) == 0:
		return "", c.errorf("no %s has %s; there are %s", kind, c.Subject, quoteList(all))
	}
	return "", c.errorf("more than one %s has %s: %s; name one, as in %s", kind, c.Subject, quoteList(fitting), shell.Quote(c.path+"#"+fitting[0]))
}

// A jsonWriter writes JSON with each value on the line that it had in the original.
type jsonWriter struct {
	strings.Builder
	breaks int
	items  int
}

// at writes text on a line, or on the current one if that is past.
func (w *jsonWriter) at(line int, text string) {
	for ; w.breaks < line-1; w.breaks++ {
		w.WriteByte('\n')
	}
	w.WriteString(text)
}

// item starts an item of the one list that is written.
func (w *jsonWriter) item(line int, text string) {
	if w.items++; w.items > 1 {
		w.WriteByte(',')
	}
	w.at(line, text)
}

// feature starts a GeoJSON feature. Its geometry and a closing brace must follow.
func (w *jsonWriter) feature(line int, properties []property) {
	w.item(line, `{"type":"Feature","properties":`+jsonObject(properties)+`,"geometry":`)
}

// collection returns the features as GeoJSON. A crs may be empty.
func (w *jsonWriter) collection(crs string) string {
	if crs != "" {
		crs = `"crs":{"type":"name","properties":{"name":` + jsonString(crs) + `}},`
	}
	return `{"type":"FeatureCollection",` + crs + `"features":[` + w.String() + `]}`
}

type property struct{ name, value string }

func jsonObject(properties []property) string {
	members := make([]string, len(properties))
	for i, p := range properties {
		members[i] = jsonString(p.name) + ":" + jsonString(p.value)
	}
	return "{" + strings.Join(members, ",") + "}"
}

func jsonString(s string) string {
	quoted, _ := json.Marshal(s) // a string always has an encoding
	return string(quoted)
}

// printable puts text on one line, and keeps it from steering a terminal.
func printable(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return ' '
		}
		return c
	}, text)
}
