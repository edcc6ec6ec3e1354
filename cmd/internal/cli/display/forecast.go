package display

import (
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"saraband/field"
	"saraband/internal/say"
	"saraband/testbed/forecast"
)

const (
	maxDeathLines = 8
	maxNamedNodes = 8
)

// Forecast prints a forecast, with its dates in the local time zone.
func Forecast(out io.Writer, r *forecast.Report) error {
	var w strings.Builder
	run := string(r.Run)
	if r.Name != "" {
		run += ` "` + r.Name + `"`
	}
	fmt.Fprintf(&w, "Run %s under %s, from round %d on day %.6g.\n\n%s\n", Escape(run), Escape(r.Policy), r.Round, tenths(r.From.Day), Outlook(&r.Summary))
	if r.Verdict == forecast.Falls {
		fmt.Fprintf(&w, "It is then %s.\n", say.Share(r.Coverage))
	}
	if r.Earliest != r.Latest {
		fmt.Fprintf(&w, "Range: %s to %s%s.\n", when(r.Earliest, r.From), when(r.Latest, r.From), orLater(r.OpenEnded))
	}
	if h := r.Hole; h != nil {
		fmt.Fprintf(&w, "\nThe largest hole has %.6g m², at x = %.1f m, y = %.1f m", tenths(float64(h.Size)), h.X, h.Y)
		if h.Location != nil {
			fmt.Fprintf(&w, " (%.6f, %.6f)", h.Location.Lat, h.Location.Lon)
		}
		fmt.Fprintf(&w, ".\nNearest nodes: %s.\n", List(h.Nearest, maxNamedNodes, func(n forecast.Neighbour) string {
			return fmt.Sprintf("%s (%.1f m)", n.Node, n.Distance)
		}))
	}
	printDeaths(&w, r)
	if s := r.Swap; s != nil {
		fmt.Fprintf(&w, "\nSwap %s on the next visit: %s.\n", say.Agree(len(s.Nodes), "this battery", "these batteries"),
			List(s.Nodes, len(s.Nodes), func(id field.NodeID) string { return string(id) }))
		fmt.Fprintf(&w, "Done now, that adds %s, until %s%s.\n", fieldDays(s.DaysAdded), when(s.End, r.From), orLater(s.OpenEnded))
	}
	printBasis(&w, &r.Basis)
	_, err := io.WriteString(out, w.String())
	return err
}

// Outlook says in one sentence when a field fails.
func Outlook(s *forecast.Summary) string {
	target, end := say.Percent(s.Target), when(s.End, s.From)
	switch s.Verdict {
	case forecast.Below:
		return fmt.Sprintf("Coverage has been below %s since day %.6g.", target, tenths(s.End.Day))
	case forecast.Outlasts:
		return fmt.Sprintf("The field outlasts the forecast: coverage still meets %s in %s, on %s.", target, fieldDays(s.DaysLeft), end)
	default:
		return fmt.Sprintf("Coverage falls below %s in %s, on %s.", target, fieldDays(s.DaysLeft), end)
	}
}

func printDeaths(w io.Writer, r *forecast.Report) {
	if len(r.Deaths) > 0 {
		fmt.Fprintf(w, "\nBetween now and then, %d of %s will die:\n", len(r.Deaths), say.Count(r.Basis.Nodes, "node"))
	}
	for rest, lines := r.Deaths, 0; len(rest) > 0; lines++ {
		if lines == maxDeathLines {
			fmt.Fprintf(w, "  and %d more, which --json lists\n", len(rest))
			return
		}
		n := 1
		for n < len(rest) && rest[n].Day == rest[0].Day {
			n++
		}
		fmt.Fprintf(w, "  %s  %s\n", when(rest[0].Moment, r.From), List(rest[:n], maxNamedNodes, func(d forecast.Death) string { return string(d.Node) }))
		rest = rest[n:]
	}
}

func printBasis(w io.Writer, b *forecast.Basis) {
	fmt.Fprintln(w, "\nThis rests on:")
	if len(b.Draws) == 0 {
		fmt.Fprintln(w, "  The energy model alone, since no charge was measured.")
	} else {
		fmt.Fprintf(w, "  The reported charges of %d of %s, which %s %.2f ± %.2f times %s model.\n", len(b.Draws), say.Count(b.Nodes, "node"),
			say.Agree(len(b.Draws), "draws", "draw"), b.Field.Value, b.Field.Error, say.Agree(len(b.Draws), "its", "their"))
	}
	if b.Simulations > 1 {
		fmt.Fprintf(w, "  %d simulations, which differ in their seed and in any fitted draws.\n", b.Simulations)
	}
	for _, text := range b.Assumptions {
		fmt.Fprintf(w, "  %s\n", Escape(text))
	}
}

// when gives the time of day too for a moment that is near.
func when(m, now forecast.Moment) string {
	layout := time.DateOnly
	if m.Date.Sub(now.Date).Abs() < 72*time.Hour {
		layout += " 15:04"
	}
	return fmt.Sprintf("%s (day %.6g)", m.Date.Local().Format(layout), tenths(m.Day))
}

func fieldDays(n float64) string { return say.Days(tenths(n)) }

func tenths(x float64) float64 { return math.Round(10*x) / 10 }

func orLater(open bool) string {
	if open {
		return " or later"
	}
	return ""
}
