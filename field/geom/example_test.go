package geom_test

import (
	"fmt"
	"log"

	"saraband/field/geom"
)

func ExampleDecompose() {
	meadow := geom.Ring{{X: 0, Y: 0}, {X: 10, Y: 0}, {X: 10, Y: 10}, {X: 0, Y: 10}}
	pond := geom.Ring{{X: 4, Y: 4}, {X: 6, Y: 4}, {X: 6, Y: 6}, {X: 4, Y: 6}}
	area, flaw := geom.Decompose([]geom.Shape{{meadow, pond}})
	if flaw != nil {
		log.Fatalf("invalid shape at %v", flaw.At)
	}
	fmt.Println(area.Size(), area.Contains(geom.Point{X: 1, Y: 1}), area.Contains(geom.Point{X: 5, Y: 5}))
	// Output: 96 true false
}
