package sweep

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"saraband/store/sweepresult"
)

// table formats the summaries: a table for each experiment, a row for each case.
func (s *Sweep) table() string {
	var out strings.Builder
	for _, e := range s.experiments {
		if len(e.seeds) == 1 {
			fmt.Fprintf(&out, "%s: lifetime in days, with one seed\n\n", e.name)
		} else {
			fmt.Fprintf(&out, "%s: mean lifetime in days ± 95%% interval, over %d seeds\n\n", e.name, len(e.seeds))
		}
		w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
		levels := make([]string, len(e.levels))
		for i, level := range e.levels {
			levels[i] = percent(level)
		}
		fmt.Fprintf(w, "  scenario\tnodes\tfixed\tpolicy\t%s\tceiling\n", strings.Join(levels, "\t"))

		for all := e.summaries(); len(all) > 0; all = all[len(levels):] {
			c := all[0].Case
			fmt.Fprintf(w, "  %s\t%d\t%.3g%%\t%s\t", c.Scenario, c.Nodes, 100*c.FixedShare, e.label(c))
			var ceilings []string
			for _, s := range all[:len(levels)] {
				fmt.Fprintf(w, "%v\t", s.days)
				ceilings = append(ceilings, strconv.FormatFloat(s.ceiling, 'f', decimals(s.ceiling, 3), 64))
			}
			fmt.Fprintln(w, strings.Join(ceilings, " / "))
		}
		_ = w.Flush() // into memory
		out.WriteString("\n")
	}
	return out.String()
}

// label names a case's policy, with those of SARA's settings that vary.
func (e *experiment) label(c sweepresult.Case) string {
	label := c.Policy
	if c.Criterion == "" {
		return label
	}
	if len(e.criteria) > 1 {
		label += " " + c.Criterion
	}
	switch {
	case len(e.maxIterations) == 1:
		return label
	case c.MaxIterations == 0:
		return label + " K=unlimited"
	}
	return fmt.Sprintf("%s K=%d", label, c.MaxIterations)
}

func (e estimate) String() string {
	places := max(decimals(e.mean, 3), 1)
	if math.IsNaN(e.margin) {
		return fmt.Sprintf("%.*f", places, e.mean)
	}
	return fmt.Sprintf("%.*f ± %.*f", places, e.mean, places, e.margin)
}

// decimals returns the decimal places needed to show that many significant digits of x.
func decimals(x float64, digits int) int {
	if x <= 0 {
		return 0
	}
	return max(digits-1-int(math.Floor(math.Log10(x))), 0)
}

func percent(share float64) string { return fmt.Sprintf("%.6g%%", 100*share) }
