package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/server"
	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:        "check",
		Usage:       "Validate a run's inputs and show what was understood; changes nothing",
		ArgsUsage:   "[RUN.yaml]",
		Description: "With --server it also calls the run's nodes, and names each that is missing or unfit.",
		Flags:       append(append(specFlags(), dirFlag()), serverFlags()...),
		Action:      check,
	}
}

func check(c *cli.Context) error {
	spec, err := loadSpec(c)
	if err != nil {
		return err
	}
	o := testbed.Assess(spec)

	w := tabwriter.NewWriter(c.App.Writer, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "nodes\t%d: %d adjustable, %d fixed\n", len(spec.Nodes), o.Adjustable, o.Fixed)
	if n := len(spec.LeftOut); n > 0 {
		fmt.Fprintf(w, "left out\t%d with no position: %s\n", n, listOf(spec.LeftOut, mostNames, func(n runfile.LeftOut) field.NodeID { return n.ID }))
	}
	printSharedSpots(w, len(spec.Nodes), o.Together)
	if o.Outside > 0 {
		fmt.Fprintf(w, "outside the area\t%d\n", o.Outside)
	}
	if o.Dead > 0 {
		fmt.Fprintf(w, "dead from the start\t%d\n", o.Dead)
	}
	printArea(w, spec)
	fmt.Fprintf(w, "policy\t%s, seed %d, a round every %v\n", spec.Policy, spec.Seed, spec.Interval)
	fmt.Fprintf(w, "maximum coverage\t%s\n", percent(o.MaxCoverage))
	if o.Reachable {
		fmt.Fprintf(w, "target\t%s, within reach\n", percent(spec.CoverageTarget))
	} else {
		fmt.Fprintf(w, "target\t%s\n", outOfReach(spec, o))
	}
	if err := w.Flush(); err != nil || c.String("server") == "" {
		return err
	}
	return withServer(c, func(c *cli.Context, client *api.Client) error { return checkNodes(c, client, spec) })
}

// How much of a long list check spells out.
const (
	mostNames = 50
	mostSpots = 5
	mostOnOne = 8
)

// listOf names the first few nodes, and counts the others.
func listOf[T any](nodes []T, most int, id func(T) field.NodeID) string {
	var names []string
	for _, n := range nodes[:min(len(nodes), most)] {
		names = append(names, harmless(string(id(n))))
	}
	if len(nodes) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(nodes)-most)
	}
	return strings.Join(names, ", ")
}

func printSharedSpots(w io.Writer, nodes int, together [][]field.NodeID) {
	if len(together) == 0 {
		return
	}
	sharing := len(slices.Concat(together...))
	fmt.Fprintf(w, "on one spot\t%d nodes share %s, so the field has %s\n",
		sharing, count(len(together), "spot"), count(nodes-sharing+len(together), "spot"))
	for _, ids := range together[:min(len(together), mostSpots)] {
		fmt.Fprintf(w, "\t  %s\n", listOf(ids, mostOnOne, func(id field.NodeID) field.NodeID { return id }))
	}
	if more := len(together) - mostSpots; more > 0 {
		fmt.Fprintf(w, "\t  and %s\n", count(more, "more spot"))
	}
}

func printArea(w io.Writer, spec *runfile.Spec) {
	shapes, vertices := spec.Area.Shapes(), 0
	rings := slices.Concat(shapes...)
	for _, ring := range rings {
		vertices += len(ring)
	}
	form := count(len(shapes), "polygon")
	if holes := len(rings) - len(shapes); holes > 0 {
		form += " with " + count(holes, "hole")
	}
	low, high := spec.Area.Bounds()
	fmt.Fprintf(w, "area\t%.10g m², within x %.10g to %.10g and y %.10g to %.10g; %s, %d vertices\n",
		thousandths(spec.Area.Size()), thousandths(low.X), thousandths(high.X), thousandths(low.Y), thousandths(high.Y), form, vertices)
	if f := spec.Frame; f != nil {
		fmt.Fprintf(w, "frame\tmetres east (x) and north (y) of latitude %.9g, longitude %.9g\n", f.Origin.Lat, f.Origin.Lon)
	}
}

func thousandths[T ~float64](v T) float64 { return math.Round(1000*float64(v)) / 1000 }

// checkNodes fails unless the run could start now.
func checkNodes(c *cli.Context, client *api.Client, spec *runfile.Spec) error {
	verdict, err := client.Check(c.Context, server.Pack(spec))
	if err != nil {
		return err
	}
	for _, w := range verdict.Warnings {
		fmt.Fprintf(c.App.ErrWriter, "warning: node %q: %s\n", w.Node, harmless(w.Reason))
	}
	if n := len(verdict.Unfit); n > 0 {
		fmt.Fprintf(c.App.Writer, "\nMissing or unfit: %d of %s; the run allows %d.\n", n, count(len(spec.Nodes), "node"), verdict.Allowed)
		printUnfit(c.App.Writer, verdict.Unfit)
	}
	if !verdict.Ready {
		return fmt.Errorf("the run could not start now: %s", harmless(verdict.Reason))
	}
	_, err = fmt.Fprintf(c.App.Writer, "\nThe server at %s can start this run.\n", client.URL())
	return err
}

func outOfReach(spec *runfile.Spec, o testbed.Outlook) string {
	return fmt.Sprintf("the target of %s is out of reach from the start, as all nodes together cover %s; "+
		"lower --coverage-target, choose a smaller --area, or give larger radii",
		percent(spec.CoverageTarget), percent(o.MaxCoverage))
}
