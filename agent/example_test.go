package agent_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/testbed"
	"saraband/testbed/memnet"
	"saraband/testbed/runfile"
)

// wholeMetreSonar is a sonar whose range is set in steps of one metre.
type wholeMetreSonar struct{}

func (wholeMetreSonar) Span() (smallest, largest geom.Metres) { return 1, 6 }
func (wholeMetreSonar) Health() error                         { return nil }

func (wholeMetreSonar) SetRadius(radius geom.Metres) (geom.Metres, error) {
	return geom.Metres(math.Ceil(float64(radius))), nil
}

// fuelGauge is a battery that measures its charge, and so ignores the energy model.
type fuelGauge struct{}

func (fuelGauge) Spend(energy.MilliampHours) {}
func (fuelGauge) Assume(battery.Level)       {}

func (fuelGauge) Level() (battery.Level, error) {
	return battery.Level{Charge: 750, Capacity: 1000, Measured: true}, nil
}

// An agent with its own sonar and battery takes part in a run. It needs 2.83 m to
// reach the corners of the area, which its sonar rounds up.
func Example_ownDevices() {
	spec, err := runfile.Parse("run.yaml", []byte("{version: 1, rounds: 1, area: 4x4, nodes: [{id: a, x: 2, y: 2}]}"), runfile.Overrides{})
	if err != nil {
		log.Fatal(err)
	}
	node := spec.Nodes[0]
	a := agent.New(agent.Config{
		ID: node.ID, Incarnation: 1, Model: node.Model,
		Sonar: wholeMetreSonar{}, Battery: fuelGauge{}, Position: position.Surveyed(node.Position),
	})

	dir, err := os.MkdirTemp("", "run")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	_, err = testbed.Run(context.Background(), spec, testbed.Options{
		Out:     dir,
		Network: memnet.New([]*agent.Agent{a}, 1),
		Watch:   func(r *history.Round) { fmt.Println(r.Nodes[0].Radius, "m,", r.Nodes[0].Charge, "mAh") },
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output: 3 m, 750 mAh
}
