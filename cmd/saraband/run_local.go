package main

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/progress"
	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/shell"
	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

// resume continues a run in its original mode.
func resume(c *cli.Context, dir string) error {
	spec, err := testbed.SpecOf(dir)
	if err != nil {
		return err
	}
	reader, err := journal.Open(dir)
	if err != nil {
		return err
	}
	defer reader.Close()
	_, err = runLocally(c, spec, dir, reader.Run().Mode, func(o testbed.Options) (*testbed.Result, error) { return testbed.Resume(c.Context, dir, o) })
	return err
}

// startRun runs a new run in this process, for run, sim and demo.
func startRun(c *cli.Context, spec *runfile.Spec, mode history.Mode) (*testbed.Result, error) {
	warnIfOutOfReach(c, spec)
	return runLocally(c, spec, c.String("out"), mode, func(o testbed.Options) (*testbed.Result, error) { return testbed.Run(c.Context, spec, o) })
}

// runLocally sets up the database and the broker, calls start, and prints the progress and the result.
// dir is the run's folder, or empty for a new one under runs.
func runLocally(c *cli.Context, spec *runfile.Spec, dir string, mode history.Mode, start func(testbed.Options) (*testbed.Result, error)) (_ *testbed.Result, err error) {
	defer shell.CatchSIGPIPE()()
	meter := progress.New(c.App.ErrWriter)
	run, show := &api.Run{State: api.Running}, meter.Run()
	run.Describe(spec)
	o := testbed.Options{Out: dir, PlanAhead: true, Log: slog.New(slog.NewTextHandler(meter, nil))}
	tally := api.NewTally(spec.CoverageTarget)
	o.Watch = func(r *history.Round) {
		tally.Observe(r)
		tally.Fill(run)
		show(run)
	}
	o.OnCheckpoint = func(checkpoint history.Checkpoint) {
		tally.Extend(checkpoint)
		tally.Fill(run)
		show(run)
	}
	if o.DB, err = database(c); err != nil {
		return nil, err
	}
	if mode == history.OverMQTT {
		cfg, release, err := brokerOptions(c).Station(spec.External, o.Log)
		if err != nil {
			return nil, err
		}
		defer release()
		late, finish := lateDetections(c, dir, o.DB, o.Log)
		defer finish()
		cfg.LateDetections = late.Store
		if o.Station, err = mqttnet.Open(c.Context, cfg); err != nil {
			return nil, err
		}
		defer o.Station.Close()
	}

	result, err := start(o)
	meter.Clear()
	if result != nil && result.End.Status != "" && !errors.Is(err, journal.ErrFinished) {
		printResult(c, toAPIRun(*run, result, o.DB != nil), "")
		if result.End.Status == history.Stopped {
			fmt.Fprintf(c.App.Writer, "To continue the run:\n  %s run%s --resume %s\n", shell.Self(), dbArgument(c), shell.Quote(result.Dir))
		}
	}
	return result, err
}

// toAPIRun converts a local result to the form in which a server reports runs. The
// result's figures replace the run's, which lack any rounds before a resume.
func toAPIRun(run api.Run, r *testbed.Result, inDB bool) *api.Run {
	run.ID, run.Dir, run.InDatabase = r.ID, r.Dir, inDB
	run.Latest = cmp.Or(run.Latest, &api.Round{Number: r.Rounds})
	run.Lifetimes, run.TimeAtTarget = api.NewLifetimes(r.Lifetimes), r.TimeAtTarget.Share()
	run.Intrusions, run.Books, run.PolicyFailures = r.Intrusions, r.Books, r.PolicyFailures
	run.CoverageTarget = cmp.Or(r.TimeAtTarget.Target, run.CoverageTarget) // an order may have changed it
	run.End(r.End)
	if r.Behind != nil {
		run.Behind = r.Behind.Error()
	}
	return &run
}
