package runfile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/internal/yamlfile"
	"saraband/testbed/internal/nodefile"
)

type generateSection struct {
	Count    int    `yaml:"count,short"`
	Seed     *int64 `yaml:"seed"`
	Charge   string `yaml:"charge"`
	Headings string `yaml:"headings"`
	Classes  []struct {
		Share  *float64 `yaml:"share"`
		Device string   `yaml:"device"`
		nodefile.Traits
	} `yaml:"classes"`
}

const (
	uniformCharge  = "uniform"
	fullCharge     = "full"
	givenHeadings  = "given"
	randomHeadings = "random"
)

// generate makes the nodes that the section at key asks for, and keeps their generator.
func (l *loader) generate(key yamlfile.Key, s *Spec, devices catalogue) []field.Node {
	given := l.doc.Nodes.Generate
	if err := checkCount(given.Count); err != nil {
		key.Key("count").Errorf("%v", err)
	}
	charge := oneOf(given.Charge, key.Key("charge"), uniformCharge, fullCharge)
	headings := oneOf(given.Headings, key.Key("headings"), givenHeadings, randomHeadings)

	var groups []group
	add := func(share float64, t template) {
		l.warnOfBeams(t, key.Place())
		// A given energy_mah applies unless the key charge overrides it.
		g := group{Share: share, Prototype: t.Prototype, UniformCharge: charge == uniformCharge && (given.Charge != "" || !t.charged)}
		if charge == fullCharge {
			g.Prototype.Charge = t.Capacity
		}
		groups = append(groups, g)
	}
	if len(given.Classes) == 0 {
		t, _ := devices.resolve("", nodefile.Traits{})
		add(1, t)
	}

	// Classes without a share divide what the others leave.
	left, open := 1.0, 0.0
	for _, class := range given.Classes {
		left -= yamlfile.Or(class.Share, 0)
		if class.Share == nil {
			open++
		}
	}
	for i, class := range given.Classes {
		at := key.Key("classes").Index(i)
		t, known := devices.resolve(class.Device, checkTraits(class.Traits, at))
		if !known {
			at.Key("device").Errorf("%s", devices.unknown(class.Device))
		}
		add(yamlfile.Or(class.Share, max(left, 0)/max(open, 1)), t)
	}
	if err := checkShares(groups); err != nil {
		key.Key("classes").Errorf("%v", err)
	}
	if l.report.Failed() {
		return nil
	}
	l.generator = &generator{Count: given.Count, Area: s.Area, Walls: s.Walls, Seed: yamlfile.Or(given.Seed, s.Seed), Groups: groups, RandomHeadings: headings == randomHeadings}
	return l.generator.generate()
}

// generator describes a random field. Its count and its shares have been checked, and its area is not empty.
type generator struct {
	Count int
	Area  geom.Area
	Walls geom.Walls
	Seed  int64
	// Groups have shares that add up to 1.
	Groups []group
	// RandomHeadings turns each node to a heading of its own.
	RandomHeadings bool
}

// group is a share of a field's nodes that are alike.
type group struct {
	Share float64
	// Prototype is copied for each node, which adds an id and a position.
	Prototype nodefile.Prototype
	// UniformCharge draws each charge from (0, capacity], instead of copying it.
	UniformCharge bool
}

func checkCount(count int) error {
	if count < 1 || count > nodefile.MaxNodes {
		return fmt.Errorf("the number of nodes must be from 1 to %d, not %d", nodefile.MaxNodes, count)
	}
	return nil
}

const (
	maxGroups = 100
	// shareTolerance lets three shares of 0.33 count as thirds.
	shareTolerance = 0.0101
)

func checkShares(groups []group) error {
	if len(groups) > maxGroups {
		return fmt.Errorf("there are more than %d classes", maxGroups)
	}
	for _, g := range groups {
		if !(g.Share >= 0 && g.Share <= 1) {
			return fmt.Errorf("a share must be from 0 to 1, not %g; for 50%% write 0.5", g.Share)
		}
	}
	if total := totalShare(groups); math.Abs(total-1) > shareTolerance {
		return fmt.Errorf("the shares add up to %.4g; make them add up to 1", total)
	}
	return nil
}

func totalShare(groups []group) (total float64) {
	for _, g := range groups {
		total += g.Share
	}
	return total
}

// generate places nodes uniformly over the area, and returns them sorted by id. Each
// group gets its share to the nearest node. The i-th node's position, and its charge
// as a share of capacity, depend on neither the groups nor the count.
//
// A seed gives the same field on every platform. Here and below, each product is converted
// before it is added, which keeps a fused multiply-add on ARM from rounding differently.
func (r generator) generate() []field.Node {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], uint64(r.Seed))
	stream := rand.NewChaCha8(key)
	draw := func() float64 { return uniform(stream) }
	key[len(key)-1] = 1 // headings have a stream of their own, so that they move no node
	turns := rand.NewChaCha8(key)

	ground := triangulate(r.Area)
	nodes := make([]field.Node, r.Count)
	groups := assignGroups(r.Groups, r.Count)
	for i, g := range groups {
		position, filled := pointIn(ground, draw(), draw(), draw()), 1-draw()
		prototype := g.Prototype
		if heading := geom.Degrees(uniform(turns)) * geom.FullCircle; r.RandomHeadings {
			prototype = prototype.Facing(heading)
		}
		nodes[i] = template{Prototype: prototype}.place(nodefile.Number(i, r.Count), position)
		if g.UniformCharge {
			nodes[i].Charge = energy.MilliampHours(filled) * g.Prototype.Capacity
		}
	}
	// Nobody chose to put a node on a wall, so one that faces neither side is turned until it does.
	for _, heading := range [...]geom.Degrees{37, 174, 311} {
		ambiguous, _, _ := (&Spec{Area: r.Area, Walls: r.Walls, Nodes: nodes}).checkWalls() // the caller reports a limit
		if len(ambiguous) == 0 {
			break
		}
		for _, i := range ambiguous {
			nodes[i].Beams = groups[i].Prototype.Facing(heading).Beams
		}
	}
	return nodes
}

// uniform draws from [0, 1).
func uniform(stream *rand.ChaCha8) float64 { return float64(float64(stream.Uint64()>>11) / (1 << 53)) }

// assignGroups returns the group of each node. It uses a weighted round robin, so that
// any range of ids is a representative sample.
func assignGroups(groups []group, count int) []*group {
	// Round the quotas by the largest remainder method.
	total := totalShare(groups)
	quota, remainder, left := make([]int64, len(groups)), make([]float64, len(groups)), int64(count)
	for i, g := range groups {
		whole, part := math.Modf(float64(g.Share / total * float64(count)))
		quota[i], remainder[i] = int64(whole), part
		left -= quota[i]
	}
	for range left {
		i := slices.Index(remainder, slices.Max(remainder))
		quota[i]++
		remainder[i] = -1
	}

	assigned, credit := make([]*group, count), make([]int64, len(groups))
	for n := range assigned {
		for i := range credit {
			credit[i] += quota[i]
		}
		i := slices.Index(credit, slices.Max(credit))
		credit[i] -= int64(count)
		assigned[n] = &groups[i]
	}
	return assigned
}

// triangle is a part of a triangulated area, for sampling points.
type triangle struct {
	corner, u, v geom.Point // u and v are the sides that leave the corner
	upTo         float64    // twice the size of this triangle and all before it
}

func triangulate(area geom.Area) (cut []triangle) {
	upTo := 0.0
	for _, piece := range area {
		for i := 2; i < len(piece); i++ {
			u, v := piece[i-1].Sub(piece[0]), piece[i].Sub(piece[0])
			upTo += float64(u.X*v.Y) - float64(u.Y*v.X)
			cut = append(cut, triangle{piece[0], u, v, upTo})
		}
	}
	return cut
}

// pointIn maps three uniform draws from [0, 1) to a uniform point.
func pointIn(ts []triangle, which, a, b float64) geom.Point {
	i, _ := slices.BinarySearchFunc(ts, which*ts[len(ts)-1].upTo, func(t triangle, size float64) int { return cmp.Compare(t.upTo, size) })
	t := ts[i]
	if a+b > 1 { // fold the far half of the parallelogram back
		a, b = 1-a, 1-b
	}
	along := func(u, v geom.Metres) geom.Metres { return geom.Metres(float64(a*float64(u)) + float64(b*float64(v))) }
	return geom.Point{X: t.corner.X + along(t.u.X, t.v.X), Y: t.corner.Y + along(t.u.Y, t.v.Y)}
}
