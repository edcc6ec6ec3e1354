package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The suggested command must repeat the search's days, though the run file was written
// for another node file, and the new nodes move the default origin.
func TestPlaceInDegrees(t *testing.T) {
	nodes := write(t, "old.csv", "tag;N;E\n<gate>;47,37101;8,54101\np001;47,37103;8,54105\n")
	area := write(t, "site.geojson", `{"type":"Polygon","coordinates":[[[8.541,47.371],[8.5412,47.371],[8.5412,47.3711],[8.541,47.3711],[8.541,47.371]]]}`)
	run := write(t, "run.yaml", "{interval: 5d, columns: {id: tag, lat: N, lon: E}, decimal: comma, nodes: "+nodes+", area: "+area+
		", devices: {fan: {beam_width: 120, capacity_mah: 900}}}")
	dir := t.TempDir()
	out := filepath.Join(dir, "new.csv")
	args := []string{"place", run, "--add", "3", "--device", "fan", "--out", out}
	o := succeed(t, args...)
	placed := read(t, out)
	contains(t, placed, ",lat,lon,", ",47.37101,8.54101,", "p004,", ",900,fan,")
	contains(t, read(t, dir, "new-spots.gpx"), "<name>p002</name>", "heading ")
	if err := xml.Unmarshal([]byte(read(t, dir, "new-map.svg")), new(struct{})); err != nil {
		t.Error(err)
	}
	for _, spots := range []string{"new-spots.gpx", "new-spots.geojson"} {
		contains(t, succeed(t, "check", "--nodes", filepath.Join(dir, spots), "--area", area, "--coverage-target", "0.01").stdout, "3 ")
	}
	days := regexp.MustCompile(`as planned +(\d+ days)`).FindStringSubmatch(o.stdout)
	_, command, _ := strings.Cut(o.stdout, "  saraband ")
	if days == nil {
		t.Fatal(o.stdout)
	}
	again := succeed(t, append(strings.Fields(strings.ReplaceAll(command, "'", "")), "--out", filepath.Join(dir, "run"))...)
	contains(t, again.stdout, "80%  "+days[1])

	if err := os.WriteFile(out, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	if o := saraband(t, args...); o.status != 2 || !strings.Contains(o.stderr, "--force") || read(t, out) != "mine" {
		t.Errorf("%+v", o)
	}
	if succeed(t, append(args, "--force")...); read(t, out) != placed {
		t.Error("the same seed gave another layout")
	}
}

func TestPlaceRefusals(t *testing.T) {
	dir := t.TempDir()
	for flags, want := range map[string]string{
		"--area 9x9":                                    "give one of",
		"--area 9x9 --add 1 --swap 1":                   "give one of",
		"--area 9x9 --add -1":                           "above 0",
		"--area 9x9 --days NaN":                         "above 0",
		"--area 9x9 --add 1 --budget 5":                 "such as 30s",
		"--area 9x9 --add 1 --device x":                 "is not known",
		"--area 9x9 --add 1 --out x.gpx":                "ends in .csv",
		"--area 9x9 --add 1 --out " + dir + "/no/x.csv": "cannot write",
		"--area 9x9 --add 100000":                       "too dense",
		"--area 9x9 --swap 1":                           "there are no nodes",
		"--add 1":                                       "needs an area",
		"--area 40x40 --add 1":                          "covers 7.06%",
	} {
		o := saraband(t, append([]string{"place", "--out", filepath.Join(dir, "x.csv")}, strings.Fields(flags)...)...)
		if o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: %+v", flags, o)
		}
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("refusals left %v, %v", left, err)
	}
}
