package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// clumsy matches a time that ends in zeros, and a count of one before a plural.
var clumsy = regexp.MustCompile(`\d[hm]0s|\dh0m\b|(^|[^\d.,])\b1 (\w+ )?(nodes|rounds|runs|days|rows|agents|seeds|batteries|are|were)\b`)

func TestHelpGroupsCommandsByTask(t *testing.T) {
	help := succeed(t, "--help").stdout
	want := `(?s)Try it:\n +demo .*Plan a site:\n +check .*Deploy:\n +init .*Operate:\n +status .*Study the results:\n +dashboard .*Get help:\n +completion `
	if !regexp.MustCompile(want).MatchString(help) {
		t.Errorf("the help is:\n%s", help)
	}
}

func TestTimesAndCountsReadWell(t *testing.T) {
	dir := t.TempDir()
	nodes, run, report := write(t, "one.csv", "id,x,y\ngate,5,5\n"), filepath.Join(dir, "run"), filepath.Join(dir, "report.html")
	sweep := write(t, "sweep.yaml", "scenarios: [{file: "+nodes+", area: 10x10}]\npolicies: [sara]\nseeds: 1\n")
	field := []string{"--nodes", nodes, "--area", "10x10", "--coverage-target", "0.5"}
	lines := [][]string{
		append([]string{"check"}, field...),
		append([]string{"sim", "--rounds", "1", "--out", run}, field...),
		append([]string{"place", "--add", "1", "--out", filepath.Join(dir, "place.csv")}, field...),
		{"forecast", run},
		{"report", run, "--out", report},
		{"sweep", sweep, "--db", "none", "--out", filepath.Join(dir, "sweep")},
	}
	for _, listed := range regexp.MustCompile(`(?m)^     (\w+) `).FindAllStringSubmatch(succeed(t, "--help").stdout, -1) {
		lines = append(lines, []string{listed[1], "--help"})
	}
	said := []string{saraband(t, "check", "--policy-timeout", "-1h").stderr}
	for _, args := range lines {
		o := succeed(t, args...)
		said = append(said, o.stdout, o.stderr)
	}
	for _, file := range []string{report, filepath.Join(run, "summary.json"), filepath.Join(run, "run.yaml"), filepath.Join(run, "events.csv")} {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		said = append(said, string(text))
	}
	all := strings.Join(said, "\n")
	for line := range strings.Lines(all) {
		if clumsy.MatchString(line) {
			t.Errorf("%.300s", line)
		}
	}
	for _, want := range []string{
		"a round every 24h\n", "the limit of 1 round.", "(default: 1m)", "not -1h\n", "1 of 1 node will die",
	} {
		if !strings.Contains(all, want) {
			t.Errorf("nothing says %q", want)
		}
	}
}
