package main

import (
	"cmp"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/progress"
	"saraband/cmd/internal/cli/shell"
	"saraband/cmd/internal/server/api"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// describe gives a local run the form in which a server tells of its runs.
func describe(spec *runfile.Spec, r *testbed.Result, inDB bool) *api.Run {
	run := &api.Run{
		ID: r.ID, Policy: spec.Policy, Nodes: len(spec.Nodes), State: api.State(r.End.Status), Reason: r.End.Reason,
		Latest: &api.Round{Number: r.Rounds}, Lifetimes: api.NewLifetimes(r.Lifetimes), Dir: r.Dir, InDatabase: inDB,
	}
	if r.Behind != nil {
		run.Behind = r.Behind.Error()
	}
	return run
}

func headline(r *api.Run) string {
	return harmless(fmt.Sprintf("Run %s (%s, %s) %s after %s: %s.",
		r.ID, r.Policy, count(r.Nodes, "node"), r.State, count(r.Rounds(), "round"), r.Reason))
}

// printResult gives a run's lifetimes, and says how to look further. where is
// empty for a run of this process.
func printResult(c *cli.Context, r *api.Run, where string) {
	out := c.App.Writer
	fmt.Fprintf(out, "%s\n\n  coverage  lifetime\n", headline(r))
	for _, life := range r.Lifetimes {
		span := "longer than the run"
		if life.Days != nil {
			if span = fmt.Sprintf("%.6g days", *life.Days); *life.Days == 0 {
				span += " (below it from the start)"
			}
		}
		fmt.Fprintf(out, "  %8s  %s\n", percent(life.Coverage), span)
	}
	fmt.Fprintf(out, "\nFiles are in %s%s\n", r.Dir, where)

	switch {
	case r.Behind != "":
		fmt.Fprintf(c.App.ErrWriter, "warning: the database lacks some of this run: %s\nNothing is lost. Load it later%s with:\n  %s db load%s %s\n",
			r.Behind, where, self(), dbArgument(c), shell.Quote(r.Dir))
	case r.InDatabase && r.Rounds() > 0:
		var sample string
		if every := r.Rounds() / 10; every > 1 {
			sample = fmt.Sprintf(" and (round - 1) %% %d = 0", every)
		}
		fmt.Fprintf(out, "The history is in PostgreSQL%s. Try:\n  %s sql%s \"select round, round(coverage::numeric, 3) as coverage, awake, asleep, dead"+
			" from rounds where run_id = '%s'%s order by 1\"\n", where, self(), dbArgument(c), r.ID, sample)
	}
}

// watcher shows each round's progress. Nobody knows how many rounds a field
// will last, so the bar follows whichever is furthest along: the rounds
// allowed, the energy spent, or the fall of coverage towards the target.
func watcher(maxRounds int, target float64, meter *progress.Meter) func(*api.Round) {
	var first *api.Round
	var share float64
	return func(r *api.Round) {
		first = cmp.Or(first, r)
		if maxRounds > 0 {
			share = max(share, float64(r.Number)/float64(maxRounds))
		}
		if first.Charge > 0 {
			share = max(share, 1-float64(r.Charge/first.Charge))
		}
		if fall := first.Coverage - target; fall > 0.01 {
			share = max(share, (first.Coverage-r.Coverage)/fall)
		}
		text := fmt.Sprintf("round %d: coverage %.1f%%, %d awake, %d dead", r.Number, 100*r.Coverage, r.Awake, r.Dead)
		if r.Lost > 0 {
			text += fmt.Sprintf(", %d lost", r.Lost)
		}
		meter.Show(share, text)
	}
}

// self returns the words that start this program again.
func self() string {
	if path := filepath.ToSlash(os.Args[0]); strings.Contains(path, "/go-build") {
		return "go run ./cmd/saraband"
	}
	return shell.Quote(os.Args[0])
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
