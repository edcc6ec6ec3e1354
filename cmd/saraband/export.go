package main

import (
	"cmp"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/runfind"
	"saraband/field/geo"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/export"
)

func exportCommand() *cli.Command {
	return &cli.Command{
		Name:      "export",
		Usage:     "Write a run as CSV files, or one round as GeoJSON",
		ArgsUsage: "RUN",
		Description: runfind.Help + "\nA run in plain metres needs --origin or --crs to be put on a map.\n\n" +
			"   saraband export latest --out tables\n" +
			"   saraband export latest --round last --origin 41.88,-87.63",
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "format", Usage: "`FORMAT`: csv or geojson", DefaultText: "csv, unless other flags ask for a map"},
			&cli.StringFlag{Name: "out", Usage: "the `PATH` of a folder for CSV, or of a file for GeoJSON, where - is standard output",
				DefaultText: "saraband-ID, or saraband-ID-round-N.geojson", TakesFile: true},
			&cli.BoolFlag{Name: "force", Usage: "replace files that exist"},
			&cli.StringFlag{Name: "round", Usage: "the round to map: `N` or last", Value: "last"},
			&cli.StringFlag{Name: "origin", Usage: "the location of x = 0, y = 0, as `LAT,LON` in degrees"},
			&cli.StringFlag{Name: "crs", Usage: "the projected system that x and y are in, as `EPSG:N`"},
		}, findFlags()...),
		Action: exportRun,
	}
}

func exportRun(c *cli.Context) error {
	if c.NArg() != 1 {
		return input.Errorf("export takes one run. %s", runfind.Help)
	}
	options, err := mapOptions(c)
	if err != nil {
		return err
	}
	return finder(c).Read(c.Context, c.Args().First(), func(source history.Source) error { return writeExport(c, source, options) })
}

func writeExport(c *cli.Context, source history.Source, options *export.MapOptions) (err error) {
	name := "saraband-" + url.PathEscape(string(source.Run().ID))
	path := c.String("out")
	if options == nil {
		path = cmp.Or(path, name)
		err = export.CSV(source, path, c.Bool("force"))
	} else {
		var round *export.Map
		if round, err = export.ReadMap(source, *options); err != nil {
			return err
		} else if path == "-" {
			return round.Write(c.App.Writer)
		}
		path = cmp.Or(path, fmt.Sprintf("%s-round-%d.geojson", name, round.Round()))
		err = round.Save(path, c.Bool("force"))
	}
	if err == nil {
		_, err = fmt.Fprintln(c.App.Writer, path)
	}
	return err
}

// mapOptions returns nil if the flags ask for CSV.
func mapOptions(c *cli.Context) (*export.MapOptions, error) {
	mapFlags := slices.ContainsFunc([]string{"round", "origin", "crs"}, c.IsSet)
	format := c.String("format")
	if format == "" && (mapFlags || strings.EqualFold(filepath.Ext(c.String("out")), ".geojson")) {
		format = "geojson"
	}
	switch {
	case format == "geojson":
		return parseMapOptions(c)
	case format != "" && format != "csv":
		return nil, input.Errorf("--format: %q is unknown; use csv or geojson", format)
	case mapFlags:
		return nil, input.Errorf("--round, --origin and --crs are for GeoJSON; leave them out, or leave out --format csv")
	case c.String("out") == "-":
		return nil, input.Errorf(`--out: CSV is several files, so name a folder; "saraband sql --format csv" prints one table`)
	}
	return nil, nil
}

func parseMapOptions(c *cli.Context) (_ *export.MapOptions, err error) {
	var o export.MapOptions
	if text := c.String("round"); text != "last" {
		if o.Round, err = strconv.Atoi(text); err != nil || o.Round < 1 {
			return nil, input.Errorf("--round: expected a number from 1, or last, found %q", text)
		}
	}
	if text := c.String("origin"); c.IsSet("origin") {
		origin, ok := geo.ParseLatLon(text)
		o.Origin = &origin
		if !ok || !origin.Valid() {
			return nil, input.Errorf("--origin: expected a latitude from -90 to 90 and a longitude from -180 to 180, such as 41.88,-87.63, found %q", text)
		}
	}
	if text := c.String("crs"); c.IsSet("crs") {
		if o.EPSG, err = strconv.Atoi(strings.TrimPrefix(strings.ToUpper(text), "EPSG:")); err != nil || o.EPSG < 1024 || o.EPSG > 32767 {
			return nil, input.Errorf("--crs: expected an EPSG code, such as EPSG:32633 for UTM zone 33N, found %q", text)
		}
	}
	return &o, nil
}
