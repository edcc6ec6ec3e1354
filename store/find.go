package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"saraband/field/history"
	"saraband/internal/input"
)

// ErrNoRun means that no run fits what the user said.
var ErrNoRun = errors.New("there is no run")

// Entry is a run in a list.
type Entry struct {
	ID        history.RunID
	Name      string
	Policy    string
	Status    history.Status // "running" if it has no end
	StartedAt time.Time
	Dir       string // empty if the entry is from a database
}

// String describes the run on one line.
func (e Entry) String() string {
	return fmt.Sprintf("%s %q (%s, %s, started %s)", e.ID, e.Name, e.Policy, e.Status, e.StartedAt.UTC().Format("2006-01-02 15:04:05 UTC"))
}

// ListFolders returns the runs whose folders are directly inside the given
// ones. It passes over whatever is not a run.
func ListFolders(parents ...string) []Entry {
	var runs []Entry
	for _, parent := range parents {
		children, _ := os.ReadDir(parent) // it comes with the first run
		for _, child := range children {
			dir := filepath.Join(parent, child.Name())
			var s summary
			data, err := os.ReadFile(filepath.Join(dir, summaryFile))
			if err == nil && json.Unmarshal(data, &s) == nil && s.RunID != "" && HoldsRun(dir) {
				runs = append(runs, Entry{s.RunID, s.Name, s.Policy, s.Status, s.StartedAt, dir})
			}
		}
	}
	return runs
}

// HoldsRun reports whether dir has a journal, sound or not.
func HoldsRun(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, journalFile))
	return dir != "" && err == nil
}

// List returns the runs in the database.
func (db *DB) List(ctx context.Context) ([]Entry, error) {
	if version, err := db.readable(ctx); err != nil || version == 0 {
		return nil, err
	}
	rows, _ := db.conn.Query(ctx, "select run_id, name, policy, status, started_at, '' from runs")
	runs, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Entry])
	if err != nil {
		return nil, fmt.Errorf("list the runs in %v: %w", db.server, err)
	}
	return runs, nil
}

// Pick returns the run that ref means. That is, in this order: an id, "current"
// or "latest", a name, or the start of an id. A name that several runs share
// means the only one that has no end, or else the latest. Of entries with the
// same id the first counts. Errors are input errors.
//
// The server's queue and the SQL function run follow the same rules.
func Pick(runs []Entry, ref string) (Entry, error) {
	seen := map[history.RunID]bool{}
	runs = where(runs, func(e Entry) bool {
		first := !seen[e.ID]
		seen[e.ID] = true
		return first
	})
	slices.SortFunc(runs, func(a, b Entry) int { return cmp.Or(b.StartedAt.Compare(a.StartedAt), cmp.Compare(a.ID, b.ID)) })
	unended := func(e Entry) bool { return e.Status == running }

	fits := where(runs, func(e Entry) bool { return string(e.ID) == ref })
	switch named := where(runs, func(e Entry) bool { return e.Name == ref }); {
	case len(fits) > 0, ref == "":
	case ref == "current":
		fits = where(runs, unended)
	case ref == "latest":
		fits = runs[:min(len(runs), 1)]
	case len(named) > 0:
		if fits = where(named, unended); len(fits) == 0 {
			fits = named[:1]
		}
	default:
		fits = where(runs, func(e Entry) bool { return strings.HasPrefix(string(e.ID), ref) })
	}
	switch len(fits) {
	case 0:
		return Entry{}, input.Errorf("%w %q", ErrNoRun, ref)
	case 1:
		return fits[0], nil
	}
	const mostShown = 10
	lines := each(fits[:min(len(fits), mostShown)], Entry.String)
	if len(fits) > mostShown {
		lines = append(lines, fmt.Sprintf("and %d more", len(fits)-mostShown))
	}
	return Entry{}, input.Errorf("%q fits %d runs; give an id:\n  %s", ref, len(fits), strings.Join(lines, "\n  "))
}

func where(runs []Entry, fits func(Entry) bool) []Entry {
	return slices.DeleteFunc(slices.Clone(runs), func(e Entry) bool { return !fits(e) })
}
