package main

import (
	"github.com/urfave/cli/v2"

	"saraband/field/history"
)

func simCommand() *cli.Command {
	// Simulations are many and cheap to repeat, so they are stored in a database only
	// when the command line says so.
	db := &cli.StringFlag{Name: "db", Usage: "the PostgreSQL server, as a `URL`, or '' for the private cluster", Value: "none"}
	return &cli.Command{
		Name:      "sim",
		Usage:     "Run a field in memory",
		ArgsUsage: "[RUN.yaml]",
		Description: "The same planner and agents as \"run\", with the same result, but no broker and no waiting.\n\n" +
			"   saraband sim examples/mixed-field.yaml --seed 7",
		Flags: append(specFlags(), outFlag(), db),
		Action: func(c *cli.Context) error {
			spec, err := loadSpec(c)
			if err != nil {
				return err
			}
			_, err = startRun(c, spec, history.InMemory)
			return err
		},
	}
}
