// Package sweep compares policies over many runs in memory. [Load] reads a sweep file
// and works out its runs; [Sweep.Run] runs those that are not yet in its folder, and
// writes the tables and plots. docs/sweeps.md describes the formats.
//
// The folder's results file is the source of truth. Everything else in the folder,
// and the database, is rebuilt from it and from the sweep file.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"saraband/field/history"
	"saraband/internal/say"
	"saraband/internal/version"
	"saraband/store/postgres"
	"saraband/store/sweepresult"
)

// Sweep is a sweep file, resolved and valid. It is not safe for concurrent use.
type Sweep struct {
	// Warnings describe the input, and do not stop the sweep.
	Warnings []string

	name        string
	definition  string
	experiments []*experiment
	jobs        []*job
}

// Options say where and how a sweep runs. None changes its results.
type Options struct {
	// Out is the sweep's folder. The default is a new one under ./runs.
	Out string
	// DB gets the results at the end, unless it is nil.
	DB *postgres.Server
	// Jobs is the number of runs at a time. The default is one for each core.
	Jobs int
	// Progress is called with the number of runs done, and their share of the work that
	// was left at the start. Calls do not overlap.
	Progress func(done, runs int, share float64)
}

// Result is the outcome of a sweep.
type Result struct {
	ID  string
	Dir string
	// Of all Runs, Reused were in the folder already and Done are there now.
	Runs, Reused, Done int
	// Table gives the mean lifetimes, for people to read. It is empty unless all
	// runs are done.
	Table    string
	Warnings []string
	// Behind, if not nil, says why the database lacks the results.
	Behind error
}

// Run does the runs that the folder lacks, and then writes its tables and plots.
// Cancelling ctx returns an error, and loses only the runs in progress. Once the
// folder is open, Run returns a result even with an error.
func (s *Sweep) Run(ctx context.Context, o Options) (_ *Result, err error) {
	dir := cmp.Or(o.Out, filepath.Join("runs", time.Now().Format("20060102-150405-")+slug(s.name)))
	results, err := sweepresult.Open(dir, definitionFile, summaryFile, lifetimesFile, seriesFile, plotsDir)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, results.Close()) }()

	r := &Result{ID: results.ID(), Dir: dir, Runs: len(s.jobs)}
	if torn := results.Torn(); torn > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s: dropped an incomplete last record of %s", dir, say.Count(torn, "byte")))
	}
	missing := s.reuse(results.Runs(), r)
	if err := runJobs(ctx, missing, results, o, r); err != nil {
		return r, err
	}

	r.Table, r.Warnings = s.table(), append(r.Warnings, s.belowTargetWarnings()...)
	err = s.write(ctx, dir)
	if o.DB != nil {
		r.Behind = s.load(ctx, o.DB, results)
	}
	return r, err
}

// belowTargetWarnings warns of the runs that were below their target from the start,
// whose lifetimes of 0 would otherwise appear in the table unexplained.
func (s *Sweep) belowTargetWarnings() []string {
	jobs := slices.DeleteFunc(slices.Clone(s.jobs), func(j *job) bool {
		return len(j.result.Lows) == 0 || j.result.Lows[0].Coverage >= j.target-history.Tolerance
	})
	if len(jobs) == 0 {
		return nil
	}
	j := jobs[0]
	return []string{fmt.Sprintf("%d of %s %s below the target from the start, such as %s on %s with %s, "+
		"at %s; use more nodes, a smaller area or a lower coverage", len(jobs), say.Count(len(s.jobs), "run"), say.Agree(len(jobs), "was", "were"),
		j.variant.name, j.name, say.Count(j.nodes, "node"), say.Share(j.result.Lows[0].Coverage))}
}

// reuse gives the jobs their stored results, and returns those that have none.
func (s *Sweep) reuse(stored []*sweepresult.Run, r *Result) (missing []*job) {
	// A key is repeated only by a longer run, so the last result wins.
	latest := map[sweepresult.Key]*sweepresult.Run{}
	for _, result := range stored {
		latest[result.Key] = result
	}
	otherVersion := 0
	for _, j := range s.jobs {
		j.result = latest[j.key]
		if j.result == nil || j.result.Target > j.target {
			j.result, missing = nil, append(missing, j)
		} else if j.result.Version != version.String() {
			otherVersion++
		}
	}
	if otherVersion > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"another build of Saraband made %d of the runs in %s; if a policy has changed since, give a new --out", otherVersion, r.Dir))
	}
	r.Reused = r.Runs - len(missing)
	r.Done = r.Reused
	return missing
}

// runJobs starts the jobs in order, and stores each as it ends.
func runJobs(ctx context.Context, jobs []*job, results *sweepresult.File, o Options, r *Result) error {
	var total, spent float64
	for _, j := range jobs {
		total += j.cost
	}
	report := func() {
		if o.Progress != nil && total > 0 {
			o.Progress(r.Done, r.Runs, spent/total)
		}
	}
	report()

	var mu sync.Mutex
	workers, running := errgroup.WithContext(ctx)
	workers.SetLimit(cmp.Or(max(o.Jobs, 0), runtime.GOMAXPROCS(0)))
	for _, j := range jobs {
		if running.Err() != nil {
			break
		}
		workers.Go(func() error {
			result, err := j.simulate(running)
			if err != nil {
				return err
			}
			mu.Lock()
			defer mu.Unlock()
			if err := results.Append(result); err != nil {
				return err
			}
			j.result, spent = result, spent+j.cost
			r.Done++
			report()
			return nil
		})
	}
	err := workers.Wait()
	return cmp.Or(context.Cause(ctx), err)
}

func (s *Sweep) load(ctx context.Context, server *postgres.Server, results *sweepresult.File) error {
	db, err := server.Connect(ctx)
	if err != nil {
		return err
	}
	sweep := sweepresult.Sweep{Name: s.name, Definition: s.definition, Lifetimes: s.lifetimes()}
	return errors.Join(db.LoadSweep(ctx, results, sweep), db.Close(ctx))
}
