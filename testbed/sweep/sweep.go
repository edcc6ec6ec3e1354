// Package sweep compares policies over many runs in memory. [Load] reads a sweep
// file and works out its runs; [Sweep.Run] does those that its folder lacks, and
// writes the tables and plots. docs/sweeps.md describes the formats.
//
// The folder's results file is the truth. Everything else in the folder, and the
// database, is made afresh from it and from the sweep file.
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
	"saraband/internal/version"
	"saraband/store/postgres"
	"saraband/store/sweepresult"
)

// Sweep is a sweep file, resolved and valid. It is for one goroutine.
type Sweep struct {
	// Warnings tell of the input, and do not stop the sweep.
	Warnings []string

	name        string
	definition  string
	experiments []*experiment
	jobs        []*job
}

// Options say where and how a sweep takes place. None changes its results.
type Options struct {
	// Out is the sweep's folder. The default is a new one under ./runs.
	Out string
	// DB gets the results at the end, unless it is nil.
	DB *postgres.Server
	// Jobs is the number of runs at a time. The default is one for each core.
	Jobs int
	// Progress hears how many runs are done, and their share of the work that
	// was left at the start. Calls do not overlap.
	Progress func(done, runs int, share float64)
}

// Result is what became of a sweep.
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
// The end of ctx is an error, and loses only the runs under way. There is a
// result, error or not, once the sweep has a folder.
func (s *Sweep) Run(ctx context.Context, o Options) (_ *Result, err error) {
	dir := cmp.Or(o.Out, filepath.Join("runs", time.Now().Format("20060102-150405-")+slug(s.name)))
	results, err := sweepresult.Open(dir, definitionFile, summaryFile, lifetimesFile, seriesFile, plotsDir)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, results.Close()) }()

	r := &Result{ID: results.ID(), Dir: dir, Runs: len(s.jobs)}
	if torn := results.Torn(); torn > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s: dropped a torn last record of %d bytes", dir, torn))
	}
	missing := s.reuse(results.Runs(), r)
	if err := work(ctx, missing, results, o, r); err != nil {
		return r, err
	}

	r.Table, r.Warnings = s.table(), append(r.Warnings, s.hopeless()...)
	err = s.write(ctx, dir)
	if o.DB != nil {
		r.Behind = s.load(ctx, o.DB, results)
	}
	return r, err
}

// hopeless warns of the runs that were below their target from the start, whose
// lifetimes of 0 would otherwise stand in the table with no reason.
func (s *Sweep) hopeless() []string {
	jobs := slices.DeleteFunc(slices.Clone(s.jobs), func(j *job) bool {
		return len(j.result.Lows) == 0 || j.result.Lows[0].Coverage >= j.target-history.Tolerance
	})
	if len(jobs) == 0 {
		return nil
	}
	j := jobs[0]
	return []string{fmt.Sprintf("%d of the %d runs were below their target from the start, such as %s on %s with %d nodes, "+
		"at %.4g%%; use more nodes, a smaller area or a lower coverage", len(jobs), len(s.jobs), j.contender.name, j.name, j.nodes, 100*j.result.Lows[0].Coverage)}
}

// reuse gives the jobs their stored results, and returns those that have none.
func (s *Sweep) reuse(stored []*sweepresult.Run, r *Result) (missing []*job) {
	// A key comes again only with a run that goes on further.
	furthest := map[sweepresult.Key]*sweepresult.Run{}
	for _, result := range stored {
		furthest[result.Key] = result
	}
	foreign := 0
	for _, j := range s.jobs {
		if j.result = furthest[j.key]; j.result == nil || j.result.Target > j.target {
			j.result, missing = nil, append(missing, j)
		} else if j.result.Version != version.String() {
			foreign++
		}
	}
	if foreign > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"another build of Saraband made %d of the runs in %s; if a policy has changed since, give a new --out", foreign, r.Dir))
	}
	r.Reused = r.Runs - len(missing)
	r.Done = r.Reused
	return missing
}

// work starts the jobs in order, and stores each as it ends.
func work(ctx context.Context, jobs []*job, results *sweepresult.File, o Options, r *Result) error {
	var total, spent float64
	for _, j := range jobs {
		total += j.effort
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
			j.result, spent = result, spent+j.effort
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
	sweep := sweepresult.Sweep{Name: s.name, Definition: s.definition, Lifetimes: slices.Collect(s.lifetimes())}
	return errors.Join(db.LoadSweep(ctx, results, sweep), db.Close(ctx))
}
