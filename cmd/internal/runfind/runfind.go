// Package runfind finds the run that a user names, in folders or in the database.
package runfind

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/shell"
	"saraband/store/journal"
	"saraband/store/postgres"
)

// Help explains the ways to name a run.
const Help = `RUN is a run's folder, its name, its id, a prefix of its id, or "latest".`

// A Finder searches "runs" in the working folder and in the testbed's folder.
type Finder struct {
	TestbedDir string // empty for the default
	// Database returns the server to search as well, or nil. It is called only when needed.
	Database func() (*postgres.Server, error)
	Warnings io.Writer
}

// Read calls use with the run that ref names. It prefers the journal to the database.
func (f Finder) Read(ctx context.Context, ref string, use func(history.Source) error) error {
	if journal.HoldsRun(ref) {
		return readFolder(ref, use)
	}
	places := f.Folders()
	runs := journal.ListFolders(places...)
	if run, err := history.Pick(runs, ref); err == nil && string(run.ID) == ref {
		return readFolder(run.Dir, use) // the database has no better match than a full id
	}

	database, err := f.Database()
	if err != nil {
		return err
	}
	var db *openDB
	if database != nil && database.Exists() {
		if db, err = listDB(ctx, *database); err == nil {
			runs, places = append(runs, db.runs...), append(places, database.String())
		} else if _, noMatch := history.Pick(runs, ref); noMatch != nil {
			return fmt.Errorf("no single folder matches %q, and %w", ref, err)
		} else {
			fmt.Fprintf(f.Warnings, "warning: looked in folders only: %v\n", err)
		}
	}

	run, err := f.Pick(runs, ref, places...)
	if err == nil && run.Dir == "" {
		source, err := db.Open(ctx, run.ID)
		if err == nil {
			err = use(source)
		}
		return errors.Join(err, db.release())
	}
	if db != nil {
		err = errors.Join(err, db.release())
	}
	if err != nil {
		return err
	}
	return readFolder(run.Dir, use)
}

// Folder returns the folder of the run that ref names. It ignores the database.
func (f Finder) Folder(ref string) (string, error) {
	if journal.HoldsRun(ref) {
		return ref, nil
	}
	places := f.Folders()
	run, err := f.Pick(journal.ListFolders(places...), ref, places...)
	return run.Dir, err
}

// Folders returns the folders in which it looks for runs.
func (f Finder) Folders() []string {
	testbed, err := keys.Locate(f.TestbedDir)
	if err != nil {
		return []string{"runs"} // without a data folder there is no testbed
	}
	return []string{"runs", filepath.Join(string(testbed), server.RunsDir)}
}

// Pick is [history.Pick] with messages for the user: the places searched if no
// run matches, and the run chosen if several have the name.
func (f Finder) Pick(runs []history.Entry, ref string, places ...string) (history.Entry, error) {
	run, err := history.Pick(runs, ref)
	if errors.Is(err, history.ErrNoRun) {
		if _, statErr := os.Stat(ref); statErr == nil || strings.ContainsRune(ref, filepath.Separator) {
			return run, input.Errorf("%s holds no journal; name the folder that a run's --out made", ref)
		}
		return run, fmt.Errorf("%w in %s. %s", err, strings.Join(places, " or "), Help)
	}
	sameName := func(other history.Entry) bool { return other.Name == ref && other.ID != run.ID }
	if err == nil && run.Name == ref && slices.ContainsFunc(runs, sameName) {
		fmt.Fprintf(f.Warnings, "Several runs have that name; this is %v.\n", run)
	}
	return run, err
}

func readFolder(dir string, use func(history.Source) error) error {
	reader, err := journal.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(use(reader), reader.Close())
}

// openDB is a database connection and the runs that the database holds.
type openDB struct {
	*postgres.DB
	runs    []history.Entry
	release func() error
}

func listDB(ctx context.Context, database postgres.Server) (*openDB, error) {
	db, err := database.Connect(ctx)
	if err != nil {
		return nil, err
	}
	undo := shell.CatchSIGPIPE()
	release := func() error {
		defer undo()
		return db.Close(ctx)
	}
	runs, err := db.List(ctx)
	if err != nil {
		return nil, errors.Join(err, release())
	}
	return &openDB{db, runs, release}, nil
}
