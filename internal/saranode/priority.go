package saranode

import (
	"hash/fnv"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/sara"
)

// Opening returns a node's state before the first iteration. Knowing no
// neighbour yet, it scores as though it could sleep.
func Opening(c sara.Criterion, model energy.Model, charge energy.MilliampHours, offered geom.Metres) sara.State {
	return sara.State{Radius: offered, Score: rank(c, model, charge, offered, 0)}
}

func (n *Node) score(need geom.Metres) float64 {
	return rank(n.setup.Params.Criterion, n.setup.Model, n.setup.Charge, n.state.Radius, need)
}

// rank scores a node that could go from radius down to need.
func rank(c sara.Criterion, model energy.Model, charge energy.MilliampHours, radius, need geom.Metres) float64 {
	switch c {
	case sara.ResidualEnergy:
		return -float64(charge)
	case sara.ResidualLifetime:
		const minDraw = 1e-12 // keeps the score finite
		return -float64(charge) / max(float64(model.Draw(radius)), minDraw)
	default:
		return float64(model.Draw(radius) - model.Draw(need))
	}
}

// alpha places the node's score between the lowest and the highest among its
// rivals (equation 2 of the paper): the undecided nodes that it relies on, and that
// border the cell it has assessed, or that overlap it and have no cell.
func (n *Node) alpha(heard []sara.Heard, above uint64) float64 {
	own := n.state.Score
	low, high := own, own
	rival := func(h *sara.Heard) {
		if !h.Final && h.Needed == n.state.Needed && n.relies(h, above) {
			low, high = min(low, h.Score), max(high, h.Score)
		}
	}
	for _, i := range n.assessed.bordering {
		rival(&heard[i])
	}
	for i := range heard {
		if heard[i].Null {
			rival(&heard[i])
		}
	}
	if low == high {
		return 1
	}
	return max((own-low)/(high-low), n.setup.Params.AlphaMin)
}

// Seed derives the seed of one node's random numbers in one round.
func Seed(run int64, round int, node string) uint64 {
	id := fnv.New64a()
	id.Write([]byte(node))
	return mix(mix(mix(uint64(run))+uint64(round)) + id.Sum64())
}

// mix is the SplitMix64 step: near inputs give unrelated outputs.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
