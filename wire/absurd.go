package wire

import (
	"fmt"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
)

const (
	// maxStray is farther than a node is carried from its place and its field, and than any GPS error.
	maxStray geom.Metres = 10_000
	// maxBattery is 10,000 Ah, which is several tonnes of lead.
	maxBattery energy.MilliampHours = 1e7
	// overfull is how far above its nominal capacity a gauge may read a fresh battery.
	overfull = 1.25
)

// Absurdity says why a well-formed reading cannot be true of a run's node, or returns "".
func (r *Reading) Absurdity(n *field.Node, area geom.Area) string {
	if r.Sub(n.Position).Norm() > maxStray {
		low, high := area.Bounds()
		nearest := geom.Point{X: min(max(r.X, low.X), high.X), Y: min(max(r.Y, low.Y), high.Y)}
		if away := r.Sub(nearest).Norm(); away > maxStray {
			return fmt.Sprintf("it reports a position %.0f km from the area; check its position or origin", away/1000)
		}
	}
	capacity := max(n.Capacity, r.Capacity)
	if r.Capacity == 0 {
		capacity = max(capacity, maxBattery) // it does not say what it holds
	}
	switch {
	case r.Capacity > max(n.Capacity, maxBattery):
		return fmt.Sprintf("it reports a capacity of %.4g mAh, more than any battery has; check its battery settings", r.Capacity)
	case r.Charge > overfull*capacity:
		return fmt.Sprintf("it reports a charge of %.4g mAh, more than its battery can hold; check its gauge", r.Charge)
	}
	return ""
}
