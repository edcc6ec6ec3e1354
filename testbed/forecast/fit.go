package forecast

import (
	"math"

	"saraband/field"
	"saraband/field/energy"
)

// Within a stretch, a node's charge is a constant, less its factor times the model's use, plus its
// yield times the sun's harvest, plus noise. The nodes' factors scatter around the field's, so a
// node with few or noisy readings is drawn towards that, and the field with few towards 1.

const (
	fieldDoubt = 0.25 // the standard deviation of the field's factor, before any reading
	nodeDoubt  = 0.1  // likewise, of a node's around the field's
	// minNoise and firstNoise are shares of the capacity: the least error of a gauge, and its error
	// before any is seen.
	minNoise, firstNoise = 0.0005, 0.01
	priorWeight          = 3 // how many readings or nodes a belief beforehand is worth
)

// fit has the real draws of the nodes that report charges of their own.
type fit struct {
	field Factor
	nodes map[field.NodeID]nodeFit
}

type nodeFit struct {
	Factor
	sums
	prior float64 // the weight of the yield that was believed beforehand
	guess float64 // that yield

	latest []reading // the last stretch
	// noise is the standard error of the node's gauge, and misread the error of its present charge.
	noise, misread energy.MilliampHours
}

// sums are of the products of the use x, the sun s and the charge y, each around its stretch's mean.
type sums struct {
	xx, xs, ss, xy, sy, yy float64
	spare                  int // readings, less one for each stretch
}

func (t *sums) add(stretch []reading) {
	var mean reading
	for _, r := range stretch {
		n := float64(len(stretch))
		mean.used, mean.sun, mean.charge = mean.used+r.used/n, mean.sun+r.sun/n, mean.charge+r.charge/n
	}
	for _, r := range stretch {
		x, s, y := r.used-mean.used, r.sun-mean.sun, r.charge-mean.charge
		t.xx, t.xs, t.ss, t.xy, t.sy, t.yy = t.xx+x*x, t.xs+x*s, t.ss+s*s, t.xy+x*y, t.sy+s*y, t.yy+y*y
	}
	t.spare += max(len(stretch)-1, 0)
}

// yield returns the real harvest over the log's that best explains the charges, given a factor.
func (n *nodeFit) yield(factor float64) float64 {
	return max((n.sy+factor*n.xs+n.prior*n.guess)/(n.ss+n.prior), 0)
}

// alone returns the factor that the node's own readings give, and its weight in squared mAh.
func (n *nodeFit) alone() (factor, weight float64) {
	weight = n.xx - n.xs*n.xs/(n.ss+n.prior)
	if weight < 1e-9 {
		return 1, 0
	}
	return (n.xs*(n.sy+n.prior*n.guess)/(n.ss+n.prior) - n.xy) / weight, weight
}

// misfit returns the sum of the squared errors that the node's own factor leaves.
func (n *nodeFit) misfit() float64 {
	k, _ := n.alone()
	g := n.yield(k)
	return max(n.yy+k*k*n.xx+g*g*n.ss+2*k*n.xy-2*g*n.sy-2*k*g*n.xs, 0)
}

// findMisreading compares a node's present charge with its last few. A difference that
// noise does not explain is taken to be real.
func (n *nodeFit) findMisreading(of *node) {
	const few, plausible = 9, 4 // readings, and standard errors
	if len(n.latest) < few || n.latest[0].battery != of.log.battery {
		return
	}
	var charges []float64
	for _, r := range n.latest[len(n.latest)-few:] {
		charges = append(charges, r.charge-n.Value*(of.log.used-r.used))
	}
	if off := float64(of.Charge) - median(charges); math.Abs(off) < plausible*float64(n.noise) {
		n.misread = energy.MilliampHours(off)
	}
}

// An estimate is a factor with the inverse of its variance.
type estimate struct{ value, precision float64 }

// blurred returns the precision with which the estimate tells of the field's factor.
func (e estimate) blurred(scatter float64) float64 { return e.precision / (1 + e.precision*scatter) }

func fitDraws(nodes []*node) fit {
	var (
		fitted []*node
		fits   []nodeFit
		noises []float64 // variances, in squared shares of the capacity
	)
	for _, n := range nodes {
		if n.log.reports == 0 {
			continue
		}
		nf, scale := nodeFit{guess: n.log.yield.Value}, square(max(float64(n.Capacity), 1))
		nf.prior = square(minNoise/n.log.yield.Error) * scale
		for _, stretch := range n.log.stretches(n.Capacity) {
			nf.add(stretch)
			nf.latest = stretch
		}
		if nf.spare > 2 {
			noises = append(noises, nf.misfit()/float64(nf.spare-1)/scale)
		}
		fitted, fits = append(fitted, n), append(fits, nf)
	}
	if len(fitted) == 0 {
		return fit{field: Factor{Value: 1}}
	}
	usual := square(firstNoise)
	if len(noises) > 0 {
		usual = median(noises)
	}
	own := make([]estimate, len(fits))
	for i, n := range fitted {
		nf, scale := &fits[i], square(max(float64(n.Capacity), 1))
		noise := max((nf.misfit()+priorWeight*usual*scale)/float64(max(nf.spare-1, 0)+priorWeight), square(minNoise)*scale)
		nf.prior = noise / square(n.log.yield.Error)
		if nf.spare > 2 && n.Panel == 0 { // under a panel, the misfit is mostly weather
			nf.noise = energy.MilliampHours(math.Sqrt(nf.misfit() / float64(nf.spare-1)))
		}
		factor, weight := nf.alone()
		own[i] = estimate{factor, weight / noise}
	}

	whole, scatter := pool(own)
	f := fit{field: whole, nodes: map[field.NodeID]nodeFit{}}
	for i, n := range fitted {
		fits[i].Factor = shrink(own[i], whole.Value, scatter)
		fits[i].findMisreading(n)
		f.nodes[n.ID] = fits[i]
	}
	return f
}

// pool returns the field's factor and the variance of the nodes' around it, by expectation maximisation.
func pool(own []estimate) (whole Factor, scatter float64) {
	scatter = square(nodeDoubt)
	for range 50 {
		precision := 1 / square(fieldDoubt)
		sum := precision
		for _, e := range own {
			sum, precision = sum+e.value*e.blurred(scatter), precision+e.blurred(scatter)
		}
		whole = Factor{max(sum/precision, 0), math.Sqrt(1 / precision)}
		squares := priorWeight * square(nodeDoubt)
		for _, e := range own {
			node := shrink(e, whole.Value, scatter)
			squares += square(node.Value-whole.Value) + square(node.Error)
		}
		scatter = squares / float64(len(own)+priorWeight)
	}
	return whole, scatter
}

// shrink weighs a node's own estimate against the field's factor.
func shrink(e estimate, whole, scatter float64) Factor {
	precision := e.precision + 1/scatter
	return Factor{max((e.value*e.precision+whole/scatter)/precision, 0), math.Sqrt(1 / precision)}
}

func square(x float64) float64 { return x * x }
