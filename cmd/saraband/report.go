package main

import (
	"cmp"
	"fmt"
	"net/url"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/runfind"
	"saraband/cmd/internal/web/report"
	"saraband/field/history"
	"saraband/internal/input"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "Write a run as one HTML file to send to a colleague",
		ArgsUsage: "RUN",
		Description: runfind.Help + "\nThe file has lifetimes, curves, maps, events and settings, and needs no network.\n\n" +
			"   saraband report latest\n" +
			"   saraband report monday --out monday.html",
		Flags: append(findFlags(),
			&cli.StringFlag{Name: "out", Usage: "the `FILE` to write, or - for standard output", DefaultText: "saraband-ID.html", TakesFile: true},
		),
		Action: writeReport,
	}
}

func writeReport(c *cli.Context) error {
	if c.NArg() != 1 {
		return input.Errorf("report takes one run. %s", runfind.Help)
	}
	return finder(c).Read(c.Context, c.Args().First(), func(source history.Source) error {
		path := cmp.Or(c.String("out"), fmt.Sprintf("saraband-%s.html", url.PathEscape(string(source.Run().ID))))
		if path == "-" {
			return report.Write(c.App.Writer, source)
		}
		if err := report.Save(path, source); err != nil {
			return err
		}
		fmt.Fprintln(c.App.Writer, path)
		return nil
	})
}
