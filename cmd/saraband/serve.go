package main

import (
	"fmt"
	"io"
	"log/slog"
	"math"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/connect"
	"saraband/cmd/internal/deploy"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server"
	"saraband/cmd/internal/server/alert"
	"saraband/internal/input"
	"saraband/internal/shell"
	"saraband/testbed/runfile"
	"saraband/wire"
)

func serveCommand() *cli.Command {
	return &cli.Command{
		Name:  "serve",
		Usage: "Run a testbed as a daemon: broker, planner, API and dashboard",
		Description: "Makes the testbed's keys at its first start. Runs that are queued or in progress survive a restart.\n\n" +
			"   saraband serve\n" +
			"   saraband serve --listen :8883 --api :8443 --host testbed.example.org",
		Flags: append([]cli.Flag{
			dirFlag(), dbFlag(),
			&cli.StringFlag{Name: "listen", EnvVars: []string{"SARABAND_LISTEN"}, Usage: "the broker's `IP:PORT`", DefaultText: listenDefault},
			&cli.StringFlag{Name: "api", EnvVars: []string{"SARABAND_API"}, Usage: "the API's `IP:PORT`", Value: "127.0.0.1:8443"},
			&cli.StringFlag{
				Name: "dashboard-addr", EnvVars: []string{"SARABAND_DASHBOARD_ADDR"},
				Usage: "the dashboard's plain-HTTP `IP:PORT`, or none", DefaultText: dashboardAddrFlag().DefaultText,
			},
			&cli.StringSliceFlag{Name: "host", EnvVars: []string{"SARABAND_HOST"}, Usage: "a `NAME` or address by which clients reach this machine"},
			&cli.BoolFlag{Name: "insecure", EnvVars: []string{"SARABAND_INSECURE"}, Usage: "use no TLS, and let anyone use the broker"},
			&cli.IntFlag{Name: "swarms", EnvVars: []string{"SARABAND_SWARMS"}, Usage: "leave virtual nodes to swarms, and wait for `N` of them"},
			&cli.StringFlag{Name: "run", EnvVars: []string{"SARABAND_RUN"}, Usage: "queue this run `FILE` if the testbed has never had a run", TakesFile: true},
			&cli.StringFlag{Name: "alert-url", EnvVars: []string{"SARABAND_ALERT_URL"}, Usage: "post each alert to this webhook's `URL`"},
			&cli.Float64Flag{Name: "alert-low", EnvVars: []string{"SARABAND_ALERT_LOW"}, Usage: "a node is low below this `SHARE` of its capacity; 0 for never", Value: 0.2},
			&cli.Float64Flag{Name: "alert-disk", EnvVars: []string{"SARABAND_ALERT_DISK"}, Usage: "the disk is nearly full with less than this many `MB` free; 0 for never", Value: 1000},
			&cli.Float64Flag{Name: "alert-days", EnvVars: []string{"SARABAND_ALERT_DAYS"}, Usage: "alert this many field `DAYS` before coverage is forecast to fail; 0 for never", Value: 14},
			&cli.StringFlag{Name: "log-format", EnvVars: []string{"SARABAND_LOG_FORMAT"}, Usage: "log as `FORMAT`: text or json", Value: "text"},
			&cli.StringFlag{Name: "log-level", EnvVars: []string{"SARABAND_LOG_LEVEL"}, Usage: "the minimum `LEVEL` to log: debug, info, warn or error", Value: "info"},
			&cli.BoolFlag{Name: "health", Usage: "start nothing; exit with 0 if the testbed's server is ready, else with 1"},
		}, brokerFlags()...),
		Action: serve,
	}
}

func serve(c *cli.Context) error {
	if c.Args().Present() {
		return input.Errorf("serve takes no arguments; give a first run with --run, and others with \"saraband run --server local\"")
	}
	folder, err := keys.Locate(c.String("dir"))
	if err != nil {
		return err
	}
	if c.Bool("health") {
		if err := connect.Health(c.Context, folder); err != nil {
			return fmt.Errorf("not ready: %s", err.Error()) // unwrapped, since Docker reserves status 2
		}
		return nil
	}

	cfg := server.Config{
		Folder: folder, Setup: keys.Setup{Testbed: wire.Testbed(c.String("testbed")), Hosts: c.StringSlice("host")},
		API: c.String("api"), Dashboard: c.String("dashboard-addr"), MQTT: brokerOptions(c).ListenAddress(), Insecure: c.Bool("insecure"), Swarms: c.Int("swarms"),
	}
	if cfg.Swarms < 0 {
		return input.Errorf("--swarms: give a count, or 0 for the server to host virtual nodes itself")
	}
	cfg.Alerting, err = alerting(c)
	if err != nil {
		return err
	}
	if cfg.Log, err = newLogger(c.App.ErrWriter, c.String("log-format"), c.String("log-level")); err != nil {
		return err
	}
	if cfg.DB, err = database(c); err != nil {
		return err
	}
	if cfg.Outside, err = brokerOptions(c).Outside(); err != nil {
		return err
	}
	if path := c.String("run"); path != "" {
		if cfg.FirstRun, err = deploy.LoadRun(path, runfile.Overrides{}); err != nil {
			return err
		}
		for _, warning := range specWarnings(cfg.FirstRun) {
			cfg.Log.Warn("check the file of --run", "warning", warning)
		}
	}
	defer shell.CatchSIGPIPE()()
	return server.Serve(c.Context, cfg)
}

// maxLowCharge leaves a full battery far enough above the threshold to resolve its alert.
const maxLowCharge = 0.75

// maxDaysAhead does the same for a field that outlasts the forecast.
const maxDaysAhead = 1000

func alerting(c *cli.Context) (a server.Alerting, err error) {
	a.LowCharge, a.MinFreeMB, a.DaysAhead = c.Float64("alert-low"), c.Float64("alert-disk"), c.Float64("alert-days")
	switch {
	case math.IsNaN(a.LowCharge), a.LowCharge < 0, a.LowCharge > maxLowCharge:
		err = input.Errorf("--alert-low: give a share of the capacity from 0 to %g, such as 0.2 for 20%%", maxLowCharge)
	case math.IsNaN(a.MinFreeMB), a.MinFreeMB < 0:
		err = input.Errorf("--alert-disk: give a number of megabytes, or 0 for no alert")
	case math.IsNaN(a.DaysAhead), a.DaysAhead < 0, a.DaysAhead > maxDaysAhead:
		err = input.Errorf("--alert-days: give a number of days up to %d, or 0 for no alert", maxDaysAhead)
	case c.String("alert-url") != "":
		a.Webhook, err = alert.Webhook(c.String("alert-url"))
	}
	return a, err
}

func newLogger(w io.Writer, format, level string) (*slog.Logger, error) {
	var minLevel slog.Level
	if minLevel.UnmarshalText([]byte(level)) != nil {
		return nil, input.Errorf("--log-level: %q is unknown; use debug, info, warn or error", level)
	}
	options := &slog.HandlerOptions{Level: minLevel}
	switch format {
	case "text":
		return slog.New(slog.NewTextHandler(w, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(w, options)), nil
	}
	return nil, input.Errorf("--log-format: %q is unknown; use text or json", format)
}
