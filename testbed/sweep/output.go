package sweep

import (
	"context"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"saraband/store/sweepresult"
)

// What a sweep writes into its folder, beside the results.
const (
	definitionFile = "definition.yaml"
	summaryFile    = "summary.csv"
	lifetimesFile  = "lifetimes.csv"
	seriesFile     = "series.csv"
	plotsDir       = "plots"
)

// write replaces the files that are made from the results.
func (s *Sweep) write(ctx context.Context, dir string) error {
	atTarget := ""
	if s.hasDuration() {
		atTarget = " time_at_target"
	}
	return errors.Join(
		os.WriteFile(filepath.Join(dir, definitionFile), []byte(s.definition), 0o666),
		s.writeCSV(filepath.Join(dir, summaryFile), "coverage seeds mean_days low_days high_days ceiling_days"+atTarget, s.summaryRows),
		s.writeCSV(filepath.Join(dir, lifetimesFile), "coverage seed days ceiling_days run_id"+atTarget, s.lifetimeRows),
		s.writeCSV(filepath.Join(dir, seriesFile),
			"coverage_target class day coverage awake_share asleep_share dead_share mean_radius mean_energy_mah", s.seriesRows),
		s.draw(ctx, filepath.Join(dir, plotsDir)),
	)
}

// addRow writes a row that starts with the columns of a case.
type addRow func(c sweepresult.Case, rest ...string)

// writeCSV need not escape formulas, because every name starts with a letter
// or a digit.
func (s *Sweep) writeCSV(path, columns string, rows func(addRow)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	supplies := s.variesSupply()
	if supplies {
		columns += " panel_watts capacity_mah"
	}
	w := csv.NewWriter(file) // w.Error returns its first error
	_ = w.Write(strings.Fields("experiment scenario nodes fixed_share policy criterion max_iterations " + columns))
	rows(func(c sweepresult.Case, rest ...string) {
		limit := ""
		if c.Criterion != "" {
			limit = strconv.Itoa(c.MaxIterations)
		}
		if supplies {
			rest = append(rest, optional(c.Panel), optional(c.Capacity))
		}
		_ = w.Write(append([]string{c.Experiment, c.Scenario, strconv.Itoa(c.Nodes), number(c.FixedShare), c.Policy, c.Criterion, limit}, rest...))
	})
	w.Flush()
	return errors.Join(w.Error(), file.Close())
}

// number keeps ten digits, since the rest of a mean is rounding error.
func number(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', 10, 64)
}

// optional is [number] for a value that may be left to the scenario.
func optional[T ~float64](x *T) string {
	if x == nil {
		return ""
	}
	return number(float64(*x))
}

// withShare ends a row with its time at the target, if the sweep has that column.
func (s *Sweep) withShare(share float64, row ...string) []string {
	if s.hasDuration() {
		return append(row, number(share))
	}
	return row
}

func (s *Sweep) summaryRows(add addRow) {
	for _, e := range s.experiments {
		for _, m := range e.summaries() {
			add(m.Case, s.withShare(m.atTarget.mean, number(m.level), strconv.Itoa(len(m.seeds)),
				number(m.days.mean), number(m.days.mean-m.days.margin), number(m.days.mean+m.days.margin), number(m.ceiling))...)
		}
	}
}

func (s *Sweep) lifetimeRows(add addRow) {
	for _, l := range s.lifetimes() {
		add(l.Case, s.withShare(l.Run.TimeAt(l.Level),
			number(l.Level), strconv.FormatInt(l.Run.Seed, 10), number(l.Days), number(l.Run.Ceiling(l.Level)), l.Run.ID())...)
	}
}

func (s *Sweep) seriesRows(add addRow) {
	for _, e := range s.experiments {
		for _, g := range e.groups {
			for _, c := range g.meanSeries() {
				for _, m := range c.samples {
					add(g.Case, number(g.until), c.class, number(m.day), number(m.coverage),
						number(m.awake), number(m.asleep), number(m.dead), number(m.radius), number(m.charge))
				}
			}
		}
	}
}
