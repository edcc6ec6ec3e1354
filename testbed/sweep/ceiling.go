package sweep

import (
	"math"

	"saraband/field"
	"saraband/field/geom"
	"saraband/testbed/runfile"
)

// budget returns the days for which a field could cover its whole area if every
// node spent all its charge at its most efficient radius, with no overlap and
// nothing outside. Divided by a level of coverage it is the energy ceiling.
func budget(spec *runfile.Spec) float64 {
	var total float64 // m² days
	for i := range spec.Nodes {
		n := &spec.Nodes[i]
		r := thriftiest(n)
		total += math.Pi * float64(r*r) * float64(n.Charge) / float64(n.Model.Draw(r))
	}
	return total / float64(spec.Area.Size())
}

// leastRadius stands in for a smallest radius of zero, which would be sleep.
const leastRadius geom.Metres = 1e-6

// thriftiest returns the radius at which a node covers most for its draw. The
// ratio r²/(A·r^C + B) grows for ever if C <= 2, and otherwise has one peak.
func thriftiest(n *field.Node) geom.Metres {
	m := n.Model
	if m.A == 0 || m.C <= 2 {
		return n.MaxRadius
	}
	peak := geom.Metres(math.Pow(2*float64(m.B)/((m.C-2)*m.A), 1/m.C))
	return min(max(peak, n.MinRadius, leastRadius), n.MaxRadius)
}
