package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/progress"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/internal/shell"
	"saraband/testbed/sweep"
)

func sweepCommand() *cli.Command {
	db := dbFlag()
	db.Usage += ", or none"
	return &cli.Command{
		Name:      "sweep",
		Usage:     "Compare policies over scenarios, sizes and seeds",
		ArgsUsage: "SWEEP.yaml",
		Description: "Simulates every run that the file asks for, prints the mean lifetimes, and writes CSV files and plots.\n" +
			"Given the same --out again, it does only the runs that are missing.\n\n" +
			"   saraband sweep examples/paper/quick.yaml --out runs/paper",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "the sweep's `DIR`, new or to resume", DefaultText: "a new folder under runs/"},
			db,
			&cli.IntFlag{Name: "jobs", Usage: "do `N` runs at a time", DefaultText: "one for each core"},
		},
		Action: runSweep,
	}
}

func runSweep(c *cli.Context) (err error) {
	if c.NArg() != 1 {
		return input.Errorf("sweep takes one sweep file, as in: saraband sweep examples/paper/quick.yaml")
	}
	meter := progress.New(c.App.ErrWriter)
	o := sweep.Options{Out: c.String("out"), Jobs: c.Int("jobs"), Progress: meter.Sweep()}
	if c.IsSet("jobs") && o.Jobs < 1 {
		return input.Errorf("--jobs: must be at least 1, not %d", o.Jobs)
	}
	if o.DB, err = database(c); err != nil {
		return err
	}
	s, err := sweep.Load(c.Args().First())
	if err != nil {
		return err
	}
	warn(c, s.Warnings...)

	result, err := s.Run(c.Context, o)
	meter.Clear()
	if result == nil {
		return err
	}
	warn(c, result.Warnings...)
	again := fmt.Sprintf("%s sweep %s --out %s%s", shell.Self(), shell.Quote(c.Args().First()), shell.Quote(result.Dir), dbArgument(c))
	if dir := c.String("policies"); dir != "" {
		again += " --policies " + shell.Quote(dir)
	}
	if c.IsSet("policy-timeout") {
		again += " --policy-timeout " + say.Duration(c.Duration("policy-timeout"))
	}
	if err != nil {
		fmt.Fprint(c.App.Writer, result.Table)
		return fmt.Errorf("the sweep stopped with %d of %s done: %w\nFinished runs are kept. Continue with:\n  %s",
			result.Done, say.Count(result.Runs, "run"), err, again)
	}
	printSweep(c, result, again, o.DB != nil)
	return nil
}

func printSweep(c *cli.Context, r *sweep.Result, again string, inDB bool) {
	out := c.App.Writer
	fmt.Fprintf(out, "%sSweep %s has %s: %d new, %d from before.\nFiles and plots are in %s\n",
		r.Table, r.ID, say.Count(r.Runs, "run"), r.Runs-r.Reused, r.Reused, r.Dir)
	switch {
	case r.Behind != nil:
		fmt.Fprintf(c.App.ErrWriter, "warning: the database lacks this sweep: %v\nNothing is lost. This loads it later, and repeats no run:\n  %s\n",
			r.Behind, again)
	case inDB:
		fmt.Fprintf(out, "The results are in PostgreSQL. Try:\n  %s sql%s \"select experiment, scenario, nodes, policy, coverage, seed, days"+
			" from sweep_lifetimes where sweep_id = '%s' limit 20\"\n", shell.Self(), dbArgument(c), r.ID)
	}
}
