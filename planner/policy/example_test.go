package policy_test

import (
	"context"
	"fmt"
	"log"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/planner/policy"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// roundRobin wakes one node a round, at its offered radius.
type roundRobin struct{}

func (roundRobin) Plan(f *policy.Field) []geom.Metres {
	radii, i := make([]geom.Metres, len(f.Nodes)), (f.Round-1)%len(f.Nodes)
	radii[i] = f.Nodes[i].Offered
	return radii
}

func ExampleRegister() {
	err := policy.Register(policy.Definition{
		Name: "round-robin",
		New:  func(policy.Settings) policy.Policy { return roundRobin{} },
	})
	if err != nil {
		log.Fatal(err)
	}

	spec, err := runfile.Parse("run.yaml", []byte(`
version: 1
policy: round-robin
rounds: 3
area: 4x4
nodes: [{id: a, x: 1, y: 2}, {id: b, x: 3, y: 2}]
`), runfile.Overrides{})
	if err != nil {
		log.Fatal(err)
	}
	testbed.Simulate(context.Background(), spec, func(r *history.Round) {
		fmt.Println(r.Number, r.Nodes[0].State, r.Nodes[1].State)
	})
	// Output:
	// 1 awake asleep
	// 2 asleep awake
	// 3 awake asleep
}

// A disk that just fits in a square covers π/4 of it.
func ExampleGauge_Coverage() {
	disks := []geom.Disk{{Centre: geom.Point{X: 5, Y: 5}, Radius: 6}}
	gauge := policy.NewLayout(geom.Rectangle(10, 10), disks).Gauge()
	fmt.Printf("%.9f\n", gauge.Coverage([]geom.Metres{5}))
	// Output: 0.785398163
}
