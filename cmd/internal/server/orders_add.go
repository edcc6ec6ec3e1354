package server

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"unicode"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

// describeAdded works out the traits of the node that an order adds, and what may keep it from taking part.
func (s *server) describeAdded(c control, o *api.Order) ([]field.Node, []api.Warning, error) {
	if len(o.Nodes) != 1 {
		return nil, nil, input.Errorf("add one node at a time, not %d", len(o.Nodes))
	}
	id, nodes := o.Nodes[0], slices.Concat(c.spec.Nodes, c.joined)
	switch {
	case !c.spec.External && s.cfg.Swarms > 0:
		return nil, nil, api.Errorf(http.StatusConflict, "swarms host this run's virtual nodes, and cannot take one more; start a run that lists it")
	case strings.ContainsFunc(string(id), unicode.IsControl):
		return nil, nil, input.Errorf("the id %q holds a control character", id)
	case slices.ContainsFunc(nodes, func(n field.Node) bool { return n.ID == id }):
		return nil, nil, input.Errorf("node %q is part of the run already", id)
	}
	var agent mqttnet.NodeStatus // a virtual one starts only once its node is added
	if heard := s.station.Node(id); c.spec.External && heard.MaxRadius > 0 {
		agent = heard
	}
	n, err := newNode(o, nodes, &agent)
	if err == nil {
		err = setFootprint(&n, o, nodes, agent.Aim)
	}
	if err == nil {
		err = c.spec.CheckPlace(n)
	}
	if err != nil {
		return nil, nil, err
	}
	added := []field.Node{n}
	if !c.spec.External || agent.Online {
		alone := &runfile.Spec{External: c.spec.External, Nodes: added}
		return added, s.beamWarnings(alone, nil), s.checkVirtualIDs(alone)
	}
	reason := "its agent is not online; the node is lost until it connects"
	if s.station.Broker() != nil && !s.cfg.Insecure {
		keyed, err := s.cfg.Folder.Nodes()
		if err != nil {
			return nil, nil, fmt.Errorf("%w: %w", errNodeKeys, err)
		}
		if !slices.ContainsFunc(keyed, func(k keys.Node) bool { return k.ID == id && k.Revoked.IsZero() }) {
			reason = "it has no key yet, so its agent cannot connect; make one with \"saraband keys add\""
		}
	}
	return added, []api.Warning{{Node: id, Reason: reason}}, nil
}

// newNode takes each trait from the order, else from what the node's agent reports, else
// from the run's nodes. agent has no ID if it has reported nothing.
func newNode(o *api.Order, nodes []field.Node, agent *mqttnet.NodeStatus) (field.Node, error) {
	n, heard := nodes[0], agent.ID != ""
	mixed := slices.ContainsFunc(nodes, func(other field.Node) bool {
		return other.MinRadius != n.MinRadius || other.MaxRadius != n.MaxRadius || other.Model != n.Model
	})
	switch like := slices.IndexFunc(nodes, func(other field.Node) bool { return other.ID == o.Like }); {
	case like >= 0:
		n = nodes[like]
	case o.Like != "":
		return n, input.Errorf("like: node %q is not part of the run; check its id", o.Like)
	case mixed && heard:
		n.Device, n.MinRadius, n.MaxRadius = "", agent.MinRadius, agent.MaxRadius
	case mixed && o.MaxRadius != nil:
		n.Device, n.MinRadius, n.MaxRadius = "", 0, *o.MaxRadius
	case mixed:
		return n, input.Errorf("the run has several kinds of node; name one of the same kind with --like, or give --max-radius")
	}
	n.ID, n.Charge = o.Nodes[0], n.Capacity
	if heard {
		n.MinRadius, n.MaxRadius = min(max(n.MinRadius, agent.MinRadius), agent.MaxRadius), max(min(n.MaxRadius, agent.MaxRadius), agent.MinRadius)
		n.Position, n.Charge, n.Capacity = agent.Reading.Point, agent.Reading.Charge, agent.Reading.Capacity
	}
	switch {
	case o.X != nil && o.Y != nil:
		n.Position = geom.Point{X: *o.X, Y: *o.Y}
	case o.X != nil || o.Y != nil:
		return n, input.Errorf("give both --x and --y")
	case !heard:
		return n, input.Errorf("no agent has reported where node %q is; give --x and --y", n.ID)
	}
	if o.MaxRadius != nil && n.MinRadius == n.MaxRadius {
		n.MinRadius = *o.MaxRadius // a fixed node stays fixed
	}
	if o.Like == "" { // the smallest panel promises the least
		n.Panel = slices.MinFunc(nodes, func(a, b field.Node) int { return cmp.Compare(a.Panel, b.Panel) }).Panel
	}
	n.Panel = *cmp.Or(o.Panel, &n.Panel)
	if o.Capacity != nil {
		if *o.Capacity <= 0 {
			return n, input.Errorf("the capacity must be above 0 mAh, not %g", *o.Capacity)
		}
		n.Capacity, n.Charge = *o.Capacity, *o.Capacity
	}
	n.MinRadius, n.MaxRadius = *cmp.Or(o.MinRadius, &n.MinRadius), *cmp.Or(o.MaxRadius, &n.MaxRadius)
	n.Charge, n.Class = *cmp.Or(o.Charge, new(min(n.Charge, n.Capacity))), field.Adjustable
	if n.MinRadius == n.MaxRadius {
		n.Class = field.Fixed
	}
	return n, nil
}

// setFootprint takes the beams and the position error from the order, else from its agent, else from
// the node that n was copied from. Unless the order names that node, its heading says nothing about n's.
func setFootprint(n *field.Node, o *api.Order, nodes []field.Node, reported field.Aim) error {
	share, count := n.Beams.Share(), len(n.Beams.List())
	mixed := slices.ContainsFunc(nodes, func(other field.Node) bool {
		return math.Abs(other.Beams.Share()-share) > 1e-9 || share < 1 && len(other.Beams.List()) != count
	})
	switch {
	case reported.HasHeadings():
		n.Beams = reported.Beams
	case o.Like != "":
	case mixed && o.BeamWidth == nil:
		return input.Errorf("the run's nodes differ in their beams; name one with the same beams with --like, " +
			"give --beam-width, or give the new node's sonars headings and start its agent")
	case mixed || share == 1:
		n.Beams = geom.Beams{}
	}
	if o.Like == "" {
		n.PositionError = slices.MaxFunc(nodes, func(a, b field.Node) int { return cmp.Compare(a.PositionError, b.PositionError) }).PositionError
	}
	n.PositionError = *cmp.Or(o.PositionError, &n.PositionError)
	switch {
	case n.PositionError < 0 || n.PositionError > field.MaxRadius:
		return input.Errorf("the position error must be from 0 to %g m, not %g", field.MaxRadius, n.PositionError)
	case o.Beams != nil && (*o.Beams < 1 || *o.Beams > geom.MaxBeams):
		return input.Errorf("the number of beams must be from 1 to %d, not %d", geom.MaxBeams, *o.Beams)
	case o.Heading != nil && math.Abs(float64(*o.Heading)) > float64(geom.FullCircle):
		return input.Errorf("the heading must be from -360 to 360 degrees, not %g", *o.Heading)
	}
	n.Beams = aimed(n.Beams, o)
	if err := n.Beams.Check(); err != nil {
		return input.Errorf("node %q: %w", n.ID, err)
	}
	if o.Like == "" && o.Heading == nil && !reported.HasHeadings() && n.Beams.Share() < 1 {
		return input.Errorf("node %q does not sense all round; say which way it faces with --heading", n.ID)
	}
	return nil
}

// aimed returns beams with the heading, number and width that an order gives, if any.
func aimed(beams geom.Beams, o *api.Order) geom.Beams {
	if o.Heading == nil && o.Beams == nil && o.BeamWidth == nil {
		return beams
	}
	list := beams.List()
	if len(list) == 0 {
		list = []geom.Beam{{Width: geom.FullCircle}}
	}
	first := list[0]
	if o.Beams != nil {
		list = geom.EvenBeams(first.Heading, *o.Beams, first.Width).List()
	}
	for i, b := range list {
		heading := b.Heading - first.Heading + *cmp.Or(o.Heading, &first.Heading)
		list[i] = geom.Beam{Heading: heading.Compass(), Width: *cmp.Or(o.BeamWidth, &b.Width)}
	}
	return geom.NewBeams(list...)
}
