package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"saraband/test/pgtest"
	"saraband/test/testtool"
)

// smallField lives for about twenty rounds.
const smallField = `
area: 16x16
interval: 7d
energy: {profile: paper, sleep: 0.1, per_message: 0.001}
nodes:
  generate:
    count: 30
    classes: [{class: adjustable}, {class: fixed, max_radius: 3}]
`

type summary struct {
	RunID        string `json:"run_id"`
	Status       string
	Rounds       int
	LifetimeDays map[string]*float64 `json:"lifetime_days"`
}

func summaryOf(t *testing.T, dir string) (s summary) {
	t.Helper()
	if err := json.Unmarshal([]byte(read(t, dir, "summary.json")), &s); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestRunSimAndARepeatAgreeByteForByte(t *testing.T) {
	file, db := write(t, "run.yaml", smallField), pgtest.URL(t)
	overMQTT, inMemory, repeated, reseeded := t.TempDir(), t.TempDir(), t.TempDir(), t.TempDir()
	o := succeed(t, "run", file, "--out", overMQTT, "--db", db)
	succeed(t, "sim", file, "--out", inMemory)
	succeed(t, "sim", filepath.Join(overMQTT, "run.yaml"), "--out", repeated)
	succeed(t, "sim", filepath.Join(overMQTT, "run.yaml"), "--out", reseeded, "--seed", "2")

	want := read(t, overMQTT, "node_rounds.csv")
	if read(t, inMemory, "node_rounds.csv") != want || read(t, repeated, "node_rounds.csv") != want {
		t.Error("node_rounds.csv differs")
	}
	if read(t, reseeded, "node_rounds.csv") == want {
		t.Error("the seed changed nothing")
	}

	s := summaryOf(t, overMQTT)
	days := 7 * (s.Rounds - 1)
	if s.Status != "finished" || s.Rounds < 10 || *s.LifetimeDays["0.8"] != float64(days) {
		t.Errorf("summary is %+v", s)
	}
	contains(t, o.stdout, fmt.Sprintf("80%%  %d days", days))
	contains(t, o.stderr, "round 1: coverage")
	rows := succeed(t, "sql", "-- a comment\nselect count(*), max(lifetime_days(run_id, 0.8)) from node_rounds", "--db", db, "--format", "csv")
	contains(t, rows.stdout, fmt.Sprintf("\n%d,%d\n", 30*s.Rounds, days))
}

func TestOddIDsSurviveARun(t *testing.T) {
	nodes := write(t, "n.csv", "id,x,y\na/b,1,1\n+,8,1\n\"#\",1,8\n007,8,8\né.ü,4,4\n")
	out := t.TempDir()
	succeed(t, "run", "--nodes", nodes, "--rounds", "1", "--out", out, "--db", "none")
	if rows := read(t, out, "node_rounds.csv"); strings.Contains(rows, "lost") || strings.Count(rows, "\n") != 6 {
		t.Error(rows)
	}
}

func TestAFolderThatHoldsARunIsLeftAlone(t *testing.T) {
	file, out := write(t, "run.yaml", smallField), t.TempDir()
	succeed(t, "sim", file, "--rounds", "2", "--out", out)
	before := read(t, out, "journal") + read(t, out, "run.yaml")
	if o := saraband(t, "run", file, "--out", out, "--db", "none"); o.status != 2 || !strings.Contains(o.stderr, out) {
		t.Errorf("got %+v", o)
	}
	if read(t, out, "journal")+read(t, out, "run.yaml") != before {
		t.Error("the run was changed")
	}
}

func TestAnUnreachableTargetIsReported(t *testing.T) {
	o := succeed(t, "sim", write(t, "run.yaml", smallField), "--area", "500x500", "--out", t.TempDir())
	contains(t, o.stderr, "out of reach from the start")
	contains(t, o.stdout, "out of reach from the start")
}

func TestTheTimeAtTargetSaysWhenItLeavesOutTheLastRound(t *testing.T) {
	file := write(t, "run.yaml", smallField)
	contains(t, succeed(t, "sim", file, "--out", t.TempDir()).stdout,
		"below the target of", "\nUntil its last round, the run was at or above the target of")
	contains(t, succeed(t, "sim", file, "--out", t.TempDir(), "--rounds", "2").stdout, "\nAt or above the target of")
}

func TestARunContinuesWithoutItsDatabase(t *testing.T) {
	out := t.TempDir()
	o := succeed(t, "sim", write(t, "run.yaml", smallField), "--out", out, "--db", "password=hunter2 host="+t.TempDir())
	contains(t, o.stderr, "db load --db URL "+out)
	if strings.Contains(o.stdout+o.stderr, "hunter2") {
		t.Errorf("the password was printed: %+v", o)
	}
	contains(t, succeed(t, "db", "load", out, "--db", pgtest.URL(t)).stdout, fmt.Sprintf("added %d of", summaryOf(t, out).Rounds))
}

func TestCtrlCLeavesWholeRoundsAndAStoppedRun(t *testing.T) {
	out, db := t.TempDir(), pgtest.URL(t)
	cmd := program(t, "run", write(t, "run.yaml", strings.Replace(smallField, "7d", "1m", 1)), "--out", out, "--db", db)
	var printed strings.Builder
	cmd.Stdout = &printed
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	testtool.Eventually(t, "two rounds", func() bool {
		rounds, _ := os.ReadFile(filepath.Join(out, "rounds.csv"))
		return strings.Count(string(rounds), "\n") > 2
	})
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); err != nil {
		t.Fatal(err)
	}

	s := summaryOf(t, out)
	if rows := strings.Count(read(t, out, "node_rounds.csv"), "\n") - 1; s.Status != "stopped" || rows != 30*s.Rounds {
		t.Errorf("%d node rows and %+v", rows, s)
	}
	contains(t, printed.String(), "To continue the run:", " --resume "+out)
	rows := succeed(t, "sql", "--db", db, "--format", "csv", "select status, (select count(*) from rounds) from runs")
	contains(t, rows.stdout, fmt.Sprintf("stopped,%d\n", s.Rounds))
}

func TestTheDemoPrintsAQueryThatWorks(t *testing.T) {
	t.Setenv("SARABAND_HOME", pgtest.Home(t))
	t.Setenv("SARABAND_DB", "")
	demo := program(t, "demo", "--rounds", "2")
	var progress strings.Builder
	demo.Stderr = &progress
	out, err := demo.Output()
	if err != nil {
		t.Fatal(err)
	}
	contains(t, progress.String(), "for as long as they can cover 80% of it")
	_, query, found := strings.Cut(string(out), " sql ")
	if !found {
		t.Fatalf("no query in:\n%s", out)
	}
	query, _, _ = strings.Cut(query, "\n")
	shell := exec.CommandContext(t.Context(), "sh", "-c", `"$0" sql `+query, demo.Path)
	shell.Env = demo.Env
	rows, err := shell.CombinedOutput()
	if err != nil || !strings.Contains(string(rows), "(2 rows)") {
		t.Errorf("%v\n%s", err, rows)
	}
}
