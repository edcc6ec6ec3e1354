package runfile

import (
	"cmp"
	"strings"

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

// openDrawing opens the file of an area or walls. Listed nodes must be read first.
func (l *loader) openDrawing(path string, of *subject, s *Spec) (nodefile.File, error) {
	q := nodefile.Request{Subject: nodefile.Area, Limit: of.fileSize}
	if of == ofWalls {
		q.Subject = nodefile.Walls
	}
	stated := strings.ToLower(strings.TrimSpace(cmp.Or(l.flags.Frame, l.doc.Frame.Units)))
	switch _, inUTM := l.grid.UTM(); {
	case inUTM: // degrees can be projected into it
	case s.Frame == nil && (len(s.Nodes) > 0 || s.Area != nil || strings.HasPrefix(stated, "m")):
		q.Units = nodefile.Metres
	case s.Frame != nil && l.flags.Origin == "" && l.doc.Frame.Origin == nil:
		q.Units = nodefile.Degrees
	}
	return l.open(path, q)
}
