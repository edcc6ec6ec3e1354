package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/server/api"
)

func statusCommand() *cli.Command {
	return &cli.Command{
		Name:  "status",
		Usage: "List a server's runs and nodes",
		Flags: append(serverFlags(), dirFlag(),
			&cli.BoolFlag{Name: "all", Usage: fmt.Sprintf("list every past run, not the last %d", display.MaxPastRuns)},
			&cli.BoolFlag{Name: "json", Usage: "print everything as JSON"}),
		Before: noArguments,
		Action: func(c *cli.Context) error { return withServer(c, status) },
	}
}

func status(c *cli.Context, client *api.Client) error {
	s, err := client.Status(c.Context)
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return display.JSON(c.App.Writer, s)
	}
	return display.Status(c.App.Writer, s, client.URL(), c.Bool("all"))
}
