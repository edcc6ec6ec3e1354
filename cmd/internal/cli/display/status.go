package display

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf16"

	"saraband/cmd/internal/server/api"
	"saraband/internal/say"
)

// MaxPastRuns keeps the table of a long-running testbed short.
const MaxPastRuns = 10

// Status prints the nodes and runs of the server at url. Unless all is set, it
// lists at most [MaxPastRuns] past runs.
func Status(out io.Writer, s *api.Status, url string, all bool) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "Saraband %s at %s, started %s.\n", Escape(s.Version), url, ago(s.StartedAt))
	if !s.BrokerUp {
		fmt.Fprintln(w, "It has lost its broker, and is reconnecting.")
	}
	printNodes(w, s.Nodes)
	printRuns(w, s.Runs, all) // last, or a large field would push them off the screen
	return w.Flush()
}

// JSON prints a value as JSON. It also escapes the control characters that
// JSON allows, since the output may go to a terminal.
func JSON[T any](w io.Writer, value T) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	var text strings.Builder
	for _, r := range string(data) {
		if r == '\n' || strconv.IsGraphic(r) {
			text.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&text, `\u%04x`, unit)
		}
	}
	_, err = fmt.Fprintln(w, text.String())
	return err
}

func printRuns(w io.Writer, runs []api.Run, all bool) {
	if len(runs) == 0 {
		fmt.Fprintln(w, "\nThere are no runs yet.")
		return
	}
	hidden := -MaxPastRuns
	for _, r := range runs {
		if r.State.Over() && !all {
			hidden++
		}
	}
	fmt.Fprintln(w, "\nRUN\tNAME\tSTATE\tPOLICY\tNODES\tROUNDS\tCOVERAGE\tQUEUED\tNOTE")
	toHide := hidden
	for _, r := range runs {
		if r.State.Over() && toHide > 0 {
			toHide--
			continue
		}
		var coverage string
		if r.UnconfirmedCause != "" {
			coverage = "unconfirmed"
		} else if r.Latest != nil {
			coverage = say.Share(r.Latest.Coverage)
		}
		notes := slices.DeleteFunc([]string{paused(&r), Unconfirmed(&r), r.Reason, r.NotResumed}, func(note string) bool { return note == "" })
		row(w, string(r.ID), r.Name, string(r.State), r.Policy, strconv.Itoa(r.Nodes), strconv.Itoa(r.Rounds()), coverage, ago(r.QueuedAt),
			strings.Join(notes, "; "))
	}
	if hidden > 0 {
		fmt.Fprintf(w, "--all also lists %s.\n", say.Count(hidden, "older run"))
	}
	current := slices.IndexFunc(runs, func(r api.Run) bool { return !r.State.Over() })
	if current >= 0 {
		Warned{}.Print(w, runs[current].Warnings)
		fmt.Fprintf(w, "\n%s\n", Controls(&runs[current]))
		if f := runs[current].Forecast; f != nil {
			fmt.Fprintln(w, Outlook(f))
		}
	}
}

func printNodes(w io.Writer, nodes []api.Node) {
	if len(nodes) == 0 {
		fmt.Fprintln(w, "\nNo node has reported since the server started.")
		return
	}
	fmt.Fprintln(w, "\nNODE\tONLINE\tBATTERY\tRADIUS\tVERSION\tLAST SEEN\tLAST FAULT")
	online := 0
	for _, n := range nodes {
		state, battery, radius, fault := "no", "", "", ""
		if n.Online {
			state, radius = "yes", "off"
			online++
		}
		if n.Capacity > 0 {
			battery = fmt.Sprintf("%.0f mAh (%.0f%%)", n.Charge, 100*n.Charge/n.Capacity)
		}
		if n.Radius > 0 {
			radius = fmt.Sprintf("%.2f m", n.Radius)
		}
		if n.LastFault != "" {
			fault = ago(n.LastFaultAt) + ": " + n.LastFault
		}
		row(w, string(n.ID), state, battery, radius, n.Version, ago(n.LastSeen), fault)
	}
	fmt.Fprintf(w, "\n%d of %s online.\n", online, say.Count(len(nodes), "node"))
}

func row(w io.Writer, cells ...string) {
	for i, cell := range cells {
		cells[i] = cmp.Or(Escape(cell), "-")
	}
	fmt.Fprintln(w, strings.Join(cells, "\t"))
}
