package main

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/runfind"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/store/journal"
	"saraband/store/postgres"
)

func dbCommand() *cli.Command {
	return &cli.Command{
		Name:   "db",
		Usage:  "Manage the history database",
		Action: needSubcommand,
		Subcommands: []*cli.Command{{
			Name:   "migrate",
			Usage:  "Create the tables, or bring them up to date",
			Flags:  []cli.Flag{dbFlag()},
			Before: noArguments,
			Action: func(c *cli.Context) error { return withDB(c, dbMigrate) },
		}, {
			Name:        "load",
			Usage:       "Fill the database from the journals of runs",
			ArgsUsage:   "RUN...",
			Description: runfind.Help + "\nStores only the rounds that are missing from the database, so it is safe to repeat.",
			Flags:       findFlags(),
			Action:      dbLoad,
		}, {
			Name:        "delete",
			Usage:       "Delete a run from the database; its folder stays",
			ArgsUsage:   "RUN",
			Description: runfind.Help + "\nWithout --yes it only says what would be deleted.",
			Flags: []cli.Flag{
				dbFlag(),
				&cli.BoolFlag{Name: "yes", Usage: "confirm the deletion"},
				&cli.BoolFlag{Name: "force", Usage: "delete a run that has no recorded end, such as one that was killed"},
			},
			Action: dbDelete,
		}, {
			Name:  "url",
			Usage: "Print the database's address for other programs",
			Description: "Leaves the private cluster running until \"saraband db stop\". No password is printed.\n\n" +
				"   psql \"$(saraband db url)\"",
			Flags:  []cli.Flag{dbFlag()},
			Before: noArguments,
			Action: func(c *cli.Context) error { return withDB(c, dbURL) },
		}, {
			Name:   "stop",
			Usage:  "Stop the private cluster; its data stays",
			Before: noArguments,
			Action: dbStop,
		}},
	}
}

func dbMigrate(c *cli.Context, db *postgres.DB) error {
	version, err := db.Migrate(c.Context)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(c.App.Writer, "The schema is up to date, at version %d.\n", version)
	return err
}

func dbLoad(c *cli.Context) error {
	if !c.Args().Present() {
		return input.Errorf("db load needs a run. %s", runfind.Help)
	}
	return withDB(c, func(c *cli.Context, db *postgres.DB) error {
		var failures error
		for _, ref := range c.Args().Slice() {
			err := dbLoadOne(c, db, ref)
			failures = errors.Join(failures, err)
			if err != nil && !input.IsBad(err) { // after a bad folder, the others can still be loaded
				break
			}
		}
		return failures
	})
}

func dbLoadOne(c *cli.Context, db *postgres.DB, ref string) error {
	dir, err := finder(c).Folder(ref)
	if err != nil {
		return err
	}
	loaded, err := db.Load(c.Context, dir)
	if err != nil {
		return err
	}
	if loaded.Torn > 0 {
		_, _ = fmt.Fprintf(c.App.ErrWriter, "%s: skipped an incomplete last record of %s\n", dir, say.Count(loaded.Torn, "byte"))
	}
	_, err = fmt.Fprintf(c.App.Writer, "%s: run %s, added %d of %s\n", dir, loaded.Run, loaded.Added, say.Count(loaded.Rounds, "round"))
	return err
}

func dbDelete(c *cli.Context) error {
	if c.NArg() != 1 {
		return input.Errorf("db delete takes one run. %s", runfind.Help)
	}
	ref := c.Args().First()
	if journal.HoldsRun(ref) {
		source, err := journal.Open(ref)
		if err != nil {
			return err
		}
		defer source.Close()
		ref = string(source.Run().ID)
	}
	return withDB(c, func(c *cli.Context, db *postgres.DB) error {
		runs, err := db.List(c.Context)
		if err != nil {
			return err
		}
		run, err := finder(c).Pick(runs, ref, "the database")
		if err != nil {
			return err
		}
		size, err := db.Delete(c.Context, postgres.Deletion{Run: run.ID, Force: c.Bool("force"), DryRun: !c.Bool("yes")})
		if err != nil {
			return err
		}
		what := fmt.Sprintf("run %v, with %s and %s", run, say.Count(size.Rounds, "round"), say.Count(size.NodeRows, "node row"))
		if !c.Bool("yes") {
			return input.Errorf("this would delete %s.\nNothing was deleted; to confirm, name the run as %s and add --yes", what, run.ID)
		}
		_, err = fmt.Fprintf(c.App.Writer, "Deleted %s.\n", what)
		return err
	})
}

func dbURL(c *cli.Context, db *postgres.DB) error {
	if c.String("db") == "" {
		// The program that connects next expects the tables to exist.
		if _, err := db.Migrate(c.Context); err != nil {
			return err
		}
		if err := db.KeepRunning(); err != nil {
			return err
		}
		_, _ = fmt.Fprintln(c.App.ErrWriter, `The private cluster runs until "saraband db stop".`)
	}
	_, err := fmt.Fprintln(c.App.Writer, db.URL())
	return err
}

func dbStop(c *cli.Context) error {
	stopped, err := postgres.Server{}.Stop(c.Context)
	if err != nil {
		return err
	}
	message := "The private cluster is stopped."
	if !stopped {
		message = "The private cluster is in use, and stops when the last command that uses it ends."
	}
	_, err = fmt.Fprintln(c.App.Writer, message)
	return err
}
