package runfile

import (
	"strings"

	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// open reads a file of nodes, an area or walls, in any format. A submitted run has only
// the formats that [Spec.Files] writes, so nothing of it is unpacked or given to GDAL.
func (l *loader) open(path string, q nodefile.Request) (nodefile.File, error) {
	if l.untrusted {
		data, err := source.ReadString(path, q.Limit)
		return nodefile.File{Name: path, Data: data}, err
	}
	return nodefile.Open(path, q, l.report)
}

// readDrawing reads the file of an area or walls that key names. Listed nodes must be read
// first. It returns nil after an error, and for the empty path that follows one.
func (l *loader) readDrawing(path string, key yamlfile.Key, of *subject, s *Spec) *drawing {
	if path == "" {
		return nil
	}
	q := nodefile.Request{Subject: of.kind, Limit: of.fileSize}
	switch _, inUTM := l.grid.UTM(); {
	case inUTM: // degrees can be projected into it
	case s.Frame == nil && (len(s.Nodes) > 0 || s.Area != nil || strings.HasPrefix(l.statedUnits(), "m")):
		q.Units = nodefile.Metres
	case s.Frame != nil && l.flags.Origin == "" && l.doc.Frame.Origin == nil:
		q.Units = nodefile.Degrees
	}

	var d *drawing
	f, err := l.open(path, q)
	if err == nil {
		d, err = parseGeoJSON(f.Name, f.Data, of, l.report)
	}
	if err != nil {
		key.Errorf("%v", err)
		return nil
	}
	d.path = path
	if f.Degrees {
		d.units = latAndLon
	}
	return d
}
