// Package report writes a run as one HTML file that needs no server: the
// dashboard's front end, with the whole curves and a sample of the maps.
package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"saraband/cmd/internal/web/runview"
	"saraband/cmd/internal/web/ui"
	"saraband/field/history"
	"saraband/internal/say"
)

// Maps take most of a report's bytes, at some 50 for each node in each.
const (
	rowBudget = 40_000 // nodes times maps
	minMaps   = 4
)

// content is what report.js reads.
type content struct {
	Run    runview.Update  `json:"run"`
	Frames []runview.Frame `json:"frames"`
}

// Write reads a run to its present end, and writes its report.
func Write(w io.Writer, source history.Source) error {
	view, err := runview.Open(source)
	if err != nil {
		return err
	}
	defer view.Close()
	if err := view.CatchUp(); err != nil {
		return err
	}
	return Render(w, view)
}

// Render writes the report of a run that has been read already.
func Render(w io.Writer, view *runview.View) error {
	all := content{Run: view.After(0), Frames: []runview.Frame{}}
	for _, round := range sample(all.Run) {
		frame, err := view.Frame(round)
		if err != nil {
			return err
		}
		all.Frames = append(all.Frames, frame)
	}
	data, err := json.Marshal(all)
	if err != nil {
		return err
	}
	title := cmp.Or(all.Run.Field.Name, string(all.Run.Field.ID))
	return ui.WriteReport(w, ui.Document{Title: title, Summary: summary(all.Run), Data: data})
}

// sample chooses the rounds that get a map: evenly from the first to the last,
// and each that ends a lifetime.
func sample(run runview.Update) []int {
	var rounds []int
	last := len(run.Rounds)
	n := min(max(rowBudget/max(len(run.Nodes), 100), minMaps), last)
	for i := range n {
		rounds = append(rounds, 1+i*(last-1)/max(n-1, 1))
	}
	for _, life := range run.Lifetimes {
		if i := slices.IndexFunc(run.Rounds, func(r runview.Round) bool { return r.Coverage < life.Coverage-history.Tolerance }); i >= 0 {
			rounds = append(rounds, i+1)
		}
	}
	slices.Sort(rounds)
	return slices.Compact(rounds)
}

func summary(run runview.Update) []string {
	lines := []string{fmt.Sprintf("Run %s. Policy: %s. Nodes: %d. Rounds: %d. Status: %s.",
		run.Field.ID, run.Field.Policy, len(run.Nodes), len(run.Rounds), run.Status)}
	if run.Unconfirmed != nil {
		lines = append(lines, fmt.Sprintf("Coverage is unconfirmed since %s: %s.",
			run.Unconfirmed.Since.UTC().Format("2006-01-02 15:04:05 UTC"), run.Unconfirmed.Cause))
	}
	for _, life := range run.Lifetimes {
		span := "longer than the run"
		if life.Days != nil {
			span = say.Days(*life.Days)
		}
		lines = append(lines, fmt.Sprintf("Lifetime at %s coverage: %s.", say.Percent(life.Coverage), span))
	}
	if run.TimeAtTarget != nil {
		lines = append(lines, fmt.Sprintf("Time at the target: %s of %s.", say.Share(*run.TimeAtTarget), say.Days(run.Days)))
	}
	if n := len(run.Rounds); n > 0 && run.Rounds[n-1].Books != nil {
		lines = append(lines, history.DescribeBooks(*run.Rounds[n-1].Books))
	}
	if text := run.Intrusions.Sentence(); text != "" {
		lines = append(lines, text)
	}
	return lines
}
