package sweep

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"saraband/field/energy"
	"saraband/store/sweepresult"
)

// estimate is a mean over seeds.
type estimate struct {
	mean float64
	// margin is half the width of the 95% interval. It is NaN with one seed.
	margin float64
}

// estimateOf uses Student's t, because there are few seeds.
func estimateOf(values []float64) estimate {
	n := float64(len(values))
	if n < 2 {
		return estimate{values[0], math.NaN()}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return estimate{mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)}
}

// summary is a case's lifetime at one level of coverage, over all seeds.
type summary struct {
	sweepresult.Case
	level    float64
	seeds    []sweepresult.Lifetime
	days     estimate
	ceiling  float64  // mean, in days
	atTarget estimate // a share of the duration; NaN if there is none
}

// summaries returns the summaries case by case, lowest level first.
func (e *experiment) summaries() (all []summary) {
	for _, g := range e.groups {
		for _, level := range g.levels {
			s, days := summary{Case: g.Case, level: level}, make([]float64, len(g.jobs))
			shares := make([]float64, len(g.jobs))
			for i, j := range g.jobs {
				days[i], _ = j.result.Lifetime(level)
				shares[i] = j.result.TimeAt(level)
				s.ceiling += j.result.Ceiling(level) / float64(len(g.jobs))
				s.seeds = append(s.seeds, sweepresult.Lifetime{Case: g.Case, Level: level, Days: days[i], Run: j.result})
			}
			s.days, s.atTarget = estimateOf(days), estimateOf(shares)
			all = append(all, s)
		}
	}
	return all
}

// lifetimes lists the lifetime of every run at every level.
func (s *Sweep) lifetimes() (all []sweepresult.Lifetime) {
	for _, e := range s.experiments {
		for _, m := range e.summaries() {
			all = append(all, m.seeds...)
		}
	}
	return all
}

// timeSeries is one class of node over time, averaged over seeds.
type timeSeries struct {
	class   string
	samples []meanSample
}

type meanSample struct {
	day                 float64
	coverage            float64 // share of the area
	awake, asleep, dead float64 // shares of the class
	radius              float64 // metres, over the awake nodes of all seeds; NaN if there is none
	charge              float64 // mAh per node
}

// meanSeries averages the group's series. They end where the first seed falls below
// g.until, since a mean of the survivors would be biased upward, or else with the duration.
func (g *group) meanSeries() []timeSeries {
	// Each step is the interval times a power of two, so all runs share the longest.
	step, end := 0.0, math.Inf(1)
	for _, j := range g.jobs {
		days, _ := j.result.Lifetime(g.until)
		if j.duration > 0 {
			days = energy.Days(j.duration)
		}
		own := energy.Days(j.result.Step)
		step, end = max(step, own), min(end, days, own*float64(len(j.result.Series[0].Samples)-1))
	}
	var meanSeries []timeSeries
	for i, series := range g.jobs[0].result.Series {
		c := timeSeries{class: series.Class, samples: make([]meanSample, int(end/step+1e-9)+1)}
		for at := range c.samples {
			c.samples[at] = g.meanSample(i, float64(at)*step)
		}
		meanSeries = append(meanSeries, c)
	}
	return meanSeries
}

func (g *group) meanSample(series int, day float64) meanSample {
	m, seeds, awake := meanSample{day: day}, float64(len(g.jobs)), 0.0
	for _, j := range g.jobs {
		of := &j.result.Series[series]
		s, nodes := &of.Samples[int(math.Round(day/energy.Days(j.result.Step)))], seeds*float64(of.Nodes)
		m.coverage += s.Coverage / seeds
		m.awake += float64(s.Awake) / nodes
		m.asleep += float64(s.Asleep) / nodes
		m.dead += float64(s.Dead) / nodes
		m.charge += s.Charge / seeds
		m.radius += s.Radius * float64(s.Awake)
		awake += float64(s.Awake)
	}
	m.radius /= awake
	return m
}

// panelSeries returns the summaries in lists that differ only in their panel, smallest first.
func (e *experiment) panelSeries() (all [][]summary) {
	type key struct {
		sweepresult.Case
		level float64
	}
	index := map[key]int{}
	for _, s := range e.summaries() {
		k := key{s.Case, s.level}
		k.Panel = nil
		if _, ok := index[k]; !ok {
			index[k], all = len(all), append(all, nil)
		}
		all[index[k]] = append(all[index[k]], s)
	}
	return all
}

// held reports whether every seed kept the level throughout.
func (s summary) held() bool {
	return !slices.ContainsFunc(s.seeds, func(l sweepresult.Lifetime) bool { return l.Run.TimeAt(s.level) < 1 })
}
