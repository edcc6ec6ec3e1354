package testbed_test

import (
	"context"
	"fmt"
	"log"

	"saraband/field/history"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// Either node can cover the whole area, so SARA lets the other one sleep.
func ExampleSimulate() {
	spec, err := runfile.Parse("run.yaml", []byte(`
version: 1
rounds: 2
area: 4x4
defaults: {class: fixed, max_radius: 4}
nodes: [{id: a, x: 1, y: 2}, {id: b, x: 3, y: 2}]
`), runfile.Overrides{})
	if err != nil {
		log.Fatal(err)
	}
	end := testbed.Simulate(context.Background(), spec, func(r *history.Round) {
		fmt.Printf("round %d: %d awake, %.0f%% covered\n", r.Number, r.Census().Awake, 100*r.Coverage)
	})
	fmt.Println(end.Status)
	// Output:
	// round 1: 1 awake, 100% covered
	// round 2: 1 awake, 100% covered
	// finished
}
