package server

import (
	"strings"
	"testing"

	"saraband/field"
	"saraband/field/geom"
	"saraband/testbed/mqttnet"
	"saraband/wire"
)

func TestPositionWarningsAreOnlyForFitNodes(t *testing.T) {
	var listed []field.Node
	var reported []mqttnet.NodeStatus
	add := func(id field.NodeID, x, off geom.Metres) {
		listed = append(listed, field.Node{ID: id, Position: geom.Point{X: 10, Y: 5}, MaxRadius: 6})
		reported = append(reported, mqttnet.NodeStatus{ID: id, Reading: wire.Reading{Point: geom.Point{X: x, Y: 5}, PositionError: off}})
	}
	add("at the limit", 11.5, 1.5)
	add("vague", 10, 1.6)
	add("moved", 8, 0)
	add("unfit", 0, 9)
	listed = append(listed, field.Node{ID: "unheard", MaxRadius: 6})

	got := readingWarnings(listed, reported, []mqttnet.Unfit{{Node: "unfit"}})
	if len(got) != 2 ||
		got[0].Node != "vague" || !strings.Contains(got[0].Reason, "off by 1.6 m") ||
		got[1].Node != "moved" || !strings.Contains(got[1].Reason, "2 m from its listed 10, 5") {
		t.Errorf("got %+v", got)
	}
}

func TestAnEmptyGaugeIsNamed(t *testing.T) {
	reported := []mqttnet.NodeStatus{{ID: "flat"}, {ID: "charged"}, {ID: "modelled"}}
	reported[0].Reading.Measured = true
	reported[1].Reading.Measured, reported[1].Reading.Charge = true, 1
	got := readingWarnings([]field.Node{{ID: "flat"}, {ID: "charged"}, {ID: "modelled"}}, reported, nil)
	if len(got) != 1 || got[0].Node != "flat" || !strings.Contains(got[0].Reason, "count it as dead") {
		t.Errorf("got %v", got)
	}
}
