// Own runs a field with its own policy, sonars, batteries and network, and
// prints what happened. It stores its runs in the working folder.
package main

import (
	"context"
	"fmt"
	"log"

	"saraband/agent"
	"saraband/agent/position"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/planner/policy"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

const runFile = `
version: 1
policy: round-robin
rounds: 4
area: 4x4
nodes:
  - { id: a, x: 1, y: 2 }
  - { id: b, x: 3, y: 2 }
`

func main() {
	ctx := context.Background()
	check(policy.Register(policy.Definition{Name: "round-robin", New: func(policy.Settings) policy.Policy { return roundRobin{} }}))
	spec, err := runfile.Parse("own.yaml", []byte(runFile), runfile.Overrides{})
	check(err)

	end := testbed.Simulate(ctx, spec, func(r *history.Round) {
		fmt.Printf("simulated round %d: radii %.2f %.2f\n", r.Number, r.Nodes[0].Radius, r.Nodes[1].Radius)
	})
	fmt.Println("simulation", end.Status)

	runWithOwnDevices(ctx, spec)

	_, err = runfile.Parse("own.yaml", []byte(runFile), runfile.Overrides{Policy: "hodl"})
	fmt.Println("Parse:", err)
	spec.Policy = "hodl"
	_, err = testbed.Run(ctx, spec, testbed.Options{Out: "hodl"})
	fmt.Println("Run:", err)
	end = testbed.Simulate(ctx, spec, func(*history.Round) { log.Fatal("hodl planned a round") })
	fmt.Printf("Simulate: %s: %s\n", end.Status, end.Reason)
}

func runWithOwnDevices(ctx context.Context, spec *runfile.Spec) {
	sonars, batteries := make([]steppedSonar, 2), []fuelGauge{{charge: 900}, {charge: 700}}
	network := &lossyNetwork{agents: map[field.NodeID]*agent.Agent{}}
	for i, n := range spec.Nodes {
		network.agents[n.ID] = agent.New(agent.Config{
			ID: n.ID, Incarnation: 1, Model: n.Model,
			Sonar: &sonars[i], Battery: &batteries[i], Position: position.Surveyed(n.Position),
		})
	}
	result, err := testbed.Run(ctx, spec, testbed.Options{Network: network, Out: "devices", Watch: func(r *history.Round) {
		for i, n := range r.Nodes {
			fmt.Printf("round %d, %s: sonar at %v m, recorded %v m and %v mAh, measured %v\n",
				r.Number, n.Node, sonars[i].radius, n.Radius, n.Charge, n.Measured)
			batteries[i].charge -= energy.MilliampHours(10 * sonars[i].radius)
		}
	}})
	check(err)
	fmt.Println("run", result.End.Status, "after", result.Rounds, "rounds")
	fmt.Println("sonars were set to", sonars[0].changes, sonars[1].changes)
	fmt.Println("network dropped commands:", network.dropped > 0)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
