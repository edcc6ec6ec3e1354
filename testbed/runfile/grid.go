package runfile

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/shell"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// chooseGrid keeps nodes that are all in one system in its metres. Nodes in several UTM
// zones, or in one beside an origin or degrees, get latitude and longitude instead.
func (l *loader) chooseGrid(s *Spec, rows []nodefile.Row, from source.Place) {
	first := slices.IndexFunc(rows, func(row nodefile.Row) bool { return row.CRS != 0 })
	if first < 0 {
		return
	}
	grid := rows[first].CRS
	_, isUTM := grid.UTM()
	if (s.Frame == nil || !isUTM) && !slices.ContainsFunc(rows, func(row nodefile.Row) bool { return row.Lat != nil || row.CRS != 0 && row.CRS != grid }) {
		l.grid = grid
		return
	}
	for i := range rows {
		if !leaveGrid(&rows[i]) {
			l.report.Errorf(from, "some nodes are in EPSG:%d, and others are not; export them all in one system", rows[i].CRS)
			return
		}
	}
}

// leaveGrid gives a row in a UTM zone latitude and longitude instead. It reports false for a row in any other grid.
func leaveGrid(row *nodefile.Row) bool {
	if row.CRS == 0 || row.X == nil || row.Y == nil {
		return true
	}
	zone, ok := row.CRS.UTM()
	if ok {
		place := zone.Locate(geom.Point{X: *row.X, Y: *row.Y})
		row.X, row.Y, row.Lat, row.Lon = nil, nil, &place.Lat, &place.Lon
	}
	return ok
}

// projection returns what takes a drawing into the run's metres, or nil if it is in them. The
// first of the nodes, the area and the walls to name a system sets it, and the others follow.
// A drawing in a foreign UTM zone is turned into degrees.
func (l *loader) projection(d *drawing, s *Spec) geo.Projection {
	own, ownUTM := d.system.UTM()
	grid, gridUTM := l.grid.UTM()
	switch {
	case d.system == 0:
	case l.grid == 0 && s.Frame == nil:
		l.grid = d.system
	case d.system == l.grid, ownUTM && own == grid:
		return nil
	case ownUTM && (gridUTM || l.grid == 0):
		for _, ring := range slices.Concat(d.shapes...) {
			for i, p := range ring {
				place := own.Locate(p)
				ring[i] = geom.Point{X: geom.Metres(place.Lon), Y: geom.Metres(place.Lat)}
			}
		}
		d.units = latAndLon
	case l.grid != 0:
		l.toGrid(d, d.system)
		return nil
	}

	switch {
	case !l.inDegrees(d, s):
		return nil
	case gridUTM:
		return grid
	case s.Frame != nil:
		return s.Frame
	case len(s.Nodes) == 0 && d.subject == ofArea:
		s.Frame = centredFrame(mapSlice(d.vertices(), latLon))
		return s.Frame
	}
	if l.grid != 0 {
		l.toGrid(d, 4326)
		return nil
	}
	corner, _ := geom.Area{d.vertices()}.Bounds()
	advice := fmt.Sprintf("say where their 0,0 is with --origin; if it is the south-west corner of %s, give --origin %.10g,%.10g",
		d.subject.name, latLon(corner).Lat, latLon(corner).Lon)
	switch at := latLon(d.vertices()[0]); {
	case len(s.Nodes) > 0 && geo.CouldBeUTM(s.Nodes[0].Position) && at.Valid():
		for number := range 60 {
			zone := geo.UTM{Zone: number + 1, South: at.Lat < 0}
			if p, ok := zone.Project(at); ok && p.Sub(s.Nodes[0].Position).Norm() < maxFieldRadius/2 {
				advice = fmt.Sprintf("they fit UTM zone %d, so give --crs EPSG:%d", zone.Zone, zone.EPSG())
			}
		}
	case d.subject == ofWalls:
		advice += ", or give --frame metres if the walls are in metres too"
	}
	l.report.Errorf(d.at, "%s %s in latitude and longitude, but the nodes are in metres; %s", d.subject.name, d.subject.is, advice)
	return nil
}

var errGridUnit = errors.New("that may not be in metres, so export the nodes as EPSG:4326")

// toGrid takes a drawing from a system into the nodes' grid, which only GDAL can do.
func (l *loader) toGrid(d *drawing, from geo.EPSG) {
	points, err := d.vertices(), nodefile.ErrNoGDAL
	system, grid := fmt.Sprint("EPSG:", int(from)), fmt.Sprint("EPSG:", int(l.grid))
	if !l.grid.InMetres() {
		err = errGridUnit
	} else if !l.untrusted {
		points, err = nodefile.Transform(points, system, grid)
	}
	if err == nil {
		for _, ring := range slices.Concat(d.shapes...) {
			points = points[copy(ring, points):]
		}
		return
	}
	advice := ""
	// A path with #NAME is no file, and ogr2ogr does not take it.
	if _, missing := os.Stat(d.path); missing == nil && (errors.Is(err, nodefile.ErrNoGDAL) || errors.Is(err, errGridUnit)) {
		advice = fmt.Sprintf(", or use the file that this writes: ogr2ogr -s_srs %s -t_srs %s %s %s",
			system, grid, shell.Quote(fmt.Sprintf("%s.%d.geojson", d.path, l.grid)), shell.Quote(d.path))
	}
	l.report.Errorf(d.at, "%s %s in %s, but the nodes are in %s; %v%s", d.subject.name, d.subject.is, system, grid, err, advice)
}
