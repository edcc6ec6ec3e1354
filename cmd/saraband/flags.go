package main

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/connect"
	"saraband/cmd/internal/deploy"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/runfind"
	"saraband/cmd/internal/server/api"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/internal/shell"
	"saraband/store/postgres"
	"saraband/testbed/runfile"
	"saraband/wire"
)

// specFlags override the run file. With names, only those settings get a flag.
func specFlags(names ...string) []cli.Flag {
	flags := []cli.Flag{
		&cli.StringFlag{Name: "nodes", Usage: "the node `FILE`, with which no run file is needed", TakesFile: true},
		&cli.StringFlag{Name: "columns", Usage: "the node file's column `NAMES`, such as id=tag,x=east,y=north", DefaultText: "the usual names"},
		&cli.StringFlag{Name: "decimal", Usage: "the decimal `MARK` in numbers such as 1,840: point or comma", DefaultText: "as the file shows"},
		&cli.StringFlag{Name: "frame", Usage: "the `UNITS` of the nodes' positions: metres or degrees", DefaultText: "as the file shows"},
		&cli.StringFlag{Name: "crs", Usage: "the system that the node file's x and y are in, as `EPSG:N`", DefaultText: "as the file shows"},
		&cli.StringFlag{Name: "origin", Usage: "where 0,0 is on the Earth, as `LAT,LON`", DefaultText: "the middle of nodes given in degrees"},
		&cli.StringFlag{Name: "area", Usage: "`WIDTHxHEIGHT` in metres from 0,0, or a GeoJSON, KML or GIS file", DefaultText: "the nodes' convex hull"},
		&cli.StringFlag{Name: "walls", Usage: "a GeoJSON, KML or GIS `FILE` of lines and polygons that no sensor sees through", TakesFile: true},
		&cli.StringFlag{Name: "harvest", Usage: "a weather `FILE` for the solar panels: PVGIS, EPW, NSRDB, or a CSV of time and W/m2", TakesFile: true},
	}
	for _, f := range runfile.SettingFlags() {
		if len(names) == 0 || slices.Contains(names, f.Name) {
			flags = append(flags, &cli.StringFlag{Name: f.Name, Usage: f.Usage, DefaultText: f.Default})
		}
	}
	return flags
}

func overrides(c *cli.Context) runfile.Overrides {
	return runfile.Overrides{
		Nodes: c.String("nodes"), Columns: c.String("columns"), Decimal: c.String("decimal"),
		Frame: c.String("frame"), Origin: c.String("origin"), Area: c.String("area"), Walls: c.String("walls"),
		CRS: c.String("crs"), Harvest: c.String("harvest"), Flags: c, ForServer: c.String("server") != "",
	}
}

// loadSpec reads the run that the command line names, and prints its warnings.
func loadSpec(c *cli.Context) (*runfile.Spec, error) { return loadSpecWith(c, overrides(c)) }

func loadSpecWith(c *cli.Context, flags runfile.Overrides) (*runfile.Spec, error) {
	if c.NArg() > 1 {
		return nil, input.Errorf("%s takes one run file, but got %q", c.Command.Name, c.Args().Slice())
	}
	spec, err := deploy.LoadRun(c.Args().First(), flags)
	if err != nil {
		return nil, err
	}
	warn(c, specWarnings(spec)...)
	if c.Command.Name == "run" && spec.Pace >= time.Minute && !c.IsSet("pace") {
		fmt.Fprintf(c.App.ErrWriter, "Rounds are %v apart by the wall clock; --pace changes that for a new run.\n", say.Duration(spec.Pace))
	}
	return spec, nil
}

func specWarnings(spec *runfile.Spec) (warnings []string) {
	for _, n := range spec.LeftOut {
		warnings = append(warnings, fmt.Sprintf("%s:%d: node %q has no position and is left out", n.File, n.Line, n.ID))
	}
	return append(warnings, spec.Warnings...)
}

func dirFlag() *cli.StringFlag {
	return &cli.StringFlag{
		Name:        "dir",
		Usage:       "the testbed's `DIR`, with its certificates and keys",
		EnvVars:     []string{"SARABAND_DIR"},
		DefaultText: "testbed in the data folder",
	}
}

// inFolder runs an action on the testbed that --dir names.
func inFolder(action func(*cli.Context, keys.Folder) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		folder, err := keys.Locate(c.String("dir"))
		if err != nil {
			return err
		}
		if _, err := folder.Testbed(); err != nil {
			return err
		}
		return action(c, folder)
	}
}

func dbFlag() *cli.StringFlag {
	return &cli.StringFlag{
		Name:        "db",
		Usage:       "the PostgreSQL server, as a `URL`",
		EnvVars:     []string{"SARABAND_DB"},
		DefaultText: "a private cluster",
	}
}

// database returns the server that --db names, or nil for none.
func database(c *cli.Context) (*postgres.Server, error) {
	if c.String("db") == "none" {
		return nil, nil
	}
	db, err := postgres.ParseServer(c.String("db"))
	return &db, err
}

// withDB runs an action on the database that --db names.
func withDB(c *cli.Context, action func(*cli.Context, *postgres.DB) error) error {
	server, err := database(c)
	if err != nil {
		return err
	}
	if server == nil {
		return input.Errorf("--db or SARABAND_DB is none, but this command needs a database; give a URL, or --db '' for the private cluster")
	}
	defer shell.CatchSIGPIPE()()

	db, err := server.Connect(c.Context)
	if err != nil {
		return err
	}
	return errors.Join(action(c, db), db.Close(c.Context))
}

// dbArgument repeats the command line's --db for a suggested command.
func dbArgument(c *cli.Context) string {
	address := c.String("db")
	if address == os.Getenv("SARABAND_DB") {
		return ""
	}
	if u, err := url.Parse(address); err != nil || strings.Contains(address, "password") || u.Redacted() != u.String() {
		return " --db URL" // it may hold a password
	}
	return " --db " + shell.Quote(address)
}

// findFlags are the flags that [finder] reads.
func findFlags() []cli.Flag { return []cli.Flag{dbFlag(), dirFlag()} }

func finder(c *cli.Context) runfind.Finder {
	return runfind.Finder{
		TestbedDir: cmp.Or(c.String("dir"), os.Getenv("SARABAND_DIR")),
		Database:   func() (*postgres.Server, error) { return database(c) },
		Warnings:   c.App.ErrWriter,
	}
}

const listenDefault = "127.0.0.1:8883; with --insecure, port 1883"

// brokerFlags name an outside broker, for [brokerOptions], and the testbed on it.
func brokerFlags() []cli.Flag {
	const category = "Outside broker"
	detail := func(name, usage string) cli.Flag {
		return &cli.StringFlag{
			Name: name, Usage: usage, Category: category, TakesFile: strings.Contains(usage, "`FILE`"),
			EnvVars: []string{"SARABAND_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))},
		}
	}
	return []cli.Flag{
		&cli.StringSliceFlag{
			Name: "broker", Usage: "the broker's `URL`: mqtts://HOST[:PORT], or mqtt:// without TLS",
			Category: category, EnvVars: []string{"SARABAND_BROKER"},
		},
		detail("broker-ca", "trust the CA in this PEM `FILE`, and not the system's CAs"),
		detail("broker-cert", "a client certificate's PEM `FILE`"),
		detail("broker-key", "the PEM `FILE` of that certificate's key, unless the two share one"),
		detail("broker-user", "the user `NAME`"),
		detail("broker-password-file", "the `FILE` with the password; or set "+connect.PasswordVariable),
		&cli.StringFlag{
			Name: "testbed", Usage: "the testbed's `NAME` in topics", DefaultText: string(wire.DefaultTestbed),
			EnvVars: []string{"SARABAND_TESTBED"},
		},
	}
}

func brokerOptions(c *cli.Context) connect.Broker {
	return connect.Broker{
		URLs: c.StringSlice("broker"), User: c.String("broker-user"), PasswordFile: c.String("broker-password-file"),
		CAFile: c.String("broker-ca"), CertFile: c.String("broker-cert"), KeyFile: c.String("broker-key"),
		Listen: c.String("listen"), Insecure: c.Bool("insecure"), Dir: c.String("dir"), Testbed: wire.Testbed(c.String("testbed")),
	}
}

// serverFlags say how to reach a server. The testbed folder, which dirFlag
// names, supplies the defaults.
func serverFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "server", EnvVars: []string{"SARABAND_SERVER"}, Usage: "the server's `URL`, or local for that of the testbed folder"},
		&cli.StringFlag{Name: "ca", EnvVars: []string{"SARABAND_CA"}, Usage: "the `FILE` of the CA that signed the server's certificate", TakesFile: true},
		&cli.StringFlag{Name: "token-file", EnvVars: []string{"SARABAND_TOKEN_FILE"}, Usage: "the `FILE` of a token for the server", TakesFile: true},
	}
}

func serverOptions(c *cli.Context) connect.Server {
	return connect.Server{Address: c.String("server"), CAFile: c.String("ca"), TokenFile: c.String("token-file"), Dir: c.String("dir")}
}

// withServer runs an action on the server that the flags name.
func withServer(c *cli.Context, action func(*cli.Context, *api.Client) error) error {
	client, err := serverOptions(c).Client()
	if err != nil {
		return err
	}
	defer client.Close()
	if err = action(c, client); errors.Is(err, api.ErrUnreachable) {
		return fmt.Errorf("%w; is \"saraband serve\" running?", err)
	}
	return err
}

// serverArguments repeats the flags that found the server, for a suggested command.
func serverArguments(c *cli.Context) (words string) {
	for _, name := range []string{"server", "ca", "token-file", "dir"} {
		if value := c.String(name); value != "" {
			words += " --" + name + " " + shell.Quote(value)
		}
	}
	return words
}
