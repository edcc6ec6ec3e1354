package main

import (
	"log/slog"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/progress"
	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

func runCommand() *cli.Command {
	return &cli.Command{
		Name:      "run",
		Usage:     "Run a field over MQTT",
		ArgsUsage: "[RUN.yaml]",
		Description: "Starts a broker and, unless the run file says that they are external, an agent for each node.\n" +
			"With --server it hands the run to \"saraband serve\" instead, and follows it.\n\n" +
			"   saraband run --nodes site.csv --coverage-target 0.9\n" +
			"   saraband run site.yaml --server local",
		Flags: slices.Concat(specFlags(), []cli.Flag{
			outFlag(), dbFlag(), dirFlag(),
			&cli.StringFlag{Name: "resume", Usage: "go on with a `RUN`: its folder, name or id, or latest"},
			&cli.StringFlag{Name: "listen", Usage: "the broker's `IP:PORT`", DefaultText: "a free port; external agents: " + listenDefault},
			&cli.BoolFlag{Name: "insecure", Usage: "use no TLS, and ask external agents for no keys"},
			&cli.BoolFlag{Name: "detach", Usage: "with --server, print the run's id and do not follow it"},
		}, dashboardFlags(), serverFlags(), brokerFlags()),
		Action: run,
	}
}

func outFlag() cli.Flag {
	return &cli.StringFlag{Name: "out", Usage: "the run's `DIR`, which must not hold a run yet", DefaultText: "a new folder under runs/"}
}

func run(c *cli.Context) error {
	if c.IsSet("resume") {
		if c.Args().Present() || c.String("resume") == "" {
			return input.Errorf("--resume takes the run to go on with, and no run file")
		}
		for _, flag := range append(specFlags(), outFlag()) {
			if name := flag.Names()[0]; c.IsSet(name) {
				return input.Errorf("--resume goes on with a run as it began; leave out --%s", name)
			}
		}
	}
	if c.String("server") != "" {
		// The environment may well be the server's own, so only flags are refused.
		for _, name := range []string{"out", "listen", "insecure", "db", "broker", "testbed"} {
			if c.IsSet(name) && (name == "out" || os.Getenv("SARABAND_"+strings.ToUpper(name)) == "") {
				return input.Errorf("--%s is for the server to choose; leave it out, or leave out --server and SARABAND_SERVER", name)
			}
		}
		if wantsDashboard(c) {
			return input.Errorf("the server has a dashboard of its own, and logs its address at the start; leave out --dashboard")
		}
		return withServer(c, runRemotely)
	}
	if c.Bool("detach") {
		return input.Errorf("--detach needs a server to carry the run; add --server")
	}
	if c.IsSet("resume") {
		dir, err := findFolder(c, c.String("resume"))
		if err != nil {
			return err
		}
		return withDashboard(c, func() error { return resume(c, dir) })
	}
	spec, err := loadSpec(c)
	if err != nil {
		return err
	}
	return withDashboard(c, func() error { return carryOut(c, spec, history.OverMQTT) })
}

// resume goes on with a run in the mode in which it began.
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
	return conduct(c, spec, reader.Run().Mode, func(o testbed.Options) (*testbed.Result, error) { return testbed.Resume(c.Context, dir, o) })
}

// carryOut is the body of run and sim.
func carryOut(c *cli.Context, spec *runfile.Spec, mode history.Mode) error {
	warnOfReach(c, spec)
	return conduct(c, spec, mode, func(o testbed.Options) (*testbed.Result, error) { return testbed.Run(c.Context, spec, o) })
}

// conduct gives start what a run in this process needs, and tells how it goes.
func conduct(c *cli.Context, spec *runfile.Spec, mode history.Mode, start func(testbed.Options) (*testbed.Result, error)) (err error) {
	defer outliveReader()()
	meter := progress.New(c.App.ErrWriter)
	show := watcher(spec.Rounds, spec.CoverageTarget, meter)
	o := testbed.Options{
		Out:   c.String("out"),
		Watch: func(r *history.Round) { show(api.NewRound(r)) },
		Log:   slog.New(slog.NewTextHandler(meter, nil)),
	}
	if o.DB, err = database(c); err != nil {
		return err
	}
	if mode == history.OverMQTT {
		cfg, release, err := stationConfig(c, spec, o.Log)
		if err != nil {
			return err
		}
		defer release()
		if o.Station, err = mqttnet.Open(c.Context, cfg); err != nil {
			return err
		}
		defer o.Station.Close()
	}

	result, err := start(o)
	meter.Clear()
	if result != nil && result.End.Status != "" {
		printResult(c, describe(spec, result, o.DB != nil), "")
	}
	return err
}

func warnOfReach(c *cli.Context, spec *runfile.Spec) {
	if outlook := testbed.Assess(spec); !outlook.Reachable {
		warn(c, outOfReach(spec, outlook))
	}
}
