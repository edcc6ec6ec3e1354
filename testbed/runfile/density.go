package runfile

import (
	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/cells"
	"saraband/internal/input"
)

// Limits on neighbours and area corners in range. Those for one node keep its begin
// message under 1 MiB, and those for all nodes bound the planner's memory.
const (
	maxNeighbours    = 2_000
	maxAllNeighbours = 20_000_000
	maxCorners       = 15_000
	maxAllCorners    = 20_000_000
)

func (l *loader) checkDensity(s *Spec) {
	if key, err := s.checkDensity(); err != nil {
		_, at := l.option(key, "")
		at.Errorf("%v", err)
	}
}

// checkDensity stops at the first limit exceeded, and stores no neighbour lists. It
// returns the key to blame, nodes or area.
func (s *Spec) checkDensity() (key string, err error) {
	disks := mapSlice(s.Nodes, func(n field.Node) geom.Disk { return geom.Disk{Centre: n.Position, Radius: n.MaxRadius} })

	const hint = "check that positions and radii are in metres, or use fewer nodes or smaller radii"
	neighbours := 0
	for i, near := range cells.Overlaps(disks) {
		if len(near) > maxNeighbours {
			return "nodes", input.Errorf("node %q at %s overlaps %d others, and the limit is %d; %s",
				s.Nodes[i].ID, formatPoint(s.Nodes[i].Position, nil), len(near), maxNeighbours, hint)
		}
		neighbours += len(near)
		if neighbours > maxAllNeighbours {
			return "nodes", input.Errorf("the nodes have more than the limit of %d neighbours in all; %s", maxAllNeighbours, hint)
		}
	}

	const simplify = "simplify the outline, or use smaller radii"
	corners := 0
	for i, vicinity := range s.Area.Vicinities(disks) {
		near := vicinity.Corners()
		if near > maxCorners {
			return "area", input.Errorf("the area's convex pieces have %d corners near node %q, and the limit is %d; %s", near, s.Nodes[i].ID, maxCorners, simplify)
		}
		corners += near
		if corners > maxAllCorners {
			return "area", input.Errorf("the nodes have more than the limit of %d corners of the area near them in all; %s", maxAllCorners, simplify)
		}
	}
	return "", nil
}
