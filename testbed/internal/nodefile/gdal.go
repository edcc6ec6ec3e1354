package nodefile

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"saraband/field/geo"
	"saraband/internal/say"
	"saraband/internal/shell"
	"saraband/internal/yamlfile/source"
)

// A gdalJob is a layer for ogr2ogr to convert to GeoJSON.
//
// GDAL picks a driver by a file's name and content, and some drivers (VRT) open other
// files and URLs. So a job's file must have both the first bytes and the extension of
// its format, or else a prefix that names the driver.
type gdalJob struct {
	what      string // for messages, as in "a Shapefile"
	extension string
	prefix    string
	layer     string
	project   bool // to WGS 84
	keyIsID   bool // the layer's primary key names the nodes
}

func (c *converter) shapefile() (File, error) {
	if c.part != "" {
		return File{}, c.noParts()
	}
	beside := func(extension string) bool {
		_, found := c.beside(extension)
		return found
	}
	if hasExtension(c.path, ".shp") && (!beside(".shx") || c.Subject == Nodes && !beside(".dbf")) {
		return File{}, c.errorf("a Shapefile needs its .shx and .dbf files, and its .prj if it has one; copy them beside it")
	}
	return c.gdal(gdalJob{what: "a Shapefile", extension: ".shp", project: beside(".prj")})
}

// beside returns the path of another part of a Shapefile, whose extension may be in capitals.
func (c *converter) beside(extension string) (path string, found bool) {
	for _, spelling := range []string{strings.ToUpper(extension), extension} {
		path = strings.TrimSuffix(c.path, filepath.Ext(c.path)) + spelling
		if _, err := os.Stat(path); err == nil {
			return path, true
		}
	}
	return path, false
}

func (c *converter) geoPackage() (File, error) {
	job := gdalJob{what: "a GeoPackage", extension: ".gpkg", layer: c.part, project: true}
	// The standard keeps the ids 0 and -1 for undefined systems, and GDAL adds 99999.
	listing, err := c.ogr2ogr(job, "-f", "CSV", "-sql",
		`SELECT table_name, geometry_type_name, srs_id NOT IN (0, -1, 99999) AS located,
			(SELECT group_concat(name) FROM pragma_table_info(table_name) WHERE pk) AS key_name,
			(SELECT group_concat(name) FROM pragma_table_info(table_name) WHERE NOT pk) AS other_names
		FROM gpkg_geometry_columns ORDER BY 1`)
	if err != nil {
		return File{}, err
	}
	layers, err := csv.NewReader(strings.NewReader(listing)).ReadAll()
	if err != nil || len(layers) < 2 || len(layers[0]) != 5 {
		return File{}, c.errorf("the GeoPackage has no layer of %s", c.Subject)
	}
	var all, fitting []string
	for _, layer := range layers[1:] {
		if all = append(all, layer[0]); c.Subject.uses(layer[1]) {
			fitting = append(fitting, layer[0])
		}
	}
	if job.layer, err = c.choose("layer", all, fitting); err != nil {
		return File{}, err
	}
	layer := layers[1+slices.Index(all, job.layer)]
	job.project = layer[2] == "1"
	// GDAL makes a column of whole numbers named id the key. One named fid only counts the rows.
	isID := func(name string) bool { return lookUp(name).column == colID }
	job.keyIsID = isID(layer[3]) && !slices.ContainsFunc(strings.Split(layer[4], ","), isID)
	return c.gdal(job)
}

var (
	namedEPSG = regexp.MustCompile(`^(?:urn:ogc:def:crs:EPSG:[\d.]*|EPSG):(\d{1,6})$`)
	// crsKey matches the key crs, and any escaped letter that could hide one.
	crsKey = regexp.MustCompile(`(?i)"crs("|\\u0000)|\\u00[4-7]`)
)

// reproject converts GeoJSON whose crs the readers cannot bring to the nodes' frame. GDAL
// would fetch a crs that is a link, so the file must have only one, and that an EPSG code.
func (c *converter) reproject(f File, text string) (File, error) {
	top := source.JSON{Text: strings.TrimSpace(text), Line: 1}
	if c.Units == Metres || !strings.Contains(text, `"crs"`) || !top.IsObject() {
		return f, nil
	}
	if _, err := top.Check(); err != nil {
		return f, nil //nolint:nilerr // the readers forgive some such errors, and report the others
	}
	crs := top.Get("crs")
	match := namedEPSG.FindStringSubmatch(crs.Get("properties").Get("name").String())
	if match == nil || crs.Get("type").String() != "name" || crs.Count(3) != 2 || crs.Get("properties").Count(2) != 1 || len(crsKey.FindAllStringIndex(text, 2)) > 1 {
		return f, nil
	}
	number, _ := strconv.Atoi(match[1]) // it has at most six digits
	code := geo.EPSG(number)
	if code.NearWGS84() || code.IsUTM() || code.InMetres() && (c.Subject == Nodes || c.Units != Degrees) || c.Subject == Nodes && c.Units == Degrees && !code.IsMercator() {
		return f, nil
	}
	return c.gdal(gdalJob{what: "GeoJSON in EPSG:" + match[1], prefix: "GeoJSON:", project: true})
}

// gdal converts a layer, and puts each feature on the line of its number.
func (c *converter) gdal(job gdalJob) (File, error) {
	if !job.project && c.Units != Metres {
		c.report.Warnf(source.Place{Name: c.path}, "the file does not say what its coordinates are; if they are metres, give --frame metres")
	}
	// Nodes in plain metres can meet the layer only in its own coordinates.
	job.project = job.project && c.Units != Metres
	text, err := c.ogr2ogr(job, job.options()...)
	if err != nil {
		return File{}, err
	}
	top := source.JSON{Text: strings.TrimSpace(text), Line: 1}
	if _, err := top.Check(); err != nil {
		return File{}, c.damaged(err)
	}
	var w jsonWriter
	for _, feature := range top.Get("features").Parts() {
		w.item(w.items+1, feature.Text)
	}
	name := c.path
	if job.layer != "" {
		name += "#" + printable(job.layer)
	}
	return File{Name: name + " (by feature)", Data: w.collection(CRSName(top.Get("crs"))), Degrees: job.project}, nil
}

func (job gdalJob) options() []string {
	options := []string{"-f", "GeoJSON", "-nlt", "CONVERT_TO_LINEAR"}
	if job.project {
		options = append(options, "-t_srs", "EPSG:4326")
	}
	if job.keyIsID {
		options = append(options, "-preserve_fid")
	}
	if job.layer != "" { // as an argument of its own, a layer's name could pass for an option
		options = append(options, "-sql", `SELECT * FROM "`+strings.ReplaceAll(job.layer, `"`, `""`)+`"`)
	}
	return options
}

// ogr2ogr returns what the program writes for the job's file.
func (c *converter) ogr2ogr(job gdalJob, options ...string) (string, error) {
	file, err := filepath.Abs(c.path)
	if err != nil {
		return "", err
	}
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() || strings.HasPrefix(file, "/vsi") || job.prefix == "" && !hasExtension(file, job.extension) {
		return "", c.errorf("this seems to be %s, which is read only from an ordinary file named *%s", job.what, cmp.Or(job.extension, ".geojson"))
	}
	out, err := runGDAL("ogr2ogr", append(options, "/vsistdout/", job.prefix+file), "", c.Limit)
	switch {
	case errors.Is(err, ErrNoGDAL):
		return "", c.withoutGDAL(job)
	case errors.Is(err, context.Canceled):
		return "", c.errorf("the layer converts to more than the limit of %d MiB; save the site's %s alone in a new file", c.Limit/source.MiB, c.Subject)
	case errors.Is(err, context.DeadlineExceeded):
		return "", c.errorf("ogr2ogr did not finish within %v; convert the file yourself, and give the result: %s", say.Duration(gdalTimeout), c.command(job))
	case err != nil:
		return "", c.errorf("ogr2ogr cannot read it as %s (%v); export it again", job.what, err)
	}
	return out, nil
}

func (c *converter) withoutGDAL(job gdalJob) error {
	layers := ""
	if job.extension == ".gpkg" && job.layer == "" {
		layers = " (if it has several layers, add the name of one)"
	}
	return c.errorf("this is %s, which needs GDAL's ogr2ogr; install it (gdal-bin on Debian), or convert the file elsewhere%s and give the result: %s",
		job.what, layers, c.command(job))
}

// command returns the job as a user would type it.
func (c *converter) command(job gdalJob) string {
	file := c.path
	if strings.HasPrefix(file, "-") {
		file = "./" + file
	}
	job.project = job.project && c.Units != Metres
	words := append(job.options(), file+".geojson", file)
	for i, word := range words {
		words[i] = shell.Quote(word)
	}
	return "ogr2ogr " + strings.Join(words, " ")
}
