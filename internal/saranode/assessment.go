package saranode

import (
	"saraband/field/geom"
	"saraband/field/sara"
	"saraband/internal/cells"
)

// An assessment is the reach that a node found in an iteration's first step. No radius changes
// in that step, so it often holds in the second too. Neighbours go by their place among those heard.
type assessment struct {
	taken     bool
	reach     geom.Metres
	bordering []int
	shapers   cells.Labels // the neighbours without which the cell might differ

	heard, decided int // numbers of neighbours
}

// take notes the reach that a view has just computed.
func (a *assessment) take(v *view, reach geom.Metres) {
	*a = assessment{
		taken: true, reach: reach, bordering: v.bordering(a.bordering[:0]), shapers: v.cell.Cutters(),
		heard: len(v.heard), decided: len(v.finals),
	}
	for i := range v.partials {
		a.shapers.Add(int(v.partials[i].Label))
		if v.partials[i].Covers {
			a.decided++
		}
	}
}

// holds reports whether no neighbour has since left or decided, and none that shaped the cell has
// taken a ticket. Within an iteration none can come back.
func (a *assessment) holds(heard []sara.Heard) bool {
	if !a.taken || len(heard) != a.heard {
		return false
	}
	decided := 0
	for i := range heard {
		h := &heard[i]
		if (h.Ticket != 0 || h.Radius == 0) && a.shapers.Has(i) {
			return false
		}
		if h.Final && h.Radius > 0 {
			decided++
		}
	}
	return decided == a.decided
}
