package policy

import (
	"cmp"
	"slices"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/internal/cells"
)

// vrcsc is Variable Radii Connected Sensor Cover, reconstructed from section 6
// of the SARA paper. Each radius reaches the farthest vertex of the node's
// ordinary Voronoi cell. A node whose neighbours can take over its cell sleeps
// if that saves more than they must add.
//
// Ordinary cells take no account of radii, so where offers differ a node may be
// given ground that it cannot reach, and holes open. That is the algorithm's
// own flaw, and is kept.
type vrcsc struct{}

func (vrcsc) Plan(f *Field) []geom.Metres {
	voronoi := f.Layout.cells().Plain().Voronoi()
	awake := f.Offers() // zero once a node sleeps
	radii := make([]geom.Metres, len(awake))
	fitToCells := func() {
		for i := range awake {
			if n := &f.Nodes[i]; awake[i] == 0 || n.Smallest == n.Offered {
				radii[i] = awake[i]
			} else {
				radii[i] = max(voronoi.Reach(i, awake), n.Smallest)
			}
		}
	}
	fitToCells()

	// A node that sleeps changes the benefit for its neighbours, so check the
	// redundant nodes that stayed awake again, until none of them sleeps.
	for waiting, settled := vrcscOrder(f), false; !settled; {
		settled = true
		stayed := waiting[:0]
		for _, i := range waiting {
			switch heirs, redundant := voronoi.Heirs(i, awake); {
			case !redundant:
			case len(heirs) > 0 && vrcscBenefit(f, radii, i, heirs) <= 0:
				stayed = append(stayed, i)
			default:
				awake[i], settled = 0, false
				for _, heir := range heirs {
					radii[heir.Index] = max(radii[heir.Index], heir.Reach)
				}
			}
		}
		waiting = stayed
	}

	// A node can gain ground from a cell that it did not border: a node at the
	// same position, or one across a gap in the area.
	fitToCells()
	return radii
}

// vrcscOrder lists the living nodes in the order in which they may go to sleep.
// The paper gives none, so those with the least charge get the first chance.
func vrcscOrder(f *Field) []int {
	order := make([]int, 0, len(f.Nodes))
	for i := range f.Nodes {
		if f.Nodes[i].Offered > 0 {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(f.Nodes[i].Charge, f.Nodes[j].Charge), i-j) })
	return order
}

// vrcscBenefit returns what node i saves by sleeping, minus the extra draw of the
// neighbours that take over its cell.
func vrcscBenefit(f *Field, radii []geom.Metres, i int, heirs []cells.Heir) energy.Draw {
	benefit := f.Nodes[i].Model.Draw(radii[i]) - f.Nodes[i].Model.Sleep
	for _, heir := range heirs {
		if model, radius := &f.Nodes[heir.Index].Model, radii[heir.Index]; heir.Reach > radius {
			benefit -= model.Draw(heir.Reach) - model.Draw(radius)
		}
	}
	return benefit
}
