package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/runfind"
	"saraband/cmd/internal/server/api"
	"saraband/store/journal"
	"saraband/testbed/forecast"
)

func forecastCommand() *cli.Command {
	defaults := forecast.Defaults()
	return &cli.Command{
		Name:      "forecast",
		Usage:     "Say when a run's coverage will fall below its target, where, and which batteries to swap",
		ArgsUsage: "[RUN]",
		Description: runfind.Help + "\nThe default is the latest. The run may be under way, and is not changed.\n\n" +
			"   saraband forecast runs/meadow --swap 10\n" +
			"   saraband forecast --server local --json",
		Flags: append(serverFlags(), dirFlag(),
			&cli.Float64Flag{Name: "horizon", Usage: "look this many `DAYS` of field time ahead", Value: defaults.HorizonDays},
			&cli.IntFlag{Name: "simulations", Usage: "take the range from `N` simulations", Value: defaults.Simulations},
			&cli.IntFlag{Name: "swap", Usage: "name up to `N` batteries to swap; 0 for none", Value: defaults.Swaps},
			&cli.DurationFlag{Name: "budget", Usage: "make do with what is known after this `TIME`; 0 for no limit, but a server allows 90s", Value: defaults.Budget},
			&cli.BoolFlag{Name: "json", Usage: "print everything as JSON"}),
		Before: atMostOneRun,
		Action: forecastRun,
	}
}

func forecastRun(c *cli.Context) error {
	ref := cmp.Or(c.Args().First(), "latest")
	o := forecast.Options{HorizonDays: c.Float64("horizon"), Simulations: c.Int("simulations"), Swaps: c.Int("swap"), Budget: c.Duration("budget")}
	if err := o.Check(); err != nil {
		return err
	}
	show := func(r *forecast.Report, err error) error {
		switch {
		case err != nil:
			return err
		case c.Bool("json"):
			return display.JSON(c.App.Writer, r)
		}
		return display.Forecast(c.App.Writer, r)
	}
	if c.String("server") != "" && !journal.HoldsRun(ref) {
		return withServer(c, func(c *cli.Context, server *api.Client) error { return show(server.Forecast(c.Context, ref, o)) })
	}
	dir, err := finder(c).Folder(ref)
	if err != nil {
		return err
	}
	return show(forecast.Run(c.Context, dir, o))
}
