package main

import (
	"context"
	"fmt"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/board"
	"saraband/field/energy"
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
