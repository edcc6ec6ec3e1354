package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"saraband/internal/say"
	"saraband/testbed/sweep/internal/plot"
)

// figure is a plot with the base name of its files.
type figure struct {
	name string
	plot.Figure
}

// plotFileName matches the names of the files that draw writes.
var plotFileName = regexp.MustCompile(`^(lifetime|time|classes)-.*\.(svg|png|pdf)$`)

// draw replaces the plots in dir. It removes those of an earlier sweep file, which
// could be mistaken for current results.
func (s *Sweep) draw(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	old, err := os.ReadDir(dir)
	for _, entry := range old {
		if plotFileName.MatchString(entry.Name()) {
			err = errors.Join(err, os.Remove(filepath.Join(dir, entry.Name())))
		}
	}
	if err != nil {
		return err
	}

	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	taken := map[string]bool{}
	for _, e := range s.experiments {
		for _, f := range slices.Concat(e.lifetimeFigures(), e.timeFigures()) {
			path := filepath.Join(dir, uniqueName(f.name, taken))
			workers.Go(func() error {
				if ctx.Err() != nil {
					return context.Cause(ctx)
				}
				return f.Save(path)
			})
		}
	}
	return workers.Wait()
}

// uniqueName returns a file name that is unique even on a case-insensitive file system.
func uniqueName(words string, taken map[string]bool) string {
	const maxLength = 200 // bytes
	base := strings.ToLower(slug(words))
	base = strings.ToValidUTF8(base[:min(len(base), maxLength)], "")
	name := base
	for n := 2; taken[name]; n++ {
		name = fmt.Sprintf("%s-%d", base, n)
	}
	taken[name] = true
	return name
}

const (
	columns = 3
	// maxPanels is how many panels fit on a page.
	maxPanels = 4 * columns
)

// lifetimeFigures plots lifetime, or with a duration the time at the target, against the panel if that
// varies, else against the number of nodes, else against the share of fixed nodes, else against the level of coverage.
func (e *experiment) lifetimeFigures() (figures []figure) {
	var panels []plot.Panel
	index := map[string]int{}
	for _, s := range e.summaries() {
		label, y := e.label(s.Case), s.days
		panel, x := plot.Panel{Title: s.Scenario, X: "coverage (%)", Y: "lifetime (days)"}, 100*s.level
		if (len(e.nodes) > 1 || len(e.panels) > 1) && len(e.fixedShares) > 1 {
			panel.Title += fmt.Sprintf(", %.3g%% fixed", 100*s.FixedShare)
		}
		if e.duration > 0 {
			panel.Y, panel.Top, y = "time at the target (%)", 100, estimate{100 * s.atTarget.mean, 100 * s.atTarget.margin}
		}
		switch {
		case len(e.panels) > 1 && s.Panel != nil:
			panel.Title, panel.X, x = fmt.Sprintf("%s, %s, at %s", panel.Title, say.Count(s.Nodes, "node"), say.Percent(s.level)), "panel (W)", float64(*s.Panel)
		case len(e.nodes) > 1:
			panel.Title, panel.X, x = panel.Title+", at "+say.Percent(s.level), "nodes", float64(s.Nodes)
		case len(e.fixedShares) > 1:
			panel.Title, panel.X, x = panel.Title+", at "+say.Percent(s.level), "fixed nodes (%)", 100*s.FixedShare
		}
		if _, ok := index[panel.Title]; !ok {
			index[panel.Title], panels = len(panels), append(panels, panel)
		}
		panels[index[panel.Title]].Add(label, plot.Point{X: x, Y: y.mean, Margin: y.margin})
	}

	what := "lifetime"
	if e.duration > 0 {
		what = "time at the target"
	}
	title := e.name + ": " + what + " with one seed"
	if len(e.seeds) > 1 {
		title = fmt.Sprintf("%s: mean %s and 95%% interval over %d seeds", e.name, what, len(e.seeds))
	}
	for page := range slices.Chunk(panels, maxPanels) {
		figures = append(figures, figure{"lifetime " + e.name, plot.Figure{Title: title, Panels: page, Columns: columns, Marked: true}})
	}
	return figures
}

// timeFigures plots each scenario over time, unless the experiment has several
// fields of each: the policies side by side, and the classes under each policy.
func (e *experiment) timeFigures() (figures []figure) {
	if len(e.nodes) > 1 || len(e.fixedShares) > 1 || len(e.panels) > 1 || len(e.capacities) > 1 {
		return nil
	}
	for _, s := range e.scenarios {
		byPolicy := timeFigure("time " + e.name + " " + s.name)
		for _, g := range e.groups {
			if g.Scenario != s.name {
				continue
			}
			label := e.label(g.Case)
			if g.targetAware {
				label += " at " + say.Percent(g.until)
			}
			setting := s.name + ", " + say.Count(g.Nodes, "node")
			if len(e.seeds) > 1 {
				setting += fmt.Sprintf(", mean of %d seeds", len(e.seeds))
			}
			meanSeries := g.meanSeries()
			byPolicy.Title = e.name + ": " + setting
			byPolicy.addLines(label, meanSeries[0])
			if len(meanSeries) == 1 {
				continue
			}
			byClass := timeFigure("classes " + e.name + " " + s.name + " " + label)
			byClass.Title = label + " by class of node: " + setting
			for _, c := range meanSeries {
				byClass.addLines(c.class, c)
			}
			figures = append(figures, byClass)
		}
		figures = append(figures, byPolicy)
	}
	return figures
}

// quantities are the panels of a figure over time.
var quantities = []struct {
	label string
	of    func(meanSample) float64
}{
	{"coverage (% of the area)", func(m meanSample) float64 { return 100 * m.coverage }},
	{"awake (% of the nodes)", func(m meanSample) float64 { return 100 * m.awake }},
	{"asleep (% of the nodes)", func(m meanSample) float64 { return 100 * m.asleep }},
	{"dead (% of the nodes)", func(m meanSample) float64 { return 100 * m.dead }},
	{"mean radius awake (m)", func(m meanSample) float64 { return m.radius }},
	{"mean charge left (mAh)", func(m meanSample) float64 { return m.charge }},
}

func timeFigure(name string) figure {
	f := figure{name, plot.Figure{Columns: columns}}
	for _, q := range quantities {
		f.Panels = append(f.Panels, plot.Panel{X: "time (days)", Y: q.label})
	}
	return f
}

// addLines adds a line to each panel of a figure over time.
func (f *figure) addLines(label string, c timeSeries) {
	for i, q := range quantities {
		for _, m := range c.samples {
			f.Panels[i].Add(label, plot.Point{X: m.day, Y: q.of(m)})
		}
	}
}
