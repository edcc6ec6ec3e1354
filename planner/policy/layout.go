package policy

import (
	"saraband/field/geom"
	"saraband/internal/cells"
)

// A Layout knows where the nodes of a field stand, and which can overlap which.
// Nodes are identified by index. It is immutable, so goroutines may share it.
type Layout cells.Layout

// NewLayout indexes nodes, each with the largest radius that it will ever have.
// The planner does this for a run; a policy's own tests may need it.
func NewLayout(area geom.Area, disks []geom.Disk) *Layout {
	return (*Layout)(cells.NewLayout(area, disks))
}

// NewFootprintLayout is [NewLayout] for nodes with beams, walls or position errors.
func NewFootprintLayout(area geom.Area, walls geom.Walls, sensors []geom.Sensor) *Layout {
	return (*Layout)(cells.NewFootprintLayout(area, walls, sensors))
}

// Plain returns the same nodes as full disks, with no walls and no position errors.
func (l *Layout) Plain() *Layout { return (*Layout)(l.cells().Plain()) }

// View returns what node i sees.
func (l *Layout) View(i int) geom.View { return l.cells().View(i) }

// PositionError returns by how much node i's radius is reduced before it counts.
func (l *Layout) PositionError(i int) geom.Metres { return l.cells().PositionError(i) }

func (l *Layout) cells() *cells.Layout { return (*cells.Layout)(l) }

// Area returns the ground to be watched.
func (l *Layout) Area() geom.Area { return l.cells().Area() }

// Position returns where node i is.
func (l *Layout) Position(i int) geom.Point { return l.cells().Position(i) }

// Near returns the nodes that can overlap node i, nearest first.
func (l *Layout) Near(i int) []geom.Near { return l.cells().Near(i) }

// Gauge returns a new gauge for the layout.
func (l *Layout) Gauge() *Gauge { return (*Gauge)(l.cells().Gauge()) }

// A Gauge measures candidate plans exactly, by the nodes' footprints. A plan is a radius for
// every node, with zero for those that are off. A gauge is not safe for concurrent use.
type Gauge cells.Gauge

// Coverage returns the share of the area, from 0 to 1, that a plan covers.
func (g *Gauge) Coverage(plan []geom.Metres) float64 { return (*cells.Gauge)(g).Coverage(plan) }

// Least returns the smallest radius with which node i covers all the ground
// within the given radius that no other node covers. Zero means that it can sleep.
func (g *Gauge) Least(i int, within geom.Metres, plan []geom.Metres) geom.Metres {
	return (*cells.Gauge)(g).Least(i, within, plan)
}
