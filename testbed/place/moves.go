package place

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"saraband/field/geom"
)

// A choice is one new node, or one battery to swap.
type choice struct {
	at      geom.Point
	heading geom.Degrees
	site    int // an index into the problem's sites, or anywhere
}

const anywhere = -1

// A draft is a layout that is being improved on the model of depths.
type draft struct {
	*problem
	*depths
	random  *rand.Rand
	choices []choice
	taken   map[int]bool     // sites
	fresh   *profile         // of a new node
	topUps  map[int]*profile // what a full battery adds to a node
	marks   []mark
}

func (p *problem) newDraft(r recipe, stream uint64, weight []float32) *draft {
	d := &draft{
		problem: p, depths: newDepths(p.grid, r, p.views, weight), taken: map[int]bool{}, topUps: map[int]*profile{},
		random: rand.New(rand.NewPCG(uint64(p.grid.spec.Seed), stream)),
	}
	if !p.swapping {
		d.fresh = r.profile(&p.model, p.grid.spec.Sun)
	}
	d.level()
	return d
}

// level brings the model's level up to date.
func (d *draft) level() float64 {
	// Even a target of 100% lets a little go, or a single spot would decide everything.
	return d.setLevel(max(1-d.spec.CoverageTarget, 0.002), d.floor)
}

// marksOf returns what a choice adds, which is valid until the next call.
func (d *draft) marksOf(c choice) []mark {
	n, added := d.node(c), d.fresh
	var view geom.View
	if d.swapping {
		old := d.olds[c.site]
		if view, added = d.views[old], d.topUps[old]; added == nil {
			added = d.profile(&n, d.spec.Sun)
			for i, had := range d.profile(&d.spec.Nodes[old], d.spec.Sun) {
				added[i] = max(added[i]-had, 0)
			}
			d.topUps[old] = added
		}
	} else {
		view = d.view(&n)
	}
	d.marks = d.footprint(d.marks[:0], &n, view, added)
	return d.marks
}

// put adds a choice to the model with sign 1, and takes it out with -1.
func (d *draft) put(c choice, sign float64) {
	d.add(d.marksOf(c), sign)
	d.taken[c.site] = sign > 0
}

func (d *draft) adopt(choices ...choice) {
	for _, c := range choices {
		d.put(c, 1)
	}
	d.choices = append(d.choices, choices...)
}

// allowed reports whether a node may stand as chosen.
func (d *draft) allowed(c choice) bool {
	if c.site == anywhere && !d.spec.Area.Contains(c.at) {
		return false
	}
	if d.swapping || len(d.spec.Walls) == 0 {
		return true
	}
	n := d.node(c)
	return !d.view(&n).Ambiguous
}

// best returns the choice that gains most, of first and the given number of proposals.
func (d *draft) best(first choice, proposals int, propose func(best choice) choice) choice {
	most := d.gain(d.marksOf(first))
	for range proposals {
		if c := propose(first); c != first && (c.site != anywhere || d.spec.Area.Contains(c.at)) {
			// A node that is not allowed on a wall has no marks, and so never wins.
			if gain := d.gain(d.marksOf(c)); gain > most {
				first, most = c, gain
			}
		}
	}
	return first
}

// blind returns a choice that is drawn at random.
func (d *draft) blind() (c choice) {
	for range 100 {
		if d.sites != nil {
			c = d.freeSite()
		} else {
			c = choice{at: d.near(d.point(d.spots[d.random.IntN(len(d.spots))]), d.step/2), site: anywhere}
		}
		if c = d.turned(c, d.random.Float64()*360); d.allowed(c) {
			break
		}
	}
	return c
}

func (d *draft) freeSite() choice {
	i := d.random.IntN(len(d.sites))
	for d.taken[i] {
		i = (i + 1) % len(d.sites)
	}
	return d.sites[i].choice
}

// turned returns c with a heading in whole degrees, if its heading is ours to choose.
func (d *draft) turned(c choice, heading float64) choice {
	if c.site == anywhere && d.turns || c.site != anywhere && d.sites[c.site].turns {
		c.heading = geom.Degrees(math.Mod(math.Round(heading)+720, 360))
	}
	return c
}

func (d *draft) near(p geom.Point, spread geom.Metres) geom.Point {
	draw := func() geom.Metres { return spread * geom.Metres(2*d.random.Float64()-1) }
	return d.snap(geom.Point{X: p.X + draw(), Y: p.Y + draw()})
}

// jump proposes a choice that sees a spot at risk.
func (d *draft) jump(choice) choice {
	var spot int32
	worst := -1.0
	for range 1 << d.random.IntN(9) {
		s := d.spots[d.random.IntN(len(d.spots))]
		if risk := float64(d.weight[s]) * d.risk(d.depth[s]); risk > worst {
			spot, worst = s, risk
		}
	}
	target := d.point(spot)
	c := choice{site: anywhere}
	if d.sites != nil {
		c = d.siteNear(target)
	} else {
		c.at = d.near(target, d.reach*geom.Metres(d.random.Float64()*0.7))
	}
	way := target.Sub(c.at)
	return d.turned(c, math.Atan2(float64(way.X), float64(way.Y))*180/math.Pi)
}

// siteNear draws a free site within reach of a point, or any if there is none.
func (d *draft) siteNear(p geom.Point) choice {
	c, seen := d.freeSite(), 0
	i, _ := slices.BinarySearchFunc(d.sites, p.X-d.reach, func(s site, x geom.Metres) int { return cmp.Compare(s.at.X, x) })
	for ; i < len(d.sites) && d.sites[i].at.X <= p.X+d.reach; i++ {
		if d.sites[i].at.Sub(p).Norm() <= d.reach && !d.taken[i] {
			if seen++; d.random.IntN(seen) == 0 {
				c = d.sites[i].choice
			}
		}
	}
	return c
}

// nudge proposes a small change, of any scale from a hundredth of the reach to a third.
func (d *draft) nudge(c choice) choice {
	scale := math.Pow(30, -d.random.Float64()) / 3
	if c.site == anywhere {
		c.at = d.near(c.at, d.reach*geom.Metres(scale))
	}
	return d.turned(c, float64(c.heading)+180*scale*(2*d.random.Float64()-1))
}

// grow adds choices one at a time, each where it gains most, until there are count. Once
// ctx has ended it looks less hard, since there must be a result.
func (d *draft) grow(ctx context.Context, count int) {
	for len(d.choices) < count {
		jumps, nudges := 40, 12
		if ctx.Err() != nil {
			jumps, nudges = 4, 0
		}
		if len(d.choices)%(count/16+1) == 0 {
			d.level()
		}
		d.adopt(d.best(d.best(d.blind(), jumps, d.jump), nudges, d.nudge))
	}
}

// relax lifts each choice in turn, and puts it back where it gains most.
func (d *draft) relax(ctx context.Context, sweeps int) {
	// A few nodes can afford to look further than many.
	jumps := 1 + 120/max(len(d.choices), 6)
	for sweep := range sweeps {
		if sweep%4 == 0 {
			d.level()
		}
		for i, c := range d.choices {
			if ctx.Err() != nil {
				return
			}
			d.put(c, -1)
			d.choices[i] = d.best(d.best(c, jumps, d.jump), 6, d.nudge)
			d.put(d.choices[i], 1)
		}
	}
}
