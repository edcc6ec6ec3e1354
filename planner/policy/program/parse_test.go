package program

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"saraband/field/geom"
	"saraband/planner/policy"
)

// trio has an adjustable, a fixed and a dead node.
func trio() *policy.Field {
	disks := []geom.Disk{{Centre: geom.Point{X: 1, Y: 2}, Radius: 6}, {Centre: geom.Point{X: 3, Y: 2}, Radius: 3}, {Radius: 6}}
	return &policy.Field{
		Round: 4, Layout: policy.NewLayout(geom.Rectangle(8, 4), disks),
		Nodes: []policy.Node{{ID: "a", Smallest: 2, Offered: 6}, {ID: "b", Smallest: 3, Offered: 3}, {ID: "c", Smallest: 2}},
	}
}

var refusals = map[string]string{
	``:                                         "not one JSON object",
	`[6,3,0]`:                                  "not one JSON object",
	`{"round":4,"radii":[6,3,0]} {}`:           "not one JSON object",
	`{"radii":[6,3,0]}`:                        `either "round" and "radii"`,
	`{"round":3,"radii":[6,3,0]}`:              "answered for round 3",
	`{"round":4,"radius":[6,3,0]}`:             `unknown field "radius"`,
	`{"round":4,"radii":{"a":6}}`:              `"radii" cannot hold`,
	`{"round":4,"radii":[6,3]}`:                "2 radii for 3 nodes",
	`{"round":4,"radii":[1.9,3,0]}`:            `node "a" (index 0) the radius 1.9`,
	`{"round":4,"radii":[-2,3,0]}`:             `node "a" (index 0) the radius -2`,
	`{"round":4,"radii":[NaN,3,0]}`:            `node "a" (index 0) the radius "NaN"`,
	`{"round":4,"radii":[6,null,0]}`:           `node "b" (index 1) the radius null; give it 0 or 3 m`,
	`{"round":4,"radii":[6,3,2]}`:              "since it offers nothing",
	`{"ask":"luck"}`:                           `asked for "luck"`,
	`{"ask":"least"}`:                          `without a "node"`,
	`{"ask":"neighbours","node":3}`:            "from 0 to 2",
	`{"ask":"least","node":0,"within":7}`:      "the radius 7",
	`{"ask":"coverage","set":{"-1":0}}`:        "named node -1",
	`{"ask":"coverage","plan":[6,1e999,0]}`:    `in a query for coverage, it gave node "b"`,
	`{"round":4,"radii":[6,3,0],"memo":["x"]}`: "cannot hold",
}

func TestAWrongLineIsExplained(t *testing.T) {
	for text, want := range refusals {
		if _, err := parse([]byte(text), trio()); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
}

func TestRoundingIsForgiven(t *testing.T) {
	r, err := parse([]byte(`{"round":4,"radii":[6.0000001, 2.9999999, -0.0]}`), trio())
	if err != nil || !slices.Equal(r.plan, []geom.Metres{6, 3, 0}) {
		t.Errorf("got %v, %v", r.plan, err)
	}
}

func FuzzParse(f *testing.F) {
	for text := range refusals {
		f.Add([]byte(text))
	}
	f.Add([]byte(`{"round":4,"radii":[2.5,3,0],"memo":[1]}`))
	f.Add([]byte(`{"ask":"least","node":0,"within":4,"plan":[6,0,0],"set":{"1":3}}`))
	field := trio()
	f.Fuzz(func(t *testing.T, text []byte) {
		r, err := parse(text, field)
		if err != nil {
			if len(err.Error()) > 1500 {
				t.Errorf("the error has %d bytes", len(err.Error()))
			}
			return
		}
		if r.ask != "" {
			var tr trial
			tr.reset(field)
			if _, err := json.Marshal(tr.answer(r)); err != nil {
				t.Error(err)
			}
			r.plan = tr.plan
		}
		for i, n := range field.Nodes {
			if radius := r.plan[i]; radius != 0 && !(radius >= n.Smallest && radius <= n.Offered) {
				t.Errorf("node %s got %v", n.ID, radius)
			}
		}
	})
}
