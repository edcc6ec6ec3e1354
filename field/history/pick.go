package history

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"saraband/internal/input"
)

// ErrNoRun means that no run fits what the user said.
var ErrNoRun = errors.New("there is no run")

// Entry is a run in a list.
type Entry struct {
	ID        RunID
	Name      string
	Policy    string
	Status    Status // [Running] if it has no end
	StartedAt time.Time
	Dir       string    // empty if the entry is from a database
	ResumedAt time.Time // when it was last resumed, or queued; it may be zero if it never was
}

// Queued is the status in a list of a run that waits for its turn.
const Queued Status = "queued"

// lastStart is the time by which runs are put in order.
func (e Entry) lastStart() time.Time { return cmp.Or(e.ResumedAt, e.StartedAt) }

// String describes the run on one line.
func (e Entry) String() string {
	return fmt.Sprintf("%s %q (%s, %s, started %s)", e.ID, e.Name, e.Policy, e.Status, e.StartedAt.UTC().Format("2006-01-02 15:04:05 UTC"))
}

// Pick returns the run that ref means. That is, in this order: an id, "current"
// or "latest", a name, or the start of an id. A name that several runs share
// means the only one that has no end, or else the latest. Of entries with the
// same id the first counts. Errors are input errors.
//
// The latest run is the one that was last started, resumed or queued. Folders and
// the server's queue both use Pick, and the SQL function run has the same rules.
func Pick(runs []Entry, ref string) (Entry, error) {
	seen := map[RunID]bool{}
	runs = where(runs, func(e Entry) bool {
		first := !seen[e.ID]
		seen[e.ID] = true
		return first
	})
	slices.SortFunc(runs, func(a, b Entry) int { return cmp.Or(b.lastStart().Compare(a.lastStart()), cmp.Compare(a.ID, b.ID)) })

	fits := where(runs, func(e Entry) bool { return string(e.ID) == ref })
	switch named := where(runs, func(e Entry) bool { return e.Name == ref }); {
	case len(fits) > 0, ref == "":
	case ref == "current":
		fits = where(runs, func(e Entry) bool { return e.Status == Running })
	case ref == "latest":
		fits = runs[:min(len(runs), 1)]
	case len(named) > 0:
		fits = where(named, func(e Entry) bool { return e.Status == Running || e.Status == Queued })
		if len(fits) == 0 {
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
	const maxShown = 10
	var lines []string
	for _, e := range fits[:min(len(fits), maxShown)] {
		lines = append(lines, e.String())
	}
	if len(fits) > maxShown {
		lines = append(lines, fmt.Sprintf("and %d more", len(fits)-maxShown))
	}
	return Entry{}, input.Errorf("%q fits %d runs; give an id:\n  %s", ref, len(fits), strings.Join(lines, "\n  "))
}

func where(runs []Entry, fits func(Entry) bool) []Entry {
	return slices.DeleteFunc(slices.Clone(runs), func(e Entry) bool { return !fits(e) })
}
