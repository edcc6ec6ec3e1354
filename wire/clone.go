package wire

import (
	"slices"

	"saraband/field/geom"
)

// Clone returns a copy that shares nothing with the message. Senders reuse
// their messages, so a network in memory must copy each that it delays.
func Clone(message Message) Message {
	switch m := message.(type) {
	case *Survey:
		c := *m
		if m.Harvest != nil {
			c.Harvest = new(*m.Harvest)
			c.Harvest.Rates = slices.Clone(m.Harvest.Rates)
		}
		return &c
	case *Begin:
		c := *m
		c.Exchange, c.Peers, c.Area = m.clone(), slices.Clone(m.Peers), cloneArea(m.Area)
		c.Views = slices.Clone(m.Views)
		for i := range c.Views {
			c.Views[i] = cloneArea(c.Views[i])
		}
		return &c
	case *Exchange:
		return new(m.clone())
	case *Apply:
		return new(*m)
	case *End:
		return new(*m)
	case *Ping:
		return new(*m)
	case *Telemetry:
		c := *m
		if m.Activity != nil {
			c.Activity = &Activity{m.Activity.Since, slices.Clone(m.Activity.Spans)}
		}
		return &c
	case *State:
		return new(*m)
	case *Confirm:
		return new(*m)
	case *Status:
		c := *m
		if m.Reading != nil {
			c.Reading = new(*m.Reading)
		}
		return &c
	case *Detections:
		return &Detections{m.Header, slices.Clone(m.Items)}
	case *Scene:
		c := *m
		c.Passes = slices.Clone(m.Passes)
		for i := range c.Passes {
			c.Passes[i].Legs = slices.Clone(c.Passes[i].Legs)
		}
		if m.Radius != nil {
			c.Radius = new(*m.Radius)
		}
		return &c
	case *Heard:
		return new(*m)
	case *Stored:
		return new(*m)
	}
	return message
}

func (m *Exchange) clone() Exchange {
	c := Exchange{Header: m.Header, Heard: slices.Clone(m.Heard)}
	if m.Own != nil {
		c.Own = new(*m.Own)
	}
	return c
}

func cloneArea(area geom.Area) geom.Area {
	area = slices.Clone(area)
	for i := range area {
		area[i] = slices.Clone(area[i])
	}
	return area
}
