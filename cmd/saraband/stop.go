package main

import (
	"cmp"
	"fmt"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/server/api"
)

func stopCommand() *cli.Command {
	return &cli.Command{
		Name:      "stop",
		Usage:     "Stop a server's run, or remove one from its queue",
		ArgsUsage: "[RUN]",
		Description: "RUN is an id, an id prefix, a name or \"latest\"; the default is the run in progress.\n" +
			"Its sonars are switched off, its history is kept, and the next run starts.",
		Flags:  append(serverFlags(), dirFlag()),
		Before: atMostOneRun,
		Action: func(c *cli.Context) error { return withServer(c, stopRun) },
	}
}

func stopRun(c *cli.Context, server *api.Client) error {
	run, err := server.Stop(c.Context, cmp.Or(c.Args().First(), api.Current))
	if err != nil {
		return err
	}
	run, err = server.Follow(c.Context, run, func(*api.Run) {}, func(err error) {
		fmt.Fprintf(c.App.ErrWriter, "warning: %v\nThe run stops when the server is back; waiting for that.\n", err)
	})
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(c.App.Writer, display.Headline(run))
	return err
}
