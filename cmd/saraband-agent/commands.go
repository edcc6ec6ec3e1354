package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/board"
	"saraband/field/energy"
	"saraband/internal/input"
	"saraband/internal/say"
)

func runCommand() *cli.Command {
	return withSettings(&cli.Command{
		Name:  "run",
		Usage: "serve as a node until stopped, and leave the sonars off",
		Flags: []cli.Flag{&cli.BoolFlag{Name: "verbose", Usage: "log each attempt to connect"}},
	}, func(c *cli.Context, s board.Settings) error {
		return board.Run(c.Context, s, logger(c))
	})
}

func waitCommand() *cli.Command {
	return withSettings(&cli.Command{
		Name:  "wait-online",
		Usage: "wait until the running agent is connected, or say why it is not",
		Flags: []cli.Flag{&cli.DurationFlag{Name: "timeout", Value: 30 * time.Second, Usage: "give up after `TIME`; 0 checks once"}},
	}, func(c *cli.Context, s board.Settings) error {
		ctx, cancel := context.WithTimeout(c.Context, c.Duration("timeout"))
		defer cancel()
		status, err := board.WaitOnline(ctx, s)
		if err == nil {
			fmt.Fprintf(c.App.Writer, "node %q is online (process %d, release %s)\n", status.Node, status.PID, status.Software)
		}
		return err
	})
}

func rechargedCommand() *cli.Command {
	return withSettings(&cli.Command{
		Name:  "recharged",
		Usage: "reset an INA2xx's charge count after changing or charging the pack",
		Flags: []cli.Flag{&cli.Float64Flag{Name: "mah", Usage: "the `CHARGE` that the pack holds now", DefaultText: "full"}},
	}, func(c *cli.Context, s board.Settings) error {
		charge := s.Battery.Capacity
		if c.IsSet("mah") {
			charge = energy.MilliampHours(c.Float64("mah"))
		}
		err := board.Recharged(s, charge)
		if err == nil {
			fmt.Fprintf(c.App.Writer, "The count starts from %v of %v mAh.\n", charge, s.Battery.Capacity)
		}
		return err
	})
}

func selftestCommand() *cli.Command {
	return withSettings(&cli.Command{
		Name:  "selftest",
		Usage: "test each part and the connection, and say what to fix",
		Description: "The sonars are fired for some seconds. If an agent is running, the parts that it is using are skipped.\n" +
			"The exit status is 1 if any part fails.",
		Flags: []cli.Flag{&cli.DurationFlag{Name: "timeout", Value: 20 * time.Second, Usage: "wait up to `TIME` for any one part"}},
	}, func(c *cli.Context, s board.Settings) error {
		if c.Duration("timeout") <= 0 {
			return input.Errorf("--timeout must be above 0")
		}
		var failed []string
		board.SelfTest(c.Context, s, c.Duration("timeout"), func(f board.Finding) {
			fmt.Fprintf(c.App.Writer, "%-8s %-11s %s\n", f.Verdict, f.Part, f.Text)
			if f.Verdict == board.Failed {
				failed = append(failed, f.Part)
			}
		})
		switch {
		case c.Err() != nil:
			return errors.New("the self-test was interrupted")
		case len(failed) > 0:
			return fmt.Errorf("the self-test failed: %s", strings.Join(failed, ", "))
		}
		return nil
	})
}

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
			return input.Errorf("--dwell must be above 0 and at most 24h, not %v", say.Duration(how.Dwell))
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
	fmt.Fprintln(w, "# This includes the board, so it replaces the whole energy section, with any board profile.")
	if deepSleep {
		fmt.Fprintln(w, "# sleep was measured with the board up. For deep sleep, add off: 24 times the halted board's mA.")
	}
	fmt.Fprintf(w, "energy:\n  a: %.6g\n  b: %.6g\n  c: %.6g\n  sleep: %.6g\n", fit.A, fit.B, fit.C, fit.Sleep)
}
