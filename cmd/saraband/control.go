package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/shell"
)

// defaultWait outlasts a round in which a node does not answer.
const defaultWait = time.Minute

func setCommand() *cli.Command {
	return &cli.Command{
		Name:  "set",
		Usage: "Change the target, policy or end of a server's run",
		Flags: orderFlags(
			&cli.Float64Flag{Name: "coverage-target", Usage: "the `SHARE` of the area to cover, above 0 and at most 1", DefaultText: "unchanged"},
			&cli.StringFlag{Name: "policy", Usage: "the policy's `NAME`"},
			&cli.StringFlag{Name: "until", Usage: "`WHEN` the run ends: below-target or stopped"}),
		Before: noArguments,
		Action: func(c *cli.Context) error {
			return orderCurrent(c, api.Order{
				Action: api.Set, CoverageTarget: optional[float64](c, "coverage-target"), Policy: c.String("policy"), Until: history.Until(c.String("until")),
			})
		},
	}
}

func replanCommand() *cli.Command {
	return &cli.Command{
		Name: "replan", Usage: "Plan a round of a server's run now", Flags: orderFlags(), Before: noArguments,
		Action: func(c *cli.Context) error { return orderCurrent(c, api.Order{Action: api.Replan}) },
	}
}

func pauseCommand() *cli.Command {
	return &cli.Command{
		Name:   "pause",
		Usage:  "Keep the present plan of a server's run until it is resumed",
		Flags:  orderFlags(&cli.BoolFlag{Name: "off", Usage: "switch every sonar off instead"}),
		Before: noArguments,
		Action: func(c *cli.Context) error { return orderCurrent(c, api.Order{Action: api.Pause, Off: c.Bool("off")}) },
	}
}

func resumeCommand() *cli.Command {
	return &cli.Command{
		Name:      "resume",
		Usage:     "End a pause, or continue a server's run that is over",
		ArgsUsage: "[RUN]",
		Description: "RUN is an id, an id prefix, a name or \"latest\"; the default is the run in progress.\n" +
			"A run that is over is queued again and followed, as by \"run --resume RUN --server\".",
		Flags:  orderFlags(&cli.BoolFlag{Name: "detach", Usage: "for a run that is over, print its id and do not follow it"}),
		Before: atMostOneRun,
		Action: func(c *cli.Context) error { return withServer(c, resumeRemotely) },
	}
}

func resumeRemotely(c *cli.Context, client *api.Client) error {
	run, err := client.Run(c.Context, cmp.Or(c.Args().First(), api.Current))
	refusal, refused := errors.AsType[*api.Error](err)
	switch {
	case refused && refusal.Status == http.StatusNotFound && !c.Args().Present():
		return input.Errorf("%w; to continue one that is over, name it: %s resume%s latest", err, shell.Self(), serverArguments(c))
	case err != nil:
		return err
	case !run.State.Over():
		return giveOrder(c, client, string(run.ID), api.Order{Action: api.Resume})
	}
	run, err = client.Resume(c.Context, string(run.ID))
	if err != nil {
		return err
	}
	return followQueued(c, client, run)
}

// orderFlags adds the flags that every command has which gives an order.
func orderFlags(own ...cli.Flag) []cli.Flag {
	wait := &cli.DurationFlag{Name: "wait", Value: defaultWait, Usage: "the longest `TIME` to wait for the round that carries it out, or 0"}
	return append(append(own, wait, dirFlag()), serverFlags()...)
}

// optional returns the value of a number's flag, or nil if it is not given.
func optional[T ~float64](c *cli.Context, name string) *T {
	if !c.IsSet(name) {
		return nil
	}
	return new(T(c.Float64(name)))
}

func orderCurrent(c *cli.Context, o api.Order) error {
	return withServer(c, func(c *cli.Context, client *api.Client) error { return giveOrder(c, client, api.Current, o) })
}

// giveOrder gives an order, waits for the round that carries it out, and says what came of it.
func giveOrder(c *cli.Context, client *api.Client, ref string, o api.Order) error {
	receipt, err := client.Order(c.Context, ref, o)
	if unsupported, ok := errors.AsType[*json.UnsupportedValueError](err); ok {
		return input.Errorf("give a finite number, not %s", unsupported.Str)
	} else if err != nil {
		return err
	}
	out := c.App.Writer
	for i := range receipt.Added {
		fmt.Fprintln(out, display.Added(&receipt.Added[i]))
	}
	display.Warned{}.Print(c.App.ErrWriter, receipt.Warnings)

	ctx, cancel := context.WithTimeout(c.Context, c.Duration("wait"))
	defer cancel()
	// The order is stored, so a failure to follow it is no failure of the command.
	run, _ := client.Follow(ctx, &receipt.Run, func(run *api.Run) {
		if run.OrdersDone >= receipt.Orders {
			cancel()
		}
	}, func(err error) { warn(c, err.Error()) })
	if run.OrdersDone >= receipt.Orders && run.Outcome != nil {
		display.Outcome(out, &o, run)
	} else {
		fmt.Fprintln(out, "The order is stored, but no round has carried it out yet. The next one will.")
	}
	if run.UnconfirmedCause != "" {
		warn(c, "coverage is "+display.Unconfirmed(run))
	}
	summary := display.Controls
	if run.State.Over() {
		summary = display.Headline
	}
	_, err = fmt.Fprintln(out, summary(run))
	return err
}
