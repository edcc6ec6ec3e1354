package runfile

import (
	"cmp"
	"fmt"
	"strconv"

	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
)

// Limits on walls, counted in straight segments. The work for one node grows with
// the square of the walls within its reach, or faster if they cross.
const (
	maxWalls     = 100_000
	maxNearWalls = 500
)

// wallsSection is a run file's walls: the name of a file, or a list of lines.
type wallsSection struct {
	File  string            `yaml:"file,short"`
	Lines [][]vertexSection `yaml:"lines,short"`
}

// walls resolves the walls. Listed nodes and the area must be read first, since they set the frame.
func (l *loader) walls(s *Spec) {
	d := l.readWalls(s)
	if d == nil || l.report.Failed() {
		return
	}
	frame := l.projection(d, s)
	if l.report.Failed() {
		return
	}
	for _, shape := range l.project(d, frame) {
		for _, line := range shape {
			for i := 1; i < len(line); i++ {
				if line[i-1] != line[i] {
					s.Walls = append(s.Walls, geom.Wall{From: line[i-1], To: line[i]})
				}
			}
		}
	}
}

// readWalls returns nil if there are no walls, and after some errors.
func (l *loader) readWalls(s *Spec) *drawing {
	given := l.doc.Walls
	path, key := l.option("walls", given.File)
	switch {
	case l.flags.Walls != "":
	case path != "" && given.Lines != nil:
		key.Errorf("give only one of file and lines")
		return nil
	case path == "":
		return readLines(given.Lines, key)
	}
	return l.readDrawing(l.locate(path, l.flags.Walls, wallFileName), key, ofWalls, s)
}

func readLines(lines [][]vertexSection, key yamlfile.Key) *drawing {
	if len(lines) == 0 {
		return nil
	}
	d := &drawing{subject: ofWalls, at: key.Place()}
	if !key.IsList() {
		key = key.Key("lines")
	}
	for i, line := range lines {
		d.startShape()
		d.addVertices(line, key.Index(i))
	}
	return d
}

// checkWalls enforces the limit near each node, and returns the indexes of the nodes that
// face neither side of a wall, and whether any node reaches a wall.
func (s *Spec) checkWalls() (ambiguous []int, reached bool, err error) {
	if len(s.Walls) == 0 {
		return nil, false, nil
	}
	disks := mapSlice(s.Nodes, func(n field.Node) geom.Disk { return geom.Disk{Centre: n.Position, Radius: n.MaxRadius + geom.OnWall} })
	for i, near := range s.Walls.Near(disks) {
		if len(near) > maxNearWalls {
			return nil, true, input.Errorf("node %q at %s has %d wall segments within its reach, and the limit is %d; simplify the walls, or use smaller radii",
				s.Nodes[i].ID, formatPoint(s.Nodes[i].Position, nil), len(near), maxNearWalls)
		}
		reached = reached || len(near) > 0
	}
	// Only the walls that a node touches decide its side, so its view need reach no further.
	sensors := field.Sensors(s.Nodes)
	for i := range sensors {
		sensors[i].Radius = min(sensors[i].Radius, 2*geom.OnWall)
	}
	for i, view := range s.Walls.Views(s.Area, sensors) {
		if view.Ambiguous {
			ambiguous = append(ambiguous, i)
		}
	}
	return ambiguous, reached, nil
}

func errAmbiguous(n field.Node) error {
	return input.Errorf("node %q at %s is on a wall and faces neither side; give it a heading that points away from the wall, or move it off the wall",
		n.ID, formatPoint(n.Position, nil))
}

// CheckPlace returns an input error if the run's walls would keep one more node from standing where it does.
func (s *Spec) CheckPlace(n field.Node) error {
	ambiguous, _, err := (&Spec{Area: s.Area, Walls: s.Walls, Nodes: []field.Node{n}}).checkWalls()
	if len(ambiguous) > 0 {
		return errAmbiguous(n)
	}
	return err
}

// checkFootprints reports the nodes that walls or position errors leave with nothing to count on.
func (l *loader) checkFootprints(s *Spec, from source.Place) {
	_, key := l.option("walls", "")
	ambiguous, reached, err := s.checkWalls()
	if err != nil {
		key.Errorf("%v", err)
	} else if len(s.Walls) > 0 && !reached {
		l.report.Warnf(key.Place(), "no wall is within reach of a node; the first runs from %s to %s, so check that they have the nodes' units and origin",
			formatPoint(s.Walls[0].From, nil), formatPoint(s.Walls[0].To, nil))
	}
	for _, i := range ambiguous {
		l.report.Errorf(cmp.Or(l.places[s.Nodes[i].ID], from), "%v", errAmbiguous(s.Nodes[i]))
	}
	blind := cappedWarnings{report: l.report}
	for _, n := range s.Nodes {
		if n.PositionError >= n.MaxRadius {
			blind.warnf(cmp.Or(l.places[n.ID], from), "node %q counts for nothing, since its position_error of %g m is at least its max_radius of %g m; survey it more exactly",
				n.ID, n.PositionError, n.MaxRadius)
		}
	}
	blind.close(from, "left with no radius by their position_error")
}

// formatWalls returns GeoJSON that loads as exactly the same walls, whatever the frame.
func formatWalls(walls geom.Walls) []byte {
	out := []byte(`{"type": "MultiLineString", "units": "metres", "coordinates": [`)
	number := func(m geom.Metres) string { return strconv.FormatFloat(float64(m), 'g', -1, 64) }
	for i, w := range walls {
		if i > 0 {
			out = append(out, ',')
		}
		out = fmt.Appendf(out, "\n[[%s, %s], [%s, %s]]", number(w.From.X), number(w.From.Y), number(w.To.X), number(w.To.Y))
	}
	return append(out, "\n]}\n"...)
}
