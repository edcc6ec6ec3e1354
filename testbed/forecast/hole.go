package forecast

import (
	"cmp"
	"math"
	"slices"

	"saraband/field/geom"
	"saraband/field/history"
)

const (
	gridCells    = 250_000 // about so many over the area's bounding box
	nearestNodes = 3
)

// A grid samples the area at the middles of square cells, in rows.
type grid struct {
	low           geom.Point
	step          geom.Metres
	columns, rows int
}

func newGrid(area geom.Area) grid {
	low, high := area.Bounds()
	size := high.Sub(low)
	step := max(geom.Metres(math.Sqrt(float64(size.X*size.Y)/gridCells)), max(size.X, size.Y)/gridCells)
	return grid{low, step, int(size.X/step) + 1, int(size.Y/step) + 1}
}

func (g grid) point(cell int) geom.Point {
	return geom.Point{X: g.low.X + g.step*(geom.Metres(cell%g.columns)+0.5), Y: g.low.Y + g.step*(geom.Metres(cell/g.columns)+0.5)}
}

// covered returns which cells the sensors cover.
func (g grid) covered(sensors []geom.Sensor, views []geom.View, radius func(i int) geom.Metres) []bool {
	cells := make([]bool, g.columns*g.rows)
	for i, s := range sensors {
		r, at := s.Counted(radius(i)), s.Centre.Sub(g.low)
		for row := max(int((at.Y-r)/g.step), 0); r > 0 && row <= min(int((at.Y+r)/g.step), g.rows-1); row++ {
			for column := max(int((at.X-r)/g.step), 0); column <= min(int((at.X+r)/g.step), g.columns-1); column++ {
				if cell := row*g.columns + column; !cells[cell] {
					p := g.point(cell).Sub(s.Centre)
					cells[cell] = p.Norm() <= r && views[i].Sees(p)
				}
			}
		}
	}
	return cells
}

// largest returns the largest connected piece of some cells, which it clears.
func (g grid) largest(cells []bool) (best []int) {
	for first := range cells {
		var piece []int
		take := func(cell int, exists bool) {
			if exists && cells[cell] {
				piece, cells[cell] = append(piece, cell), false
			}
		}
		take(first, true)
		for k := 0; k < len(piece); k++ { //nolint:intrange // take makes the piece longer
			cell := piece[k]
			take(cell-1, cell%g.columns > 0)
			take(cell+1, cell%g.columns < g.columns-1)
			take(cell-g.columns, cell >= g.columns)
			take(cell+g.columns, cell+g.columns < len(cells))
		}
		if len(piece) > len(best) {
			best = piece
		}
	}
	return best
}

// findHole returns the largest piece of ground that a round leaves uncovered. Ground that no
// battery would cover counts only if there is no other. It is nil for a hole finer than the grid.
func (p *present) findHole(rows []history.NodeRound) *Hole {
	sensors := make([]geom.Sensor, len(rows))
	for i, row := range rows {
		k, _ := p.find(row.Node)
		sensors[i] = p.nodes[k].Sensor()
		sensors[i].Centre, sensors[i].PositionError = row.Position, row.PositionError
	}
	g, views := newGrid(p.run.Area), p.run.Walls.Views(p.run.Area, sensors)
	open := g.covered(sensors, views, func(i int) geom.Metres { return rows[i].Radius })
	lost := g.covered(sensors, views, func(i int) geom.Metres { return sensors[i].Radius })
	for cell, covered := range open {
		open[cell] = !covered && p.run.Area.Contains(g.point(cell))
		lost[cell] = lost[cell] && open[cell]
	}
	piece := g.largest(lost)
	if piece == nil {
		piece = g.largest(open)
	}
	if piece == nil {
		return nil
	}

	var middle geom.Point
	for _, cell := range piece {
		at, n := g.point(cell), geom.Metres(len(piece))
		middle.X, middle.Y = middle.X+at.X/n, middle.Y+at.Y/n
	}
	nearest := slices.MinFunc(piece, func(a, b int) int { return cmp.Compare(g.point(a).Sub(middle).Norm(), g.point(b).Sub(middle).Norm()) })
	h := &Hole{Point: g.point(nearest), Size: geom.SquareMetres(len(piece)) * geom.SquareMetres(g.step*g.step)}
	if frame := p.run.Frame; frame != nil {
		h.Location = new(frame.Locate(h.Point))
	}
	for _, row := range rows {
		h.Nearest = append(h.Nearest, Neighbour{row.Node, row.Position.Sub(h.Point).Norm()})
	}
	slices.SortStableFunc(h.Nearest, func(a, b Neighbour) int { return cmp.Compare(a.Distance, b.Distance) })
	h.Nearest = slices.Clone(h.Nearest[:min(len(rows), nearestNodes)])
	return h
}
