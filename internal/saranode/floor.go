package saranode

import (
	"math"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/sara"
)

// Shrinking saves only what range costs, and makes more nodes needed, each of which pays the
// constant part of its draw. So a node first shrinks no further than a floor, at which it sleeps or
// is found to be needed. Once that is settled around it, it trims its radius as far as it can.

// headroom is by how much the floor lies above the most economical radius, because
// trimming then takes some of it off. From 1 to 1.25, lifetimes differ by under 5%.
const headroom = 1.25

// floor returns the radius at which a node decides whether to sleep.
func (s *Setup) floor() geom.Metres {
	m, paper := s.Model, energy.Paper()
	if m.A == paper.A && m.B == paper.B && m.C == paper.C {
		return s.Smallest // the paper's model gets the paper's algorithm
	}
	if m.A == 0 || m.C <= 2 {
		return s.Offered
	}
	// The ground for each mAh, r² / (a r^c + b - sleep), peaks here.
	best := math.Pow(2*float64(max(m.B-m.Sleep, 0))/((m.C-2)*m.A), 1/m.C)
	return min(max(geom.Metres(headroom*best)+s.PositionError, s.Smallest), s.Offered)
}

// trims reports whether a node that is needed at its floor has anything to gain below it.
func (n *Node) trims() bool { return n.floor > n.setup.Smallest && n.setup.Model.A > 0 }

// settled reports whether every neighbour has decided whether it stays awake.
func settled(heard []sara.Heard) bool {
	for i := range heard {
		if h := &heard[i]; h.Radius > 0 && !h.Final && !h.Needed {
			return false
		}
	}
	return true
}
