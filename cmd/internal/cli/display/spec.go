package display

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/say"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// The longest lists that Spec prints in full.
const (
	maxLeftOut = 50
	maxSpots   = 5
	maxPerSpot = 8
)

// Spec prints a summary of a run's inputs, and whether its target is reachable.
func Spec(out io.Writer, spec *runfile.Spec) error {
	o := testbed.Assess(spec)

	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "nodes\t%d: %d adjustable, %d fixed\n", len(spec.Nodes), o.Adjustable, o.Fixed)
	if n := len(spec.LeftOut); n > 0 {
		fmt.Fprintf(w, "left out\t%d with no position: %s\n", n, List(spec.LeftOut, maxLeftOut, func(n runfile.LeftOut) string { return string(n.ID) }))
	}
	printSharedSpots(w, len(spec.Nodes), o.Together)
	if o.Outside > 0 {
		fmt.Fprintf(w, "outside the area\t%d\n", o.Outside)
	}
	if o.Dead > 0 {
		fmt.Fprintf(w, "dead from the start\t%d\n", o.Dead)
	}
	printFootprints(w, spec)
	printSun(w, spec)
	printArea(w, spec)
	fmt.Fprintf(w, "policy\t%s, seed %d, a round every %v\n", spec.Policy, spec.Seed, say.Duration(spec.Interval))
	fmt.Fprintf(w, "maximum coverage\t%s\n", say.Share(o.MaxCoverage))
	if o.Reachable {
		fmt.Fprintf(w, "target\t%s, within reach\n", say.Percent(spec.CoverageTarget))
	} else {
		fmt.Fprintf(w, "target\t%s\n", OutOfReach(spec, o))
	}
	return w.Flush()
}

func printSharedSpots(w io.Writer, nodes int, together [][]field.NodeID) {
	if len(together) == 0 {
		return
	}
	sharing := len(slices.Concat(together...))
	fmt.Fprintf(w, "on one spot\t%d nodes share %s, so the field has %s\n",
		sharing, say.Count(len(together), "spot"), say.Count(nodes-sharing+len(together), "spot"))
	for _, ids := range together[:min(len(together), maxSpots)] {
		fmt.Fprintf(w, "\t  %s\n", List(ids, maxPerSpot, func(id field.NodeID) string { return string(id) }))
	}
	if more := len(together) - maxSpots; more > 0 {
		fmt.Fprintf(w, "\t  and %s\n", say.Count(more, "more spot"))
	}
}

// printFootprints describes whatever makes the nodes' footprints less than disks.
func printFootprints(w io.Writer, spec *runfile.Spec) {
	var shares []float64
	var doubts []geom.Metres
	for _, n := range spec.Nodes {
		if share := n.Beams.Share(); share < 1 {
			shares = append(shares, math.Floor(1000*share+1e-6)/1000) // as a [field.Aim] writes it
		}
		if n.PositionError > 0 {
			doubts = append(doubts, n.PositionError)
		}
	}
	if len(shares) > 0 {
		fmt.Fprintf(w, "beams\t%s, sensing %s of the circle\n", say.Count(len(shares), "directional node"), extremes(shares, say.Percent))
	}
	if len(doubts) > 0 {
		fmt.Fprintf(w, "position error\t%s on %s, taken off the radius\n",
			extremes(doubts, func(m geom.Metres) string { return fmt.Sprintf("%g m", m) }), say.Count(len(doubts), "node"))
	}
	if spec.ReportedErrors {
		fmt.Fprintln(w, "reported errors\tcounted too, so coverage may be less than is shown here")
	}
	if len(spec.Walls) > 0 {
		var length geom.Metres
		for _, wall := range spec.Walls {
			length += wall.To.Sub(wall.From).Norm()
		}
		fmt.Fprintf(w, "walls\t%s, %.10g m in all\n", say.Count(len(spec.Walls), "segment"), thousandths(length))
	}
}

// extremes gives the least and the most of some values, or just one if they read the same.
func extremes[T ~float64](values []T, format func(T) string) string {
	return strings.Join(slices.Compact([]string{format(slices.Min(values)), format(slices.Max(values))}), " to ")
}

func printArea(w io.Writer, spec *runfile.Spec) {
	shapes, vertices := spec.Area.Shapes(), 0
	rings := slices.Concat(shapes...)
	for _, ring := range rings {
		vertices += len(ring)
	}
	form := say.Count(len(shapes), "polygon")
	if holes := len(rings) - len(shapes); holes > 0 {
		form += " with " + say.Count(holes, "hole")
	}
	low, high := spec.Area.Bounds()
	fmt.Fprintf(w, "area\t%.10g m², within x %.10g to %.10g and y %.10g to %.10g; %s, %d vertices\n",
		thousandths(spec.Area.Size()), thousandths(low.X), thousandths(high.X), thousandths(low.Y), thousandths(high.Y), form, vertices)
	if f := spec.Frame; f != nil {
		fmt.Fprintf(w, "frame\tmetres east (x) and north (y) of latitude %.9g, longitude %.9g\n", f.Origin.Lat, f.Origin.Lon)
	}
}

func thousandths[T ~float64](v T) float64 { return math.Round(1000*float64(v)) / 1000 }

// OutOfReach explains that a run cannot meet its coverage target.
func OutOfReach(spec *runfile.Spec, o testbed.Outlook) string {
	return fmt.Sprintf("the target of %s is out of reach from the start, as all nodes together cover %s; "+
		"lower --coverage-target, choose a smaller --area, or give larger radii",
		say.Percent(spec.CoverageTarget), say.Share(o.MaxCoverage))
}
