package main

import (
	"fmt"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/board"
	"saraband/field/energy"
	"saraband/internal/input"
)

func calibrateCommand() *cli.Command {
	return withSettings(&cli.Command{
		Name:        "calibrate",
		Usage:       "measure the draw at each radius, and print the energy model",
		Description: "Stop the agent and unplug any charger first. The output is for the settings file.",
		Flags: []cli.Flag{
			&cli.IntFlag{Name: "steps", Value: 8, Usage: "try `N` radii across the sonars' span"},
			&cli.DurationFlag{Name: "dwell", Value: 10 * time.Second, Usage: "measure each for `TIME`, twice"},
		},
	}, func(c *cli.Context, s board.Settings) error {
		how := board.Calibration{Steps: c.Int("steps"), Dwell: c.Duration("dwell"), Progress: func(s board.Sample, done, all int) {
			fmt.Fprintf(c.App.ErrWriter, "%3d/%d  %7.3f m  %9.2f mA\n", done, all, s.Radius, milliamps(s.Draw))
		}}
		switch {
		case how.Steps < 3 || how.Steps > 1000:
			return input.Errorf("--steps must be from 3 to 1000, not %d", how.Steps)
		case how.Dwell <= 0 || how.Dwell > energy.Day:
			return input.Errorf("--dwell must be above 0 and at most 24h, not %v", how.Dwell)
		}
		fit, err := board.Calibrate(c.Context, s, how, logger(c))
		if err == nil {
			printFit(c.App.Writer, fit, s.Sleeps())
		}
		return err
	})
}

func milliamps(d energy.Draw) float64 { return float64(d) / energy.Day.Hours() }

// printFit writes the model as YAML, with notes as comments.
func printFit(w io.Writer, fit board.Fit, deepSleep bool) {
	fmt.Fprintf(w, "# The whole board's draw, in mAh a day. Radii measured: %d. Residual: %.3g (%.3g mA), root mean square.\n",
		fit.Radii, fit.Residual, milliamps(fit.Residual))
	switch {
	case fit.Radii == 1:
		fmt.Fprintln(w, "# The sonars have one radius, so the draw is a constant.")
	case fit.A == 0:
		fmt.Fprintln(w, "# The draw does not depend on the radius, or by less than the noise: shrinking saves nothing.")
	case fit.Radii == 2:
		fmt.Fprintln(w, "# Two radii cannot determine c, so it is assumed to be 1.")
	}
	if deepSleep {
		fmt.Fprintln(w, "# sleep was measured with the board up. For deep sleep, put 24 times the halted board's mA there.")
	}
	fmt.Fprintf(w, "energy:\n  a: %.6g\n  b: %.6g\n  c: %.6g\n  sleep: %.6g\n", fit.A, fit.B, fit.C, fit.Sleep)
}
