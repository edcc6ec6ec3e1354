package sweep

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/sweepresult"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// fill does a sweep's missing runs and writes nothing else, since plots are slow.
func fill(ctx context.Context, t *testing.T, s *Sweep, o Options) (*Result, error) {
	t.Helper()
	results, err := sweepresult.Open(o.Out)
	must(t, err)
	defer results.Close()
	r := &Result{Runs: len(s.jobs)}
	return r, runJobs(ctx, s.reuse(results.Runs(), r), results, o, r)
}

func rows(of func(addRow)) (all []string) {
	of(func(c sweepresult.Case, rest ...string) {
		all = append(all, c.Scenario+" "+c.Policy+" "+strings.Join(rest, " "))
	})
	return all
}

func TestLifetimesAreThoseOfSingleRuns(t *testing.T) {
	s := load(t, "seeds: 2\nuntil: 0.3\npolicies: [sara, all-on, hold, {policy: vrcsc, replan: death}]\nscenarios: ["+tiny+"]")
	_, err := fill(t.Context(), t, s, Options{Out: t.TempDir()})
	must(t, err)
	all := s.lifetimes()
	equal(t, len(all), 2*4*3)
	for _, l := range all {
		flags := runfile.Overrides{Seed: &l.Run.Seed, CoverageTarget: &l.Level}
		flags.Policy, flags.Replan, _ = strings.Cut(l.Policy, " replan=")
		spec, err := runfile.Parse("run.yaml", []byte(tiny), flags)
		must(t, err)
		var last time.Duration
		testbed.Simulate(t.Context(), spec, func(r *history.Round) { last = r.Start })
		if want := energy.Days(last); l.Days != want || want == 0 || want >= l.Run.Ceiling(l.Level) {
			t.Errorf("%s at %g: %g days, alone %g, ceiling %g", l.Policy, l.Level, l.Days, want, l.Run.Ceiling(l.Level))
		}
	}
}

func TestRunsThatNeverMeetTheirTargetAreNamed(t *testing.T) {
	s := load(t, "seeds: 1\npolicies: [all-on]\nnodes: [2, 60]\nscenarios: [{name: yard, area: 20x20, nodes: {generate: 2}}]")
	_, err := fill(t.Context(), t, s, Options{Out: t.TempDir()})
	must(t, err)
	if said := s.belowTargetWarnings(); len(said) != 1 || !strings.Contains(said[0], "1 of 2 runs was") || !strings.Contains(said[0], "yard with 2 nodes") {
		t.Errorf("warned %q", said)
	}
}

func TestResumeRunsOnlyWhatIsMissing(t *testing.T) {
	const base = "policies: [sara, dlm]\nscenarios: [" + tiny + "]\n"
	dir := t.TempDir()
	for _, step := range []struct {
		text         string
		runs, reused int
	}{
		{base + "seeds: 2", 4, 0},
		{base + "seeds: 3", 6, 4},
		{base + "seeds: 3\nnodes: [20, 25]", 12, 6},
		{base + "seeds: 3\ncoverage_targets: [0.85, 0.99]", 6, 6},
		{base + "seeds: 1\nuntil: 0.4", 2, 0},
		{base + "seeds: 2", 4, 4},
		{strings.Replace(base, "12x12", "12x11", 1) + "seeds: 2", 4, 0},
	} {
		grown, fresh := load(t, step.text), load(t, step.text)
		r, err := fill(t.Context(), t, grown, Options{Out: dir, Jobs: 3})
		must(t, err)
		equal(t, []int{r.Runs, r.Reused, r.Done}, []int{step.runs, step.reused, step.runs})

		// Neither the folder's past nor the number of workers shows in the results.
		_, err = fill(t.Context(), t, fresh, Options{Out: t.TempDir(), Jobs: 1})
		must(t, err)
		equal(t, rows(grown.summaryRows), rows(fresh.summaryRows))
		equal(t, rows(grown.seriesRows), rows(fresh.seriesRows))
	}
}

func TestAStoppedSweepKeepsOnlyWholeRuns(t *testing.T) {
	const text = "seeds: 6\npolicies: [sara]\nscenarios: [" + tiny + "]"
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	o := Options{Out: t.TempDir(), Jobs: 1, Progress: func(done, _ int, _ float64) {
		if done == 2 {
			stop()
		}
	}}
	if r, err := load(t, text).Run(ctx, o); !errors.Is(err, context.Canceled) || r.Done != 2 || r.Table != "" {
		t.Fatalf("%+v, %v", r, err)
	}
	r, err := fill(t.Context(), t, load(t, text), Options{Out: o.Out})
	must(t, err)
	equal(t, []int{r.Reused, r.Done}, []int{2, 6})
}

func TestStalePlotsAreRemoved(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"first", "second"} {
		_, err := load(t, "name: "+name+"\nseeds: 1\nnodes: [1, 9]\ncoverage_targets: [0.5]\npolicies: [all-on]\nscenarios: ["+tiny+"]").
			Run(t.Context(), Options{Out: dir})
		must(t, err)
		must(t, os.WriteFile(filepath.Join(dir, plotsDir, name+".png"), nil, 0o600))
	}
	entries, err := os.ReadDir(filepath.Join(dir, plotsDir))
	must(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	equal(t, names, []string{"first.png", "lifetime-second.pdf", "lifetime-second.png", "lifetime-second.svg", "second.png"})

	taken := map[string]bool{}
	equal(t, []string{uniqueName("a b", taken), uniqueName("A-b", taken), uniqueName("../a/b", taken)}, []string{"a-b", "a-b-2", "a-b-3"})
}

func TestClassesAddUpToTheField(t *testing.T) {
	checkClassesAddUp(t, tiny)
	checkClassesAddUp(t, strings.Replace(tiny, "tiny,", "tiny, walls: [[[6, 0], [6, 12]]], defaults: {beams: 3, beam_width: 60, position_error: 0.5},", 1))
}

func checkClassesAddUp(t *testing.T, scenario string) {
	t.Helper()
	s := load(t, "seeds: 2\nuntil: 0.2\npolicies: [sara]\nscenarios: ["+scenario+"]")
	_, err := fill(t.Context(), t, s, Options{Out: t.TempDir()})
	must(t, err)
	c := s.experiments[0].groups[0].meanSeries()
	equal(t, []string{c[0].class, c[1].class, c[2].class}, []string{"all", "adjustable 6 m", "fixed 4 m"})
	if len(c[0].samples) < 10 {
		t.Fatalf("only %d moments", len(c[0].samples))
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
	for i, all := range c[0].samples {
		a, f := c[1].samples[i], c[2].samples[i]
		if all.day != float64(5*i) || !near(all.awake+all.asleep+all.dead, 1) || !near(2*all.dead, a.dead+f.dead) ||
			!near(2*all.charge, a.charge+f.charge) || f.awake > 0 && !near(f.radius, 4) ||
			all.coverage < max(a.coverage, f.coverage)-1e-9 || all.coverage > a.coverage+f.coverage+1e-9 {
			t.Errorf("all %+v\nadjustable %+v\nfixed %+v", all, a, f)
		}
	}
}

func TestALongSeriesIsDownsampledEvenly(t *testing.T) {
	spec, err := runfile.Parse("run.yaml", []byte("area: 9x9\nnodes: {generate: 1}"), runfile.Overrides{})
	must(t, err)
	rec := newRecorder(spec, 0)
	const days = 5 * maxSamples
	for half := range 2 * days { // two rounds a day, as when nodes die between intervals
		rec.observe(&history.Round{
			Start: time.Duration(half) * energy.Day / 2, Coverage: 1 - float64(half)/(2*days),
			Nodes: []history.NodeRound{{Charge: energy.MilliampHours(half) / 2}},
		})
	}
	equal(t, rec.Step, 8*energy.Day)
	equal(t, len(rec.Series[0].Samples), days/8)
	for i, s := range rec.Series[0].Samples {
		equal(t, s.Charge, float64(8*i))
	}
	life, _ := rec.Lifetime(0.5)
	equal(t, life, days/2+0.5)
}

func TestIntervalsUseStudentsT(t *testing.T) {
	// From tables, t is 12.706 for one degree of freedom and 2.776 for four.
	equal(t, estimateOf([]float64{99, 101}).String(), "100.0 ± 12.7")
	equal(t, estimateOf([]float64{0, 14}).String(), "7.0 ± 88.9")
	equal(t, estimateOf([]float64{100, 200, 300, 400, 500}).String(), "300.0 ± 196.3")
	equal(t, estimateOf([]float64{0.0125}).String(), "0.0125")
}

func TestTheCeilingTakesEachNodesBestRadius(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := field.Node{MinRadius: geom.Metres(random.IntN(3)), MaxRadius: 6, Charge: 100, Model: energy.Model{
			A: random.Float64(), B: energy.Draw(0.1 + 20*random.Float64()), C: float64(1 + random.IntN(4)),
		}}
		var best float64
		for r := max(n.MinRadius, 0.001); r <= n.MaxRadius; r += 0.001 {
			best = max(best, math.Pi*float64(r*r)*100/float64(n.Model.Draw(r))/50)
		}
		if got := energyBudget(&runfile.Spec{Area: geom.Rectangle(5, 10), Nodes: []field.Node{n}}, 0); got < best-1e-9 || got > 1.001*best {
			t.Errorf("%+v: %g days, by search %g", n, got, best)
		}
	}
}
