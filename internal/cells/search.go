package cells

// The search for the reach of a cell that has partial neighbours.

// searchFarthest raises farthest2 to that of a piece's farthest point in the disk that nobody
// takes. It splits the piece only by claims that take the point that would otherwise be the answer.
func (c *Cell) searchFarthest(piece []corner, open []claim) {
	e := &c.exploration
	far, far2 := c.farthestIn(piece, e.over, e.widen, e.farthest2)
	if far2 <= e.farthest2 {
		return
	}
	corners, first := len(e.corners), len(e.pieces)
	for i := c.firstTaker(far, open); i >= 0; i = c.firstTaker(far, open) {
		open[i], open[0] = open[0], open[i]
		k := &open[0]
		open = open[1:]
		seen := e.divide(piece, k)
		if len(seen) == 0 {
			continue
		}
		k.of.Took = true
		c.searchPieces(first, open)
		if disk := k.of.circle(e.widen); k.of.Covers && disk.coversCorners(seen) < len(seen) {
			if own, _ := e.split(seen, k.axis); len(own) > 0 {
				e.over = append(e.over, k.of.Neighbour)
				c.searchFarthest(own, open)
				e.over = e.over[:len(e.over)-1]
			}
		}
		e.corners = e.corners[:corners]
		return
	}
	e.farthest2, e.corners = far2, e.corners[:corners]
}

// searchPieces searches and pops the stack of pieces down to first. The farthest goes
// first, since what is found there may rule the others out.
func (c *Cell) searchPieces(first int, open []claim) {
	for e := &c.exploration; len(e.pieces) > first; {
		best, best2, last := first, -1.0, len(e.pieces)-1
		for i := first; i <= last; i++ {
			if far2 := extent2(e.pieces[i]); far2 > best2 {
				best, best2 = i, far2
			}
		}
		piece := e.pieces[best]
		if min(best2, c.radius*c.radius) <= e.farthest2 {
			e.pieces = e.pieces[:first]
			return
		}
		e.pieces[best], e.pieces = e.pieces[last], e.pieces[:last]
		c.searchFarthest(piece, open)
	}
}

// firstTaker returns the index of the first claim that takes a point of the node's disk, or -1.
// Most claims fail, each at an unpredictable test, so the first tests share one branch.
func (c *Cell) firstTaker(p vec, open []claim) int {
	// Beyond the axis a neighbour's power is below the node's own, and in its disk below zero.
	halfPower := (p.norm2() - c.radius*c.radius) / 2
next:
	for i := range open {
		k := &open[i]
		if signBit(k.rays[0].depth(p))|signBit(k.rays[1].depth(p))|(1-signBit(k.axis.depth(p)+k.covers*halfPower)) != 0 {
			continue
		}
		for n := len(k.rays); n < len(*k.piece); n++ {
			if k.edge(n, c.exploration.margin).depth(p) < 0 {
				continue next
			}
		}
		return i
	}
	return -1
}
