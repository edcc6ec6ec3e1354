package place

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/testbed/runfile"
)

// A site is one of a finite set of choices: a mount, or a node whose battery is not full.
type site struct {
	choice
	faces bool // a node there has a heading
	turns bool // which is ours to choose
}

// A problem is what all drafts of a search share. It does not change.
type problem struct {
	grid  *ground
	views []geom.View // of the nodes that there are
	reach geom.Metres // of a chosen node
	floor float64     // the least level, in days
	sites []site      // from west to east, or nil if a node may stand anywhere

	swapping bool
	olds     []int // the node at each site

	vacancy *runfile.Vacancy
	model   field.Node // a new node
	turns   bool       // its heading matters
}

func newProblem(spec *runfile.Spec, like []field.Node) (*problem, error) {
	p := &problem{reach: medianReach(like), views: spec.Walls.Views(spec.Area, field.Sensors(spec.Nodes))}
	if p.grid = newGround(spec, p.reach); len(p.grid.spots) == 0 {
		return nil, input.Errorf("the area's parts are too thin or too far apart to lay a grid over; place each part by itself")
	}
	for i := range like {
		p.floor += float64(like[i].Capacity) / float64(like[i].Model.Draw(like[i].MaxRadius)) / float64(4*len(like))
	}
	return p, nil
}

func swapProblem(spec *runfile.Spec) (*problem, error) {
	if len(spec.Nodes) == 0 {
		return nil, input.Errorf("there are no nodes whose batteries could be swapped; name a node file with --nodes")
	}
	p, err := newProblem(spec, spec.Nodes)
	if err != nil {
		return nil, err
	}
	p.swapping, p.sites = true, []site{}
	for i, n := range spec.Nodes {
		if n.Charge < n.Capacity {
			p.olds = append(p.olds, i)
		}
	}
	slices.SortStableFunc(p.olds, func(a, b int) int { return cmp.Compare(spec.Nodes[a].Position.X, spec.Nodes[b].Position.X) })
	for i, old := range p.olds {
		p.sites = append(p.sites, site{choice: choice{at: spec.Nodes[old].Position, site: i}})
	}
	return p, nil
}

func addProblem(spec *runfile.Spec) (*problem, error) {
	v := spec.Vacancy
	if v == nil {
		return nil, input.Errorf("the run does not say what a new node is like; load it with Overrides.Vacancy")
	}
	model := v.Node()
	if model.PositionError >= model.MaxRadius {
		return nil, input.Errorf("a new node would count for nothing, since its position_error of %g m is at least its max_radius of %g m", model.PositionError, model.MaxRadius)
	}
	p, err := newProblem(spec, []field.Node{model})
	if err != nil {
		return nil, err
	}
	p.vacancy, p.model, p.turns = v, model, model.Beams != geom.Beams{}
	mounts := slices.Clone(v.Mounts)
	slices.SortStableFunc(mounts, func(a, b runfile.Mount) int { return cmp.Compare(a.Position.X, b.Position.X) })
	for i, m := range mounts {
		s := site{choice: choice{at: m.Position, site: i}, faces: true}
		if model.Position = m.Position; m.Heading != nil {
			s.heading = *m.Heading
		} else { // on a wall, even a node that senses all round must face one side
			s.turns = p.turns || p.grid.view(&model).Ambiguous
			s.faces = s.turns
		}
		p.sites = append(p.sites, s)
	}
	return p, nil
}

// snap rounds a point to about a centimetre in the units of the node file, so that the
// file holds just the layout that was simulated.
func (p *problem) snap(at geom.Point) geom.Point {
	if p.vacancy.InDegrees {
		frame := p.grid.spec.Frame
		at, _ = frame.Project(frame.Locate(at).Rounded(7))
		return at
	}
	round := func(m geom.Metres) geom.Metres { return geom.Metres(math.Round(float64(m)*100) / 100) }
	return geom.Point{X: round(at.X), Y: round(at.Y)}
}

// apply returns the run that choices make, and the ids of its chosen nodes.
func (p *problem) apply(choices []choice) (*runfile.Spec, []field.NodeID, error) {
	old := p.grid.spec
	nodes, ids := slices.Clone(old.Nodes), make([]field.NodeID, len(choices))
	// New nodes are numbered in the order of a walk up and down strips of the area.
	strip := func(c choice) float64 { return math.Floor(float64((c.at.Y - p.grid.low.Y + p.grid.step) / p.reach)) }
	choices = slices.SortedStableFunc(slices.Values(choices), func(a, b choice) int {
		return cmp.Or(cmp.Compare(strip(a), strip(b)), cmp.Compare(a.at.X, b.at.X)*(1-2*(int(strip(a))&1)))
	})
	number := 0
	for i, c := range choices {
		n := p.node(c)
		if p.swapping {
			nodes[p.olds[c.site]] = n
		} else {
			for taken := true; taken; {
				number++
				n.ID = field.NodeID(fmt.Sprintf("p%03d", number))
				_, taken = slices.BinarySearchFunc(old.Nodes, n.ID, func(n field.Node, id field.NodeID) int { return cmp.Compare(n.ID, id) })
			}
			nodes = append(nodes, n)
		}
		ids[i] = n.ID
	}
	slices.Sort(ids)
	spec, err := old.With(nodes)
	return spec, ids, err
}

// cover is how many new nodes have as much ground in their footprints as the area has.
func (p *problem) cover() float64 {
	return float64(p.grid.spec.Area.Size()) / (math.Pi * float64(p.reach*p.reach) * p.model.Beams.Share())
}

// room is the most nodes that a search adds.
func (p *problem) room() int {
	if p.sites != nil {
		return len(p.sites)
	}
	return int(min(max(200*p.cover(), 500), float64(runfile.MaxNodes-len(p.grid.spec.Nodes))))
}

// node returns the node that a choice makes, without an id if it is new.
func (p *problem) node(c choice) field.Node {
	if p.swapping {
		n := p.grid.spec.Nodes[p.olds[c.site]]
		n.Charge = n.Capacity
		return n
	}
	n := p.model
	if p.turns || c.site != anywhere && p.sites[c.site].faces {
		n = p.vacancy.Facing(c.heading)
	}
	n.Position = c.at
	return n
}

// medianReach returns the counted radius of a typical node, or 1 m if they have none.
func medianReach(nodes []field.Node) geom.Metres {
	reaches := make([]geom.Metres, len(nodes))
	for i := range nodes {
		reaches[i] = nodes[i].Sensor().Counted(nodes[i].MaxRadius)
	}
	slices.Sort(reaches)
	return cmp.Or(max(reaches[len(reaches)/2], 0), 1)
}
