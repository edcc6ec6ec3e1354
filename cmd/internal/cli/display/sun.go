package display

import (
	"fmt"
	"io"

	"saraband/field/energy"
	"saraband/internal/say"
	"saraband/testbed/runfile"
)

// printSun describes the panels and the weather, so that a misread file or a wrong default shows.
func printSun(w io.Writer, spec *runfile.Spec) {
	var panels []energy.Watts
	for _, n := range spec.Nodes {
		if n.Panel > 0 {
			panels = append(panels, n.Panel)
		}
	}
	if len(panels) > 0 {
		fmt.Fprintf(w, "panels\t%s on %s\n", extremes(panels, func(p energy.Watts) string { return fmt.Sprintf("%g W", p) }), say.Count(len(panels), "node"))
	}
	if spec.Weather == nil {
		return
	}
	var sum energy.Draw
	for _, rate := range spec.Sun.Rates {
		sum += rate
	}
	lasts := "repeating"
	if !spec.Sun.Repeats {
		lasts = "for " + say.Days(energy.Days(spec.Sun.End()))
	}
	fmt.Fprintf(w, "sun\tfrom %s, %s; a watt of panel gives %.0f mAh on the file's mean day, at efficiency %g and %g V\n",
		spec.Weather.Start.Format("2 January"), lasts, float64(sum)/float64(len(spec.Sun.Rates)), spec.Weather.Efficiency, spec.Weather.BatteryVolts)
}
