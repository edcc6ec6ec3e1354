package main

import (
	"bufio"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"saraband/test/pgtest"
)

const smallSweep = `
name: small
policies: [sara, all-on]
scenarios: [{name: yard, area: 12x12, interval: 5d, nodes: {generate: 20}}]
`

func TestASweepContinuesWithoutItsDatabaseAndLoadsItLater(t *testing.T) {
	file, dir := write(t, "s.yaml", smallSweep+"seeds: 3"), t.TempDir()
	o := succeed(t, "sweep", file, "--out", dir, "--db", "host="+t.TempDir())
	contains(t, o.stdout, "± 95% interval, over 3 seeds", "ceiling", "The ceiling is the days", "6 runs: 6 new, 0 from before")
	contains(t, o.stderr, "0 of 6 runs done", "the database lacks this sweep", "--out "+dir)
	contains(t, read(t, dir, "summary.csv"), "small,yard,20,0,sara,energy-gain,20,0.95,3,", "small,yard,20,0,all-on,,,0.8,3,")
	contains(t, read(t, dir, "plots", "time-small-yard.svg"), "mean radius awake (m)", "all-on")

	url := pgtest.URL(t)
	contains(t, succeed(t, "sweep", file, "--out", dir, "--db", url).stdout, "0 new, 6 from before", "are in PostgreSQL")
	stored := succeed(t, "sql", "--db", url, "--format", "csv", "select coverage, seed, days from sweep_lifetimes").stdout
	rows := strings.Fields(stored)[1:]
	if len(rows) != 2*3*3 {
		t.Errorf("the database has:\n%s", stored)
	}
	contains(t, read(t, dir, "lifetimes.csv"), rows...)
}

func TestABadSweepIsRefusedBeforeAnyWork(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	for want, args := range map[string][]string{
		`s.yaml:3: policies[1]: "best"`: {write(t, "s.yaml", strings.Replace(smallSweep, "sara", "best", 1))},
		"s.yaml:5: nodes[2]":            {write(t, "s.yaml", smallSweep+"nodes: [9, -9]")},
		"--jobs":                        {write(t, "s.yaml", smallSweep), "--jobs", "0"},
		"--db":                          {write(t, "s.yaml", smallSweep), "--db", "nonsense"},
		"one sweep file":                {},
	} {
		o := saraband(t, append([]string{"sweep", "--out", dir}, args...)...)
		if _, err := os.Stat(dir); err == nil || o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v, want status 2, %q and no folder", args, o, want)
		}
	}
}

func TestAKilledSweepResumes(t *testing.T) {
	// The first file asks for more runs than can be done before the kill.
	const axes = smallSweep + "nodes: [20, 21]\ncoverage_targets: [0.8]\n"
	dir := t.TempDir()
	succeed(t, "sweep", write(t, "s.yaml", axes+"seeds: 1"), "--out", dir, "--db", "none")
	victim := program(t, "sweep", write(t, "s.yaml", axes+"seeds: 2000"), "--out", dir, "--db", "none")
	stderr, err := victim.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := victim.Start(); err != nil {
		t.Fatal(err)
	}
	bufio.NewScanner(stderr).Scan() // the first word of progress
	busy := saraband(t, "sweep", write(t, "s.yaml", axes), "--out", dir, "--db", "none")
	contains(t, busy.stderr, "another sweep is running")
	_ = victim.Process.Kill()
	if victim.Wait() == nil {
		t.Fatal("the sweep ended before it was killed")
	}

	o := succeed(t, "sweep", write(t, "s.yaml", axes+"seeds: 2"), "--out", dir, "--db", "none")
	if !regexp.MustCompile(`8 runs: [0-4] new`).MatchString(o.stdout) {
		t.Errorf("the runs from before the kill are lost:\n%s", o.stdout)
	}
}

func TestTheOtherKindOfFileIsNamed(t *testing.T) {
	refused := func(command, text, want string) {
		t.Helper()
		if o := saraband(t, command, write(t, "f.yaml", text)); o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%s of %q: %+v, want status 2 and %q", command, text, o, want)
		}
	}
	for _, command := range []string{"sim", "run", "check"} {
		refused(command, smallSweep, `f.yaml is a sweep file, not a run file; give it to "saraband sweep"`)
	}
	for _, text := range []string{"nodes: site.csv", "nodes: [{x: 1, y: 2}]", "{area: 9x9, nodes: {generate: 9}}", "policy: hold"} {
		refused("sweep", text, `f.yaml is a run file, not a sweep file; give it to "saraband sim"`)
	}
	// A slip of one key makes no file the other kind.
	refused("check", "{policies: sara, area: 9x9, nodes: {generate: 9}}", "policies: unknown key")
	refused("sweep", strings.Replace(smallSweep, "policies", "policy", 1), "policy: unknown key")
}
