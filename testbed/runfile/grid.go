package runfile

import (
	"fmt"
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
	for i, row := range rows {
		if row.CRS == 0 || row.X == nil || row.Y == nil {
			continue
		}
		zone, ok := row.CRS.UTM()
		if !ok {
			l.report.Errorf(from, "some nodes are in EPSG:%d, and others are not; export them all in one system", row.CRS)
			return
		}
		place := zone.Locate(geom.Point{X: *row.X, Y: *row.Y})
		rows[i].X, rows[i].Y, rows[i].Lat, rows[i].Lon = nil, nil, &place.Lat, &place.Lon
	}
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
		l.report.Errorf(d.at, "%s %s in EPSG:%d, but the nodes are in EPSG:%d; %s", d.subject.name, d.subject.is, d.system, l.grid, d.conversion(l.grid))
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
	advice := "say where their 0,0 is with --origin LAT,LON"
	switch at := latLon(d.vertices()[0]); {
	case l.grid != 0 && d.path != "":
		advice = d.conversion(l.grid)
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

// conversion advises the command that takes a drawing's file into a system.
func (d *drawing) conversion(to geo.EPSG) string {
	return fmt.Sprintf("use the file that this writes: ogr2ogr -t_srs EPSG:%d %s %s",
		to, shell.Quote(fmt.Sprintf("%s.%d.geojson", d.path, to)), shell.Quote(d.path))
}
