package journal_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

func ExampleOpen() {
	dir := storeRun()
	defer func() { _ = os.RemoveAll(dir) }()

	reader, err := journal.Open(dir)
	if err != nil {
		panic(err)
	}
	defer reader.Close()
	fmt.Println("policy", reader.Run().Policy)
	for round, err := range reader.Rounds() {
		if err != nil {
			panic(err)
		}
		fmt.Printf("round %d at %v: radius %.2f m\n", round.Number, round.Start, round.Nodes[0].Radius)
	}
	if end, ok := reader.End(); ok {
		fmt.Println(end.Status)
	}
	// Output:
	// policy sara
	// round 1 at 0s: radius 2.83 m
	// round 2 at 24h0m0s: radius 2.83 m
	// finished
}

// storeRun simulates two rounds of one node, and returns the run's folder.
func storeRun() string {
	spec, err := runfile.Parse("run.yaml", []byte("{version: 1, rounds: 2, area: 4x4, nodes: [{id: a, x: 2, y: 2}]}"), runfile.Overrides{})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "run")
	if err != nil {
		log.Fatal(err)
	}
	if _, err := testbed.Run(context.Background(), spec, testbed.Options{Out: dir}); err != nil {
		log.Fatal(err)
	}
	return dir
}
