package nodefile

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"saraband/field/geo"
	"saraband/internal/say"
	"saraband/internal/shell"
	"saraband/internal/yamlfile/source"
)

// gdalTimeout bounds one run of ogr2ogr. Tests shorten it.
var gdalTimeout = time.Minute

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
}

func (c *converter) shapefile() (File, error) {
	if c.part != "" {
		return File{}, c.noParts()
	}
	beside := func(extension string) bool {
		stem := strings.TrimSuffix(c.path, filepath.Ext(c.path))
		_, lower := os.Stat(stem + extension)
		_, upper := os.Stat(stem + strings.ToUpper(extension))
		return lower == nil || upper == nil
	}
	if hasExtension(c.path, ".shp") && (!beside(".shx") || c.Subject == Nodes && !beside(".dbf")) {
		return File{}, c.errorf("a Shapefile needs its .shx and .dbf files, and its .prj if it has one; copy them beside it")
	}
	return c.gdal(gdalJob{what: "a Shapefile", extension: ".shp", project: beside(".prj")})
}

func (c *converter) geoPackage() (File, error) {
	job := gdalJob{what: "a GeoPackage", extension: ".gpkg", layer: c.part, project: true}
	// The standard keeps the ids 0 and -1 for undefined systems, and GDAL adds 99999.
	listing, err := c.ogr2ogr(job, "-f", "CSV", "-sql",
		"SELECT table_name, geometry_type_name, srs_id NOT IN (0, -1, 99999) AS located FROM gpkg_geometry_columns ORDER BY 1")
	if err != nil {
		return File{}, err
	}
	layers, err := csv.NewReader(strings.NewReader(listing)).ReadAll()
	if err != nil || len(layers) < 2 || len(layers[0]) != 3 {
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
	job.project = layers[1+slices.Index(all, job.layer)][2] == "1"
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
	program, err := exec.LookPath("ogr2ogr")
	if err != nil {
		return "", c.withoutGDAL(job)
	}
	ctx, cancel := context.WithTimeout(context.Background(), gdalTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, append(options, "/vsistdout/", job.prefix+file)...)
	out, complaints := &cappedBuffer{limit: c.Limit, full: cancel}, &cappedBuffer{limit: source.MiB, full: func() {}}
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = out, complaints, time.Second
	cmd.Env = append(os.Environ(), "PROJ_NETWORK=OFF")
	err = cmd.Run()
	// ogr2ogr ends well after some errors that lose features.
	_, complaint, failed := strings.Cut(complaints.data.String(), "ERROR")
	switch {
	case errors.Is(ctx.Err(), context.Canceled):
		return "", c.errorf("the layer converts to more than the limit of %d MiB; save the site's %s alone in a new file", c.Limit/source.MiB, c.Subject)
	case ctx.Err() != nil:
		return "", c.errorf("ogr2ogr did not finish within %v; convert the file yourself, and give the result: %s", say.Duration(gdalTimeout), c.command(job))
	case failed:
		complaint, _, _ = strings.Cut(strings.TrimLeft(complaint, " 0123456789:"), "\n")
		return "", c.errorf("ogr2ogr cannot read it as %s (%.300s); export it again", job.what, printable(complaint))
	case err != nil:
		return "", c.errorf("ogr2ogr cannot read it as %s (%v); export it again", job.what, err)
	}
	return out.data.String(), nil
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

// A cappedBuffer keeps what is written up to a limit, and calls full for the rest.
type cappedBuffer struct {
	data  bytes.Buffer
	limit int
	full  func()
}

func (b *cappedBuffer) Write(p []byte) (int, error) {
	if b.data.Len()+len(p) > b.limit {
		b.full()
		return len(p), nil
	}
	return b.data.Write(p)
}
