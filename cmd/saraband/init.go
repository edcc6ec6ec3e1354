package main

import (
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/keys"
	"saraband/internal/input"
	"saraband/internal/shell"
	"saraband/store/postgres"
	"saraband/wire"
)

func initCommand() *cli.Command {
	db := dbFlag()
	db.Usage = "the PostgreSQL server that gets a read-only role, as a `URL`, or none"
	return &cli.Command{
		Name:  "init",
		Usage: "Make a testbed's certificates, tokens and read-only identities",
		Description: "Makes only what is missing, so it is safe to repeat. The server's certificate is\n" +
			"reissued when it lacks a host or has less than a year left; no other key changes.\n\n" +
			"   saraband init --host gateway.example.org --host 192.0.2.10",
		Flags: []cli.Flag{
			dirFlag(), db,
			&cli.StringSliceFlag{Name: "host", Usage: "a `NAME` or IP address by which nodes reach the server", DefaultText: "this machine's"},
			&cli.StringFlag{Name: "testbed", Usage: "the testbed's `NAME` in topics", DefaultText: string(wire.DefaultTestbed)},
		},
		Action: initTestbed,
	}
}

func initTestbed(c *cli.Context) error {
	if c.Args().Present() {
		return input.Errorf("init takes no arguments, but got %q; write --host before each name, and --dir before a folder", c.Args().Slice())
	}
	db, err := database(c)
	if err != nil {
		return err
	}
	folder, err := keys.Locate(c.String("dir"))
	if err != nil {
		return err
	}
	setup := keys.Setup{Testbed: wire.Testbed(c.String("testbed")), Hosts: c.StringSlice("host")}
	if len(setup.Hosts) == 0 {
		setup.Hosts = keys.MachineHosts()
	}
	report, err := folder.Init(setup)
	if err != nil {
		return err
	}
	printTestbed(c.App.Writer, folder, report)
	if db == nil {
		return nil
	}
	err = setUpReader(c, folder, false)
	if errors.Is(err, postgres.ErrNoPostgres) {
		fmt.Fprintln(c.App.ErrWriter, "warning: there is no read-only database role yet:", err)
		return nil
	}
	return err
}

func printTestbed(w io.Writer, folder keys.Folder, r keys.Report) {
	switch {
	case r.Fresh:
		fmt.Fprintf(w, "Made the testbed %q in %s.\n", r.Testbed, folder)
	case len(r.Written) > 0:
		fmt.Fprintf(w, "Wrote %s for the testbed %q in %s, and kept the rest.\n", strings.Join(r.Written, ", "), r.Testbed, folder)
	default:
		fmt.Fprintf(w, "The testbed %q in %s is up to date.\n", r.Testbed, folder)
	}
	fmt.Fprintf(w, `
  Server's names   %s (until %s)
  Authority        %s
  Operator token   %s
  Viewer token     %s
  Swarm token      %s

Give each board its key, and start the server:
  saraband keys add --dir %[7]s NODE...
  saraband serve --dir %[7]s

Watch the messages:
  %s
`, strings.Join(r.Hosts, ", "), r.Expires.Format(time.DateOnly), folder.CAFile(),
		folder.TokenFile(keys.Operator), folder.TokenFile(keys.Viewer), folder.TokenFile(keys.Swarm),
		shell.Quote(string(folder)), folder.WatchCommand(r.Testbed, "8883"))
}

// setUpReader makes the read-only role in the database of --db, and says how to use it.
func setUpReader(c *cli.Context, folder keys.Folder, renew bool) error {
	return withDB(c, func(c *cli.Context, db *postgres.DB) error {
		password, err := folder.ReaderPassword(db.ReaderRole(), renew)
		if err != nil {
			return err
		}
		if err := db.GrantReader(c.Context, password); err != nil {
			return err
		}
		address := `"$(saraband db url)&user=` + db.ReaderRole() + `"` // the last user in a URL takes precedence
		if c.String("db") != "" {
			u, err := url.Parse(db.URL())
			if err != nil {
				return err
			}
			u.User = url.User(db.ReaderRole())
			address = shell.Quote(u.String())
		}
		_, err = fmt.Fprintf(c.App.Writer, "\nRead the history:\n  PGPASSFILE=%s psql %s\n", shell.Quote(folder.ReaderFile()), address)
		return err
	})
}
