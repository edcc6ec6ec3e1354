package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/cli/progress"
	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/internal/shell"
	"saraband/internal/yamlfile"
	"saraband/testbed/place"
	"saraband/testbed/runfile"
)

func placeCommand() *cli.Command {
	const category = "Placement"
	return &cli.Command{
		Name:      "place",
		Usage:     "Say where new nodes should go, or which batteries to swap",
		ArgsUsage: "[RUN.yaml]",
		Description: "It keeps the nodes that there are, if any, and judges layouts by simulation. Ctrl-C gives the best so far.\n\n" +
			"   saraband place examples/pond.yaml --add 12\n" +
			"   saraband place --area 30x20 --policy hold --coverage-target 0.95 --days 365",
		Flags: append(specFlags(),
			&cli.IntFlag{Name: "add", Usage: "add `N` nodes", DefaultText: "none", Category: category},
			&cli.Float64Flag{Name: "days", Usage: "add as few nodes as last `D` days", DefaultText: "none", Category: category},
			&cli.IntFlag{Name: "swap", Usage: "name the `N` batteries whose swap adds the most days", DefaultText: "none", Category: category},
			&cli.StringFlag{Name: "device", Usage: "the `NAME` of the new nodes' device in the run file", DefaultText: "the run's defaults", Category: category},
			&cli.StringFlag{Name: "mounts", Usage: "a node `FILE` of the places where a node can stand", DefaultText: "anywhere in the area", Category: category, TakesFile: true},
			&cli.StringFlag{Name: "budget", Usage: "search for this `TIME`, such as 2m", DefaultText: "a fixed number of layouts", Category: category},
			&cli.StringFlag{Name: "out", Usage: "the CSV `FILE` for all nodes; the map and the spots go beside it", Value: "placed.csv", Category: category, TakesFile: true},
			&cli.BoolFlag{Name: "force", Usage: "overwrite those files", Category: category},
		),
		Action: placeNodes,
	}
}

func placeOptions(c *cli.Context) (o place.Options, err error) {
	var budget yamlfile.Duration
	goals := slices.DeleteFunc([]string{"add", "days", "swap"}, func(name string) bool { return !c.IsSet(name) })
	switch days := c.Float64("days"); {
	case len(goals) != 1:
		return o, input.Errorf("give one of --add N, --days D and --swap N")
	case c.Int("add") <= 0 && c.Int("swap") <= 0 && (!(days > 0) || math.IsInf(days, 1)):
		return o, input.Errorf("--%s: must be a number above 0, not %v", goals[0], c.Value(goals[0]))
	case c.IsSet("swap") && (c.IsSet("device") || c.IsSet("mounts")):
		return o, input.Errorf("--device and --mounts describe new nodes, and --swap adds none; leave them out")
	case c.IsSet("budget") && (budget.UnmarshalText([]byte(c.String("budget"))) != nil || budget <= 0):
		return o, input.Errorf("--budget: expected a time above 0, such as 30s or 5m, found %q", c.String("budget"))
	}
	return place.Options{Budget: time.Duration(budget)}, nil
}

func placeNodes(c *cli.Context) error {
	o, err := placeOptions(c)
	if err != nil {
		return err
	}
	flags := overrides(c)
	flags.Vacancy = &runfile.VacancyFlags{Device: c.String("device"), Mounts: c.String("mounts")}
	spec, err := loadSpecWith(c, flags)
	if err != nil {
		return err
	}
	files := placedFiles(c.String("out"), spec)
	if err := checkFree(c, files); err != nil {
		return err
	}

	meter := progress.New(c.App.ErrWriter)
	meter.Show(0, "searching")
	o.Progress = func(p place.Progress) {
		text := say.Count(p.Simulated, "simulation")
		if p.Count > 0 {
			text += fmt.Sprintf("; the best with %s: %v", say.Count(p.Count, "chosen node"), p.Best)
		}
		meter.Show(p.Share, text)
	}
	var result *place.Result
	switch {
	case c.IsSet("add"):
		result, err = place.Add(c.Context, spec, c.Int("add"), o)
	case c.IsSet("swap"):
		result, err = place.Swap(c.Context, spec, c.Int("swap"), o)
	default:
		result, err = place.Last(c.Context, spec, c.Float64("days"), o)
	}
	if meter.Clear(); err != nil {
		return err
	}
	// A search that was cut short gives what it has, even if that misses the goal.
	missed := result.Misses(c.Float64("days"))
	if missed != nil && !result.CutShort || len(result.IDs) == 0 {
		return cmp.Or(display.Placement(c.App.Writer, result), missed)
	}
	// The files come before the text, so that a closed pipe cannot lose them.
	if err := writePlaced(c, files, result); err != nil {
		return err
	}
	err = display.Placement(c.App.Writer, result)
	fmt.Fprintln(c.App.Writer)
	for _, f := range files {
		fmt.Fprintf(c.App.Writer, "Wrote %s: %s\n", f.path, f.what)
	}
	fmt.Fprintf(c.App.Writer, "\nTry it with:\n  %s\n", simulatePlaced(c, spec))
	return cmp.Or(err, missed)
}

func writePlaced(c *cli.Context, files []placedFile, result *place.Result) error {
	// The search may have taken long enough for a file to appear.
	if err := checkFree(c, files); err != nil {
		return err
	}
	for _, f := range files {
		data, err := f.content(result)
		if err != nil {
			return err
		}
		if err := disk.Replace(f.path, data, disk.ByUmask); err != nil {
			return err
		}
	}
	return nil
}

// A placedFile is one of the files that place writes.
type placedFile struct {
	path, what string
	content    func(*place.Result) ([]byte, error)
}

func placedFiles(out string, spec *runfile.Spec) []placedFile {
	stem := strings.TrimSuffix(out, filepath.Ext(out))
	files := []placedFile{
		{out, "all nodes", func(r *place.Result) ([]byte, error) { return r.Spec.NodeFile(), nil }},
		{stem + "-map.svg", "a map", func(r *place.Result) ([]byte, error) { return r.Map(), nil }},
		{stem + "-spots.geojson", "the spots to visit", (*place.Result).GeoJSON},
	}
	if spec.Frame != nil {
		files = append(files, placedFile{stem + "-spots.gpx", "the same, for a GPS receiver", (*place.Result).GPX})
	}
	return files
}

// checkFree returns an error unless the files may be written.
func checkFree(c *cli.Context, files []placedFile) error {
	out := files[0].path
	if !strings.EqualFold(filepath.Ext(out), ".csv") {
		return input.Errorf("--out: the node file is CSV, so give a name that ends in .csv, not %q", out)
	}
	probe, err := disk.NewDraft(out, disk.ByUmask)
	if err != nil {
		return input.Errorf("--out: cannot write in the folder %s: %w; name another, or create it", filepath.Dir(out), errors.Unwrap(err))
	}
	probe.Discard()
	for _, f := range files {
		switch info, err := os.Lstat(f.path); {
		case err != nil:
		case info.IsDir():
			return input.Errorf("%s is a folder; choose another name with --out", f.path)
		case !c.Bool("force"):
			return input.Errorf("%s exists; choose another name with --out, or overwrite it with --force", f.path)
		}
	}
	return nil
}

// simulatePlaced returns the command that simulates the result as the search did.
func simulatePlaced(c *cli.Context, spec *runfile.Spec) string {
	words := append([]string{"sim"}, c.Args().Slice()...)
	words = append(append(words, "--nodes", c.String("out")), spec.Vacancy.Flags...)
	for _, f := range append(specFlags(), policyFlags()...) {
		name := f.Names()[0]
		if c.IsSet(name) && !slices.Contains(words, "--"+name) && name != "columns" && name != "decimal" {
			words = append(words, "--"+name, c.String(name))
		}
	}
	for i, word := range words {
		words[i] = shell.Quote(word)
	}
	return "saraband " + strings.Join(words, " ")
}
