package main

import (
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/web"
	"saraband/internal/input"
)

func dashboardCommand() *cli.Command {
	return &cli.Command{
		Name:      "dashboard",
		Usage:     "Show runs in a browser, live or past",
		ArgsUsage: "[DIR...]",
		Description: "Each DIR is a run's folder, or a folder of those; the default is runs. It needs no database.\n\n" +
			"   saraband dashboard\n" +
			"   saraband dashboard monday tuesday",
		Flags: []cli.Flag{dashboardAddrFlag()},
		Action: func(c *cli.Context) error {
			dirs := c.Args().Slice()
			for _, dir := range dirs {
				if info, err := os.Stat(dir); err != nil || !info.IsDir() {
					return input.Errorf("%s is not a folder; name a run's folder, or one that holds such folders", dir)
				}
			}
			if len(dirs) == 0 {
				dirs = []string{"runs"}
			}
			return serveDashboard(c, dirs, func() error { return nil })
		},
	}
}

func dashboardAddrFlag() *cli.StringFlag {
	return &cli.StringFlag{Name: "dashboard-addr", Usage: "the dashboard's `IP:PORT`", DefaultText: web.DefaultAddress + ", or else a free port"}
}

// dashboardFlags are for the commands that call withDashboard.
func dashboardFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "dashboard", Usage: "show the run in a browser, and keep showing it until Ctrl-C"},
		dashboardAddrFlag(),
	}
}

func wantsDashboard(c *cli.Context) bool { return c.Bool("dashboard") || c.IsSet("dashboard-addr") }

// withDashboard calls run, and serves a dashboard meanwhile if the flags ask for one.
func withDashboard(c *cli.Context, run func() error) error {
	if !wantsDashboard(c) {
		return run()
	}
	dirs := []string{"runs"}
	for _, flag := range []string{"out", "resume"} {
		if dir := c.String(flag); dir != "" {
			dirs = []string{dir, "runs"}
		}
	}
	return serveDashboard(c, dirs, run)
}

// serveDashboard serves the runs in dirs during work and, unless that fails, until Ctrl-C.
func serveDashboard(c *cli.Context, dirs []string, work func() error) error {
	dashboard := web.New(nil, dirs...)
	defer dashboard.Close()
	url, stop, err := dashboard.Listen(c.String("dashboard-addr"))
	if err != nil {
		return err
	}
	defer stop()
	fmt.Fprintln(c.App.ErrWriter, "The dashboard is at", url)
	if err := work(); err != nil || c.Err() != nil {
		return err
	}
	fmt.Fprintln(c.App.ErrWriter, "Press Ctrl-C to close the dashboard.")
	<-c.Done()
	return nil
}
