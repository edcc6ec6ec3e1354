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
	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

//go:embed demo.yaml
var demoRun []byte

// watchedPace lets the eye follow a demo, and ends it in a minute or two.
const watchedPace = 250 * time.Millisecond

func demoCommand() *cli.Command {
	return &cli.Command{
		Name:  "demo",
		Usage: "Live out a small field over MQTT",
		Flags: slices.Concat(specFlags(), []cli.Flag{outFlag(), dbFlag()}, dashboardFlags()),
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return input.Errorf("demo takes no run file; use: saraband run %s", c.Args().First())
			}
			flags := overrides(c)
			if !c.IsSet("pace") && wantsDashboard(c) {
				flags.Pace = new(watchedPace)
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
	fmt.Fprintf(c.App.ErrWriter, "Starting a broker and %s, which watch %.6g m² until their batteries give out.\n",
		count(len(spec.Nodes), "agent"), spec.Area.Size())
	warnOfReach(c, spec)
	var result *testbed.Result
	err := conduct(c, spec, history.OverMQTT, func(o testbed.Options) (_ *testbed.Result, err error) {
		result, err = testbed.Run(c.Context, spec, o)
		return result, err
	})
	if err != nil {
		return err
	}

	reader, err := journal.Open(result.Dir)
	if err != nil {
		return err
	}
	defer reader.Close()
	defer outliveReader()()
	path := filepath.Join(result.Dir, "report.html")
	if err := report.Save(path, reader); err != nil {
		return err
	}
	fmt.Fprintf(c.App.Writer, "\nFor maps and curves, open the report: %s\n", path)
	return nil
}
