package sweep

import (
	"math"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/testbed/runfile"
)

// energyBudget returns the days for which a field could cover its whole area if every
// node spent all its charge at its most efficient radius, with no overlap and
// nothing outside. Divided by a level of coverage it is the energy ceiling. It counts
// beams, and all that is harvested within a duration; walls and position errors only take more away.
func energyBudget(spec *runfile.Spec, duration time.Duration) float64 {
	perWatt := energy.Balance{}.After(energy.Use{To: duration}, spec.Sun.With(1), 0).Harvested
	var total float64 // m² days
	for i := range spec.Nodes {
		n := &spec.Nodes[i]
		r, charge := mostEfficientRadius(n), n.Charge+perWatt*energy.MilliampHours(n.Panel)
		total += n.Beams.Share() * math.Pi * float64(r*r) * float64(charge) / float64(n.Model.Draw(r))
	}
	return total / float64(spec.Area.Size())
}

// minRadius replaces a minimum radius of zero, which would mean sleep.
const minRadius geom.Metres = 1e-6

// mostEfficientRadius returns the radius at which a node covers the most area per mAh.
// The ratio r²/(A·r^C + B) keeps growing if C <= 2, and otherwise has one peak.
func mostEfficientRadius(n *field.Node) geom.Metres {
	m := n.Model
	if m.A == 0 || m.C <= 2 {
		return n.MaxRadius
	}
	peak := geom.Metres(math.Pow(2*float64(m.B)/((m.C-2)*m.A), 1/m.C))
	return min(max(peak, n.MinRadius, minRadius), n.MaxRadius)
}
