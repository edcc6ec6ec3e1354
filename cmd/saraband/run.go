package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/shell"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

func runCommand() *cli.Command {
	return &cli.Command{
		Name:      "run",
		Usage:     "Run a field over MQTT",
		ArgsUsage: "[RUN.yaml | INVENTORY.yaml]",
		Description: "Starts a broker and, unless the run file says that they are external, an agent for each node.\n" +
			"With --server it hands the run to \"saraband serve\" instead, and follows it.\n\n" +
			"   saraband run --nodes site.csv --coverage-target 0.9\n" +
			"   saraband run site.yaml --server local",
		Flags: slices.Concat(specFlags(), []cli.Flag{
			outFlag(), dbFlag(), dirFlag(),
			&cli.StringFlag{Name: "resume", Usage: "continue a `RUN`: its folder, name or id, or latest"},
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
			return input.Errorf("--resume takes the run to continue, and no run file")
		}
		for _, flag := range append(specFlags(), outFlag()) {
			if name := flag.Names()[0]; c.IsSet(name) {
				return input.Errorf("--resume continues a run with its original settings; leave out --%s", name)
			}
		}
	}
	if c.String("server") != "" {
		// The environment may be shared with the server, so reject only flags, not variables.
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
		return input.Errorf("--detach needs a server to host the run; add --server")
	}
	if c.IsSet("resume") {
		dir, err := finder(c).Folder(c.String("resume"))
		if err != nil {
			return err
		}
		return withDashboard(c, func() error { return resume(c, dir) })
	}
	spec, err := loadSpec(c)
	if err != nil {
		return err
	}
	return withDashboard(c, func() error {
		_, err := startRun(c, spec, history.OverMQTT)
		return err
	})
}

func warnIfOutOfReach(c *cli.Context, spec *runfile.Spec) {
	if outlook := testbed.Assess(spec); !outlook.Reachable {
		warn(c, display.OutOfReach(spec, outlook))
	}
}

// printResult prints a run's lifetimes and where its results are. where is empty
// for a run in this process.
func printResult(c *cli.Context, r *api.Run, where string) {
	out := c.App.Writer
	display.Lifetimes(out, r)
	fmt.Fprintf(out, "\nFiles are in %s%s\n", r.Dir, where)

	switch {
	case r.Behind != "":
		fmt.Fprintf(c.App.ErrWriter, "warning: the database is missing part of this run: %s\nNothing is lost. Load it later%s with:\n  %s db load%s %s\n",
			r.Behind, where, shell.Self(), dbArgument(c), shell.Quote(r.Dir))
	case r.InDatabase && r.Rounds() > 0:
		var sample string
		if every := r.Rounds() / 10; every > 1 {
			sample = fmt.Sprintf(" and (round - 1) %% %d = 0", every)
		}
		fmt.Fprintf(out, "The history is in PostgreSQL%s. Try:\n  %s sql%s \"select round, round(coverage::numeric, 3) as coverage, awake, asleep, dead"+
			" from rounds where run_id = '%s'%s order by 1\"\n", where, shell.Self(), dbArgument(c), r.ID, sample)
	}
}
