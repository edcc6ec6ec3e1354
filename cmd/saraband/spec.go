package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/testbed/runfile"
)

// specFlags override the run file. With names, only those settings get a flag.
func specFlags(names ...string) []cli.Flag {
	flags := []cli.Flag{
		&cli.StringFlag{Name: "nodes", Usage: "the node `FILE`, which makes a run file needless", TakesFile: true},
		&cli.StringFlag{Name: "columns", Usage: "the node file's column `NAMES`, such as id=tag,x=east,y=north", DefaultText: "the usual names"},
		&cli.StringFlag{Name: "decimal", Usage: "the decimal `MARK` in numbers such as 1,840: point or comma", DefaultText: "as the file shows"},
		&cli.StringFlag{Name: "frame", Usage: "the `UNITS` of the nodes' positions: metres or degrees", DefaultText: "as the file shows"},
		&cli.StringFlag{Name: "origin", Usage: "where 0,0 is on the Earth, as `LAT,LON`", DefaultText: "amid nodes in degrees"},
		&cli.StringFlag{Name: "area", Usage: "`WIDTHxHEIGHT` in metres from 0,0, or a GeoJSON file", DefaultText: "the nodes' convex hull"},
	}
	for _, f := range runfile.SettingFlags() {
		if len(names) == 0 || slices.Contains(names, f.Name) {
			flags = append(flags, &cli.StringFlag{Name: f.Name, Usage: f.Usage, DefaultText: f.Default})
		}
	}
	return flags
}

func overrides(c *cli.Context) runfile.Overrides {
	return runfile.Overrides{
		Nodes: c.String("nodes"), Columns: c.String("columns"), Decimal: c.String("decimal"),
		Frame: c.String("frame"), Origin: c.String("origin"), Area: c.String("area"), Flags: c,
	}
}

// loadSpec reads the run that the command line names, and passes on warnings.
func loadSpec(c *cli.Context) (*runfile.Spec, error) {
	if c.NArg() > 1 {
		return nil, input.Errorf("%s takes one run file, but got %q", c.Command.Name, c.Args().Slice())
	}
	spec, err := runfile.Load(c.Args().First(), overrides(c))
	if err != nil {
		return nil, err
	}
	for _, n := range spec.LeftOut {
		fmt.Fprintf(c.App.ErrWriter, "warning: %s:%d: node %q has no position and is left out\n", n.File, n.Line, n.ID)
	}
	warn(c, spec.Warnings...)
	if c.Command.Name == "run" && spec.Pace >= time.Minute {
		fmt.Fprintf(c.App.ErrWriter, "Rounds are %v apart by the wall clock; --pace changes that for a new run.\n", yamlfile.Duration(spec.Pace))
	}
	return spec, nil
}
