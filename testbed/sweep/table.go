package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"saraband/field/energy"
	"saraband/internal/say"
	"saraband/store/sweepresult"
)

const ceilingNote = "The ceiling is the days that the batteries would last at each coverage with no overlap and no waste.\n" +
	"No policy can reach it.\n\n"

// table formats the summaries: a table for each experiment, a row for each case.
func (s *Sweep) table() string {
	var out strings.Builder
	var note string
	for _, e := range s.experiments {
		if e.duration > 0 {
			e.writeShares(&out)
			e.writeLeastPanels(&out)
		} else {
			e.writeLifetimes(&out)
			note = ceilingNote
		}
	}
	return out.String() + note
}

// A tableRow is a case, and the cells that follow those that name it.
type tableRow struct {
	sweepresult.Case
	cells []string
}

func (e *experiment) writeTable(out *strings.Builder, title string, headings []string, rows []tableRow) {
	fmt.Fprintf(out, "%s: %s\n\n", e.name, title)
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "  scenario\tnodes\tfixed\tpolicy\t%s\n", strings.Join(headings, "\t"))
	for _, r := range rows {
		fmt.Fprintf(w, "  %s\t%d\t%.3g%%\t%s\t%s\n", r.Scenario, r.Nodes, 100*r.FixedShare, e.label(r.Case), strings.Join(r.cells, "\t"))
	}
	_ = w.Flush() // into memory
	fmt.Fprintln(out)
}

// writeLifetimes writes the table of an experiment without a duration, with a column for each level.
func (e *experiment) writeLifetimes(out *strings.Builder) {
	title := "lifetime in days, with one seed"
	if len(e.seeds) > 1 {
		title = fmt.Sprintf("mean lifetime in days ± 95%% interval, over %d seeds", len(e.seeds))
	}
	var headings []string
	for _, level := range e.levels {
		headings = append(headings, say.Percent(level))
	}
	var rows []tableRow
	for levels := range slices.Chunk(e.summaries(), len(e.levels)) {
		var days, ceilings []string
		for _, s := range levels {
			days = append(days, s.days.String())
			ceilings = append(ceilings, strconv.FormatFloat(s.ceiling, 'f', decimals(s.ceiling), 64))
		}
		rows = append(rows, tableRow{levels[0].Case, append(days, strings.Join(ceilings, " / "))})
	}
	e.writeTable(out, title, append(headings, "ceiling"), rows)
}

// writeShares writes the table of an experiment with a duration.
func (e *experiment) writeShares(out *strings.Builder) {
	seeds := "with one seed"
	if len(e.seeds) > 1 {
		seeds = fmt.Sprintf("as means over %d seeds", len(e.seeds))
	}
	var rows []tableRow
	for _, s := range slices.Concat(e.panelSeries()...) {
		panel, below := "its own", "never"
		if s.Panel != nil {
			panel = optional(s.Panel) + " W"
		}
		if !s.held() {
			below = "day " + say.Day(slices.MinFunc(s.seeds, func(a, b sweepresult.Lifetime) int { return cmp.Compare(a.Days, b.Days) }).Days)
		}
		rows = append(rows, tableRow{s.Case, []string{say.Percent(s.level), panel, say.Share(s.atTarget.mean), below}})
	}
	title := fmt.Sprintf("time at the target in %s, %s", say.Days(energy.Days(e.duration)), seeds)
	e.writeTable(out, title, []string{"target", "panel", "at target", "first below"}, rows)
}

// writeLeastPanels names, for each case, the least panel from which on all have held the target.
func (e *experiment) writeLeastPanels(out *strings.Builder) {
	if len(e.panels) < 2 {
		return
	}
	var rows []tableRow
	for _, series := range e.panelSeries() {
		if first := series[0]; first.Panel != nil {
			rows = append(rows, tableRow{first.Case, []string{say.Percent(first.level), leastPanel(series)}})
		}
	}
	e.writeTable(out, "the least panel that keeps the target throughout, with every seed", []string{"target", "least panel"}, rows)
}

func leastPanel(series []summary) string {
	least := len(series)
	for least > 0 && series[least-1].held() {
		least--
	}
	switch least {
	case len(series):
		return fmt.Sprintf("over %g W, the largest tried", *series[least-1].Panel)
	case 0:
		return fmt.Sprintf("%g W, the smallest tried", *series[0].Panel)
	}
	return fmt.Sprintf("%g W (%g W falls short)", *series[least].Panel, *series[least-1].Panel)
}

// label names a case's policy, with SARA's settings and the battery where they vary.
func (e *experiment) label(c sweepresult.Case) string {
	label := c.Policy
	if c.Criterion != "" && len(e.criteria) > 1 {
		label += " " + c.Criterion
	}
	switch {
	case c.Criterion == "" || len(e.maxIterations) == 1:
	case c.MaxIterations == 0:
		label += " K=unlimited"
	default:
		label += fmt.Sprintf(" K=%d", c.MaxIterations)
	}
	if len(e.capacities) > 1 {
		label += ", " + optional(c.Capacity) + " mAh"
	}
	return label
}

func (e estimate) String() string {
	if math.IsNaN(e.margin) {
		return fmt.Sprintf("%.*f", max(decimals(e.mean), 1), e.mean)
	}
	places := max(decimals(max(e.mean, e.margin)), 1)
	return fmt.Sprintf("%.*f ± %.*f", places, e.mean, places, e.margin)
}

// decimals returns the decimal places needed to show three significant digits of x.
func decimals(x float64) int {
	if x <= 0 {
		return 0
	}
	return max(2-int(math.Floor(math.Log10(x))), 0)
}
