package runfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"saraband/field"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// MaxNodes is the most nodes that a run can have.
const MaxNodes = nodefile.MaxNodes

// VacancyFlags ask for a run to which nodes will be added. It may have none yet.
type VacancyFlags struct {
	Device string // --device, of the new nodes
	Mounts string // --mounts, a node file of the places where one can stand
}

// A Vacancy says what the nodes that are added to a run are like.
type Vacancy struct {
	// Mounts are the free places where one can stand. Nil means anywhere in the area.
	Mounts []Mount
	// InDegrees says that the site was given in latitude and longitude.
	InDegrees bool
	// Flags make the run file read a file of [Spec.NodeFile] as it was written.
	Flags []string

	template template
}

// A Mount is a place for one node.
type Mount struct {
	Position geom.Point
	Heading  *geom.Degrees // nil if the node may face any way
}

// Node returns a new node, with a full battery and no id or position.
func (v *Vacancy) Node() field.Node { return v.template.place("", geom.Point{}) }

// Facing is Node, turned to a heading.
func (v *Vacancy) Facing(heading geom.Degrees) field.Node {
	return template{Prototype: v.template.Facing(heading)}.place("", geom.Point{})
}

// vacancy resolves the new nodes, once the rest of the site is known.
func (l *loader) vacancy(s *Spec, devices catalogue, hull bool) {
	given := l.flags.Vacancy
	if given == nil {
		return
	}
	t, known := devices.resolve(given.Device, nodefile.Traits{})
	if !known {
		l.flag("device").Errorf("%s", devices.unknown(given.Device))
	}
	t.Charge = t.Capacity
	v := &Vacancy{template: t}
	if s.Vacancy = v; given.Mounts != "" {
		if v.Mounts = l.mounts(s, given.Mounts); hull {
			l.flag("mounts").Errorf("a mount beyond the nodes' convex hull would change the area; give one with --area or in the run file")
		}
	}

	column, units := "x=x", nodefile.Metres
	if v.InDegrees = l.geographic; v.InDegrees {
		// The default origin is the nodes' middle, which new nodes would move.
		column, units = "lat=lat", nodefile.Degrees
		v.Flags = append(v.Flags, "--origin", s.Frame.Origin.Text())
	} else if l.grid.InMetres() {
		v.Flags = append(v.Flags, "--crs", fmt.Sprint("EPSG:", int(l.grid)))
	}
	if l.doc.Columns != nil {
		v.Flags = append(v.Flags, "--columns", column)
	}
	if l.doc.Decimal != "" {
		v.Flags = append(v.Flags, "--decimal", "point")
	}
	if stated, _ := l.option("frame", l.doc.Frame.Units); stated != "" {
		v.Flags = append(v.Flags, "--frame", string(units))
	}
}

// mounts reads a file of mounts, and leaves out those that are taken.
func (l *loader) mounts(s *Spec, path string) (free []Mount) {
	const sameSpot geom.Metres = 0.02
	from := source.Place{Name: path}
	rows := l.readRows(path, l.flag("mounts"), nodefile.Options{Units: l.parseOptions().Units, GDAL: true}, catalogue{})
	if !l.alignMounts(s, rows) {
		return nil
	}
	if s.Frame == nil && slices.ContainsFunc(rows, func(row nodefile.Row) bool { return row.Lat != nil }) {
		l.report.Errorf(from, "the mounts are in degrees and the site is in metres; say where 0,0 is with frame.origin or --origin")
		return nil
	}
	l.projectRows(s, rows, from)
	key := func(p geom.Point) [2]int64 {
		return [2]int64{int64(math.Round(float64(p.X / sameSpot))), int64(math.Round(float64(p.Y / sameSpot)))}
	}
	taken := map[[2]int64]bool{}
	for _, n := range s.Nodes {
		taken[key(n.Position)] = true
	}
	for _, row := range rows {
		if row.X == nil || row.Y == nil {
			l.report.Warnf(row.At, "mount %q has no position and is left out", row.ID)
		} else if at := (geom.Point{X: *row.X, Y: *row.Y}); !taken[key(at)] {
			free = append(free, Mount{at, row.Heading})
		}
	}
	if free == nil && !l.report.Failed() {
		l.report.Errorf(from, "no mount is free; list places at which no node stands yet")
	}
	return free
}

// alignMounts takes mounts from another system into the site's UTM zone, or into degrees if the
// site has a frame. A site with neither a grid nor a frame is taken to share the mounts' grid.
func (l *loader) alignMounts(s *Spec, rows []nodefile.Row) (ok bool) {
	zone, inUTM := l.grid.UTM()
	for i := range rows {
		row := &rows[i]
		foreign := row.CRS != 0 && row.CRS != l.grid && (l.grid != 0 || s.Frame != nil)
		if foreign && (!leaveGrid(row) || !inUTM && s.Frame == nil) {
			l.report.Errorf(row.At, "the mount is in EPSG:%d, and the site is not; export the mounts in the site's system", row.CRS)
			return false
		}
		if !inUTM || row.Lat == nil || row.Lon == nil {
			continue
		}
		at, near := zone.Project(row.Place())
		if !near {
			l.report.Errorf(row.At, "the mount is far from UTM zone %d, which the site is in; check the order and signs of latitude and longitude", zone.Zone)
			return false
		}
		row.X, row.Y, row.Lat, row.Lon = &at.X, &at.Y, nil, nil
	}
	return true
}

// With returns the run with other nodes, which it sorts. A field beyond the limits of a
// run file is an input error.
func (s *Spec) With(nodes []field.Node) (*Spec, error) {
	spec := *s
	spec.Nodes = nodes
	slices.SortFunc(nodes, func(a, b field.Node) int { return cmp.Compare(a.ID, b.ID) })
	if _, err := spec.checkDensity(); err != nil {
		return nil, err
	}
	ambiguous, _, err := spec.checkWalls()
	if err != nil {
		return nil, err
	}
	if len(ambiguous) > 0 {
		return nil, input.Errorf("%w", errAmbiguous(nodes[ambiguous[0]]))
	}
	return &spec, nil
}

// NodeFile returns the nodes as CSV, in degrees if the run's Vacancy is.
func (s *Spec) NodeFile() []byte {
	var frame *geo.Frame
	if s.Vacancy != nil && s.Vacancy.InDegrees {
		frame = s.Frame
	}
	return nodefile.FormatIn(frame, s.Nodes)
}
