package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/server"
	"saraband/cmd/internal/server/api"
	"saraband/internal/say"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:        "check",
		Usage:       "Validate a run's inputs and show what was understood; changes nothing",
		ArgsUsage:   "[RUN.yaml | INVENTORY.yaml]",
		Description: "With --server it also polls the run's nodes, and names each that is missing or unfit.",
		Flags:       append(append(specFlags(), dirFlag()), serverFlags()...),
		Action:      check,
	}
}

func check(c *cli.Context) error {
	spec, err := loadSpec(c)
	if err != nil {
		return err
	}
	if err := display.Spec(c.App.Writer, spec); err != nil {
		return err
	}
	spending, err := testbed.FirstSpending(c.Context, spec)
	if err != nil {
		return err
	}
	if err := display.Spending(c.App.Writer, spec, spending); err != nil || c.String("server") == "" {
		return err
	}
	return withServer(c, func(c *cli.Context, client *api.Client) error { return checkNodes(c, client, spec) })
}

// checkNodes fails unless the run could start now.
func checkNodes(c *cli.Context, client *api.Client, spec *runfile.Spec) error {
	result, err := client.Check(c.Context, server.Pack(spec))
	if err != nil {
		return err
	}
	display.Warned{}.Print(c.App.ErrWriter, result.Warnings)
	if n := len(result.Unfit); n > 0 {
		fmt.Fprintf(c.App.Writer, "\nMissing or unfit: %d of %s; the run allows %d.\n", n, say.Count(len(spec.Nodes), "node"), result.Allowed)
		display.Unfit(c.App.Writer, result.Unfit)
	}
	if !result.Ready {
		return fmt.Errorf("the run could not start now: %s", display.Escape(result.Reason))
	}
	_, err = fmt.Fprintf(c.App.Writer, "\nThe server at %s can start this run.\n", client.URL())
	return err
}
