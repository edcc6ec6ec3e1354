package place

import (
	"math"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
)

// rings is how many distances a profile tells apart. They enclose equal ground.
const rings = 256

// A profile is what a node adds to a spot's depth, by the square of their distance.
type profile [rings]float64

// A mark is what a node adds to one spot.
type mark struct {
	spot  int32
	depth float64
}

// footprint appends the marks of a node to marks.
func (g *ground) footprint(marks []mark, n *field.Node, view geom.View, p *profile) []mark {
	reach := n.Sensor().Counted(n.MaxRadius)
	if reach <= 0 || view.Ambiguous {
		return marks
	}
	shift, perRing := g.low.Sub(n.Position), rings/(reach*reach)
	visit := func(row, from, to int) {
		y := shift.Y + geom.Metres(row)*g.step
		for col := from; col < to; col++ {
			if spot, x := row*g.cols+col, shift.X+geom.Metres(col)*g.step; g.inside[spot] {
				marks = append(marks, mark{int32(spot), p[min(int((x*x+y*y)*perRing), rings-1)]})
			}
		}
	}
	if !view.Limited {
		g.scan(n.Position, nil, reach, visit)
	}
	for _, piece := range view.Pieces {
		g.scan(n.Position, piece, reach, visit)
	}
	return marks
}

// A recipe is one guess at how a layout's depths make its life.
type recipe struct {
	// A spot's depth is the sum of the days of the nodes that see it, each to this
	// power. At 1 they take turns, and at a high power only the best one counts.
	power int
	// steepness says how sharply a spot's risk falls as its depth passes the level.
	steepness int
	// falloff is the power of a radius's draw by which its days fall. Above 1 it discounts
	// far nodes, which have ground of their own to pay for.
	falloff float64
}

// profile returns the days for which a node could pay for each radius, to the recipe's power.
func (r recipe) profile(n *field.Node, sun energy.Harvest) *profile {
	const year = 365 * energy.Day
	budget := n.Charge
	if harvest := sun.With(n.Panel); !harvest.IsZero() {
		budget = max(budget, harvest.Sustains(n.Charge, n.Capacity, 0, year).Over(year))
	}
	var p profile
	reach := max(n.Sensor().Counted(n.MaxRadius), 0)
	least := float64(n.Model.Draw(max(n.MinRadius, n.MaxRadius/3)))
	for i := range p {
		radius := max(reach*geom.Metres(math.Sqrt((float64(i)+0.5)/rings))+n.PositionError, n.MinRadius)
		p[i] = raise(float64(budget)/least*math.Pow(least/float64(n.Model.Draw(radius)), r.falloff), r.power)
	}
	return &p
}

// raise is math.Pow for a small whole power, and much faster.
func raise(x float64, power int) float64 {
	result := 1.0
	for ; power > 0; power, x = power>>1, x*x {
		if power&1 == 1 {
			result *= x
		}
	}
	return result
}

// depths is a model of a layout that is thousands of times cheaper than simulation. A
// spot's risk is near 1 if its depth is below the level, and near 0 above it. The
// level is the one at which the mean risk is the share that the target lets go, so a
// move that lowers the risks raises the level, which stands for the field's life.
type depths struct {
	*ground
	recipe
	depth    []float64
	weight   []float32 // of each spot's risk
	perLevel float64
}

// newDepths returns the model of the nodes that there are.
func newDepths(g *ground, r recipe, views []geom.View, weight []float32) *depths {
	d := &depths{ground: g, recipe: r, depth: make([]float64, len(g.inside)), weight: weight}
	var marks []mark
	for i := range g.spec.Nodes {
		n := &g.spec.Nodes[i]
		marks = g.footprint(marks[:0], n, views[i], r.profile(n, g.spec.Sun))
		d.add(marks, 1)
	}
	return d
}

func (d *depths) add(marks []mark, sign float64) {
	for _, m := range marks {
		d.depth[m.spot] = max(d.depth[m.spot]+sign*m.depth, 0)
	}
}

// odds are those against a spot failing first. Their cap keeps products of them finite.
func (d *depths) odds(depth float64) float64 {
	if ratio := depth * d.perLevel; ratio < 1e9 {
		return raise(ratio, d.steepness)
	}
	return raise(1e9, d.steepness)
}

func (d *depths) risk(depth float64) float64 { return 1 / (1 + d.odds(depth)) }

// gain returns how much the marks would lower the risks.
func (d *depths) gain(marks []mark) (sum float64) {
	for _, m := range marks {
		depth := d.depth[m.spot]
		before, after := d.odds(depth), d.odds(depth+m.depth)
		sum += float64(d.weight[m.spot]) * (after - before) / ((1 + before) * (1 + after))
	}
	return sum
}

// setLevel finds the level, in days, at which the mean risk is the given share. It is
// at least floor, which keeps a slope while more than that share is bare.
func (d *depths) setLevel(share, floor float64) (days float64) {
	const sample = 20_000
	stride := len(d.spots)/sample | 1
	low, high := floor, floor*1e4
	for range 14 {
		days = math.Sqrt(low * high)
		d.perLevel = 1 / raise(days, d.power)
		var excess float64
		for i := 0; i < len(d.spots); i += stride {
			excess += d.risk(d.depth[d.spots[i]]) - share
		}
		if excess > 0 {
			high = days
		} else {
			low = days
		}
	}
	return days
}

// total returns the sum of the risks.
func (d *depths) total() (sum float64) {
	for _, spot := range d.spots {
		sum += float64(d.weight[spot]) * d.risk(d.depth[spot])
	}
	return sum
}
