package main

import (
	_ "embed"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/web/report"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/internal/shell"
	"saraband/store/journal"
	"saraband/testbed/runfile"
)

//go:embed demo.yaml
var demoRun []byte

// dashboardPace is slow enough to watch, and finishes the demo in a minute or two.
const dashboardPace = 250 * time.Millisecond

func demoCommand() *cli.Command {
	return &cli.Command{
		Name:  "demo",
		Usage: "Run a small field over MQTT until its coverage falls below the target",
		Flags: slices.Concat(specFlags(), []cli.Flag{outFlag(), dbFlag()}, dashboardFlags()),
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return input.Errorf("demo takes no run file; use: saraband run %s", c.Args().First())
			}
			flags := overrides(c)
			if !c.IsSet("pace") && wantsDashboard(c) {
				flags.Pace = new(dashboardPace)
			}
			spec, err := runfile.Parse("demo.yaml", demoRun, flags)
			if err != nil {
				return err
			}
			return withDashboard(c, func() error { return demo(c, spec) })
		},
	}
}

func demo(c *cli.Context, spec *runfile.Spec) error {
	fmt.Fprintf(c.App.ErrWriter, "Starting a broker and %s, which watch %.6g m² for as long as they can cover %s of it.\n",
		say.Count(len(spec.Nodes), "agent"), spec.Area.Size(), say.Percent(spec.CoverageTarget))
	result, err := startRun(c, spec, history.OverMQTT)
	if err != nil {
		return err
	}

	reader, err := journal.Open(result.Dir)
	if err != nil {
		return err
	}
	defer reader.Close()
	defer shell.CatchSIGPIPE()()
	path := filepath.Join(result.Dir, "report.html")
	if err := report.Save(path, reader); err != nil {
		return err
	}
	fmt.Fprintf(c.App.Writer, "\nFor maps and curves, open the report: %s\n", path)
	return nil
}
