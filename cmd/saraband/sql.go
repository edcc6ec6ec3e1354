package main

import (
	"errors"
	"fmt"
	"os"
	"syscall"

	"github.com/urfave/cli/v2"

	"saraband/internal/input"
	"saraband/store/postgres"
)

func sqlCommand() *cli.Command {
	return &cli.Command{
		Name:      "sql",
		Usage:     "Query the history",
		ArgsUsage: "QUERY",
		Description: "Runs one SQL statement. Everything is joined by run_id, and run('WORD') is the id of the run\n" +
			"that matches a name, an id prefix or latest.\n\n" +
			"Tables:    runs, nodes, beams, walls, rounds, node_rounds, events, detections, intrusions\n" +
			"Views:     run_lifetimes, gaps, node_lives, policy_lifetimes, run_intrusions\n" +
			"Of sweeps: sweeps, sweep_runs, sweep_series, sweep_lifetimes\n\n" +
			"   saraband sql \"select * from run_lifetimes\"\n" +
			"   saraband sql \"select * from node_lives where run_id = run('latest') order by died_day limit 10\"\n" +
			"   saraband sql --format csv \"select run_id, day, coverage from rounds order by 1, 2\"",
		Flags: []cli.Flag{
			dbFlag(),
			&cli.StringFlag{Name: "format", Value: "table", Usage: "print rows as `FORMAT`: table, csv or json"},
			&cli.BoolFlag{Name: "write", Usage: "let the statement change data"},
		},
		Action: sqlQuery,
	}
}

func sqlQuery(c *cli.Context) error {
	if c.NArg() != 1 {
		return input.Errorf(`sql takes one query, in quotes: saraband sql "select * from run_lifetimes"`)
	}
	query := postgres.Query{SQL: c.Args().First(), Format: c.String("format"), Write: c.Bool("write")}
	if err := query.Check(); err != nil {
		return err
	}
	return withDB(c, func(c *cli.Context, db *postgres.DB) error {
		summary, err := db.Query(c.Context, query, c.App.Writer)
		if write, ok := errors.AsType[*os.PathError](err); ok && errors.Is(write, syscall.EPIPE) {
			return nil // the reader closed the pipe, as head does
		}
		if err == nil && summary != "" {
			_, err = fmt.Fprintln(c.App.ErrWriter, summary)
		}
		return err
	})
}
