package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/keys"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/journal"
	"saraband/store/postgres"
)

// runWords is for the help of each command that takes a RUN.
const runWords = `RUN is a run's folder, its name, its id or the start of that, or "latest".`

// findFlags are for the commands that call findRun.
func findFlags() []cli.Flag { return []cli.Flag{dbFlag(), dirFlag()} }

// runSource is the records of a run. Close it after use.
type runSource struct {
	history.Source
	Close func() error
}

// findRun opens the run that ref means, among those in folders and in the
// database. It reads the journal if there is one.
func findRun(c *cli.Context, ref string) (*runSource, error) {
	if journal.HoldsRun(ref) {
		return openFolder(ref)
	}
	places := runFolders(c)
	runs := journal.ListFolders(places...)
	if run, err := history.Pick(runs, ref); err == nil && string(run.ID) == ref {
		return openFolder(run.Dir) // nothing in a database outranks an id
	}

	server, err := database(c)
	if err != nil {
		return nil, err
	}
	var db *openDB
	if server != nil && server.Exists() {
		if db, err = listDB(c, *server); err == nil {
			runs, places = append(runs, db.runs...), append(places, server.String())
		} else if _, unfit := history.Pick(runs, ref); unfit != nil {
			return nil, fmt.Errorf("no one folder fits %q, and %w", ref, err)
		} else {
			fmt.Fprintf(c.App.ErrWriter, "warning: looked in folders only: %v\n", err)
		}
	}

	run, err := pickRun(c, runs, ref, places...)
	if err == nil && run.Dir == "" {
		var source history.Source
		if source, err = db.Open(c.Context, run.ID); err == nil {
			return &runSource{source, db.release}, nil
		}
	}
	if db != nil {
		err = errors.Join(err, db.release())
	}
	if err != nil {
		return nil, err
	}
	return openFolder(run.Dir)
}

// findFolder is findRun for a command that needs the journal itself.
func findFolder(c *cli.Context, ref string) (string, error) {
	if journal.HoldsRun(ref) {
		return ref, nil
	}
	places := runFolders(c)
	run, err := pickRun(c, journal.ListFolders(places...), ref, places...)
	return run.Dir, err
}

// runFolders returns the folders that runs go into by default.
func runFolders(c *cli.Context) []string {
	testbed, err := keys.Locate(cmp.Or(c.String("dir"), os.Getenv("SARABAND_DIR")))
	if err != nil {
		return []string{"runs"} // without a data folder there is no testbed
	}
	return []string{"runs", filepath.Join(string(testbed), "runs")}
}

// pickRun is [history.Pick] that says where it looked, and what it took if there was a choice.
func pickRun(c *cli.Context, runs []history.Entry, ref string, places ...string) (history.Entry, error) {
	run, err := history.Pick(runs, ref)
	if errors.Is(err, history.ErrNoRun) {
		if _, absent := os.Stat(ref); absent == nil || strings.ContainsRune(ref, filepath.Separator) {
			return run, input.Errorf("%s holds no journal; name the folder that a run's --out made", ref)
		}
		return run, fmt.Errorf("%w in %s. %s", err, strings.Join(places, " or "), runWords)
	}
	namesake := func(other history.Entry) bool { return other.Name == ref && other.ID != run.ID }
	if err == nil && run.Name == ref && slices.ContainsFunc(runs, namesake) {
		fmt.Fprintf(c.App.ErrWriter, "Several runs have that name; this is %v.\n", run)
	}
	return run, err
}

func openFolder(dir string) (*runSource, error) {
	reader, err := journal.Open(dir)
	if err != nil {
		return nil, err
	}
	return &runSource{reader, reader.Close}, nil
}

// openDB is a database and its runs.
type openDB struct {
	*postgres.DB
	runs    []history.Entry
	release func() error
}

func listDB(c *cli.Context, server postgres.Server) (*openDB, error) {
	db, err := server.Connect(c.Context)
	if err != nil {
		return nil, err
	}
	undo := outliveReader()
	release := func() error {
		defer undo()
		return db.Close(c.Context)
	}
	runs, err := db.List(c.Context)
	if err != nil {
		return nil, errors.Join(err, release())
	}
	return &openDB{db, runs, release}, nil
}
