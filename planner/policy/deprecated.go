package policy

import (
	"saraband/field/geom"
	"saraband/internal/cells"
)

// Fits reports whether the layout also serves for these disks.
//
// Deprecated: Compare the pointers of two rounds' layouts instead.
func (l *Layout) Fits(disks []geom.Disk) bool { return l.cells().Fits(disks) }

// Vicinity returns the part of the area that is near node i.
//
// Deprecated: Use [geom.Area.Vicinities].
func (l *Layout) Vicinity(i int, radius geom.Metres) geom.Area { return l.cells().Vicinity(i, radius) }

// Crossings returns the points at which the nodes' circles cross.
//
// Deprecated: It is for the built-in policy dlm, and its result has no public type.
func (l *Layout) Crossings() *cells.Crossings { return l.cells().Plain().Crossings() }

// Voronoi returns the layout's Voronoi diagram.
//
// Deprecated: It is for the built-in policy vrcsc, and its result has no public type.
func (l *Layout) Voronoi() *cells.Voronoi { return l.cells().Plain().Voronoi() }

// Cell returns node i's Voronoi-Laguerre cell.
//
// Deprecated: Use [Gauge.Least] and [Gauge.Coverage].
func (g *Gauge) Cell(i int, plan []geom.Metres) *cells.Cell { return (*cells.Gauge)(g).Cell(i, plan) }

// New returns a policy for one run. It is nil for [SARA] and for unknown names.
//
// Deprecated: Use [Lookup], which tells the two apart.
func New(name string, s Settings) Policy {
	d, err := Lookup(name)
	if err != nil {
		return nil
	}
	return d.New(s)
}
